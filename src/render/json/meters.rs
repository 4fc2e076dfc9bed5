//! The other meters in the JSON report. Only those that were on have a field.

use super::values::{Figure, figure};
use crate::assessment::OtherMeters;
use loudline_engine::meter::classic::{self, ClassicMeter};
use loudline_engine::meter::internals::{ClassicOptionsInternals, ClassicReadingsInternals};
use serde::Serialize;

#[derive(Serialize)]
pub struct Meters {
    #[serde(skip_serializing_if = "Option::is_none")]
    max_vu_db: Option<Vec<Figure>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_ppm_type_1_dbfs: Option<Vec<Figure>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_ppm_type_2_dbfs: Option<Vec<Figure>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_sample_peak_dbfs: Option<Vec<Figure>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_reconstructed_peak_dbtp: Option<Vec<Figure>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_cbs_approximation_lufs: Option<Vec<Figure>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_channel_momentary_lufs: Option<Vec<Figure>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_channel_short_term_lufs: Option<Vec<Figure>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cbs_peak_average_approximation_lufs: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<Comparison>,
    #[serde(skip_serializing_if = "Option::is_none")]
    spectrum: Option<Vec<Band>>,
}

impl Meters {
    /// Returns `None` if no meter was on.
    pub fn of(meters: &OtherMeters) -> Option<Self> {
        let readings_of = |meter| meters.classic.as_ref().filter(|classic| classic.options().is_on(meter));
        let maxima = |meter| Some(readings_of(meter)?.bars(meter).map(|bar| figure(bar.max_db)).collect());
        let has_classic =
            meters.classic.as_ref().is_some_and(|classic| classic.options().meters_on().next().is_some());
        if !has_classic && meters.comparison.is_none() && meters.spectrum.is_none() {
            return None;
        }
        Some(Self {
            max_vu_db: maxima(ClassicMeter::Vu),
            max_ppm_type_1_dbfs: maxima(ClassicMeter::PpmType1),
            max_ppm_type_2_dbfs: maxima(ClassicMeter::PpmType2),
            max_sample_peak_dbfs: maxima(ClassicMeter::SamplePeak),
            max_reconstructed_peak_dbtp: maxima(ClassicMeter::ReconstructedPeak),
            max_cbs_approximation_lufs: maxima(ClassicMeter::Cbs),
            max_channel_momentary_lufs: maxima(ClassicMeter::ChannelMomentary),
            max_channel_short_term_lufs: maxima(ClassicMeter::ChannelShortTerm),

            cbs_peak_average_approximation_lufs: readings_of(ClassicMeter::Cbs)
                .map(|classic| figure(classic.cbs_peak_average_lufs())),
            comparison: meters.comparison.as_ref().map(Comparison::of),
            spectrum: meters.spectrum.as_ref().map(|bands| bands.iter().map(Band::of).collect()),
        })
    }
}

#[derive(Serialize)]
struct Comparison {
    vu: Statistics,
    ppm: Statistics,
    loudness: Statistics,
    arithmetic_mean_lufs: Figure,
    geometric_mean_lufs: Figure,
}

impl Comparison {
    fn of(comparison: &classic::Comparison) -> Self {
        Self {
            vu: Statistics::of(&comparison.vu),
            ppm: Statistics::of(&comparison.ppm),
            loudness: Statistics::of(&comparison.loudness),
            arithmetic_mean_lufs: figure(comparison.arithmetic_mean_lufs),
            geometric_mean_lufs: figure(comparison.geometric_mean_lufs),
        }
    }
}

#[derive(Serialize)]
struct Statistics {
    median_db: Figure,
    percentile_75_db: Figure,
    percentile_95_db: Figure,
    max_db: Figure,
}

impl Statistics {
    fn of(statistics: &classic::Statistics) -> Self {
        Self {
            median_db: figure(statistics.median_db),
            percentile_75_db: figure(statistics.percentile_75_db),
            percentile_95_db: figure(statistics.percentile_95_db),
            max_db: figure(statistics.max_db),
        }
    }
}

#[derive(Serialize)]
struct Band {
    centre_hz: Figure,
    average_lufs: Figure,
}

impl Band {
    fn of(band: &crate::Band) -> Self {
        Self { centre_hz: figure(band.centre_hz), average_lufs: figure(band.average_lufs) }
    }
}
