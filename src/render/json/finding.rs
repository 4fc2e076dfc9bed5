//! A finding in the JSON report.

use super::values::{Figure, Times, figure};
use crate::render::words::Words;
use loudline_analysis::findings;
use serde::Serialize;

#[derive(Serialize)]
pub struct Finding {
    kind: &'static str,
    effect: &'static str,
    message: String,
    channels: Vec<&'static str>,
    times: Vec<Times>,
    #[serde(flatten)]
    value: Option<Value>,
}

#[derive(Serialize)]
struct Value {
    value: Figure,
    unit: &'static str,
}

impl Finding {
    pub fn of(finding: &findings::Finding, words: Words) -> Self {
        Self {
            kind: finding.detail.kind().id(),
            effect: finding.effect.id(),
            message: words.finding(finding),
            channels: finding.channels.iter().map(|channel| channel.label()).collect(),
            times: Times::of_each(&finding.places),
            value: finding.detail.value().map(|(value, unit)| Value { value: figure(value), unit }),
        }
    }
}
