//! The true peak after encoding, and the stems' figures, in the JSON report.

use super::values::{Figure, figure};
use crate::assessment;
use serde::Serialize;

#[derive(Serialize)]
pub struct Extras<'a> {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    encoded: Vec<Encoded>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    stems: Vec<Stem<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stems_add_up: Option<bool>,
}

#[derive(Serialize)]
struct Encoded {
    codec: &'static str,
    bit_rate_kbps: u32,
    true_peak_dbtp: Figure,
    ceiling_dbtp: Figure,
}

#[derive(Serialize)]
struct Stem<'a> {
    source: &'a str,
    integrated_lufs: Figure,
    true_peak_dbtp: Figure,
}

impl<'a> Extras<'a> {
    pub fn of(extras: &'a assessment::Extras) -> Self {
        let encoded = |encoded: &assessment::Encoded| Encoded {
            codec: encoded.codec,
            bit_rate_kbps: encoded.bit_rate_kbps,
            true_peak_dbtp: figure(encoded.true_peak_dbtp),
            ceiling_dbtp: figure(encoded.ceiling_dbtp),
        };
        let stem = |stem: &'a assessment::StemFigures| Stem {
            source: &stem.name,
            integrated_lufs: figure(stem.integrated_lufs),
            true_peak_dbtp: figure(stem.true_peak_dbtp),
        };
        Self {
            encoded: extras.encoded.iter().map(encoded).collect(),
            stems: extras.stems.iter().map(stem).collect(),
            stems_add_up: extras.do_stems_add_up,
        }
    }
}
