//! The gain for a copy, or why there is none.

use crate::check::Report;
use crate::delivery::{Remedy, first_above, places_above};
use crate::report::Correction;
use loudline_analysis::findings::Findings;
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{level, signed};
use loudline_media::copy::Overload;

#[derive(Clone, Copy)]
pub struct Aim {
    pub gain_db: f64,
    pub short_of_target_db: f64,
}

pub enum Refusal {
    Limiting { gain_db: f64, quantity: Quantity, max: f64, excess_db: f64 },
    Other(String),
}

/// Finds the gain for the last of the `reports`. Float samples can go beyond full scale.
pub fn aim(reports: &[Report], is_float: bool) -> Result<Aim, Refusal> {
    let judged = &reports[reports.len() - 1].assessment;
    for verdict in &judged.verdicts {
        let obstacles = verdict.obstacles_to_a_gain();
        if !obstacles.is_empty() {
            return Err(Refusal::Other(obstacles.message()));
        }
    }
    match Remedy::of(&judged.verdicts, judged.summary.sample_peak_dbfs.filter(|_| !is_float)) {
        Remedy::Gain { gain_db, short_of_target_db } => Ok(Aim { gain_db, short_of_target_db }),
        Remedy::Limiting { gain_db, quantity, max, excess_db } => {
            Err(Refusal::Limiting { gain_db, quantity, max, excess_db })
        }
        Remedy::Beyond(check) => Err(Refusal::Other(format!(
            "{}, and no gain changes that",
            Findings::from_iter(check.breach()).message()
        ))),
    }
}

impl Refusal {
    /// Audio outside the range has no part in the gain, but gets it too.
    pub fn clipping(overload: Overload, original: &Report) -> Self {
        let place = original.place(overload.frame as f64 / f64::from(original.sample_rate_hz()));
        let excess_db = 20.0 * overload.amplitude.log10();
        Self::Other(format!(
            "{} would clip outside the range, and needs {excess_db:.1} dB of limiting at {place}",
            original.title()
        ))
    }

    /// Adds the gain of the copy in which this refusal was found.
    pub fn after(mut self, earlier_db: f64) -> Self {
        if let Self::Limiting { gain_db, .. } = &mut self {
            *gain_db += earlier_db;
        }
        self
    }

    pub fn added_to(self, mut reports: Vec<Report>) -> Vec<Report> {
        for report in &mut reports {
            report.assessment.correction = Some(self.about(report));
        }
        reports
    }

    fn about(&self, report: &Report) -> Correction {
        let plain = |cause: &str| Correction::Refused {
            cause: cause.to_owned(),
            limiting_db: None,
            places: Vec::new(),
        };
        let (gain_db, quantity, max, of_all_db) = match *self {
            Self::Limiting { gain_db, quantity, max, excess_db } => (gain_db, quantity, max, excess_db),
            Self::Other(ref cause) => return plain(cause),
        };
        let assessment = &report.assessment;
        let is_peak = matches!(
            quantity,
            Quantity::TruePeak | Quantity::SamplePeak | Quantity::MaxShortTerm | Quantity::MaxMomentary
        );
        // Each track of an album has peaks of its own.
        let own = assessment.summary.value(quantity, &assessment.format, None).filter(|_| is_peak);
        let excess_db = own.map_or(of_all_db, |value| value + gain_db - max);
        if excess_db < 0.05 {
            return plain("another track stands in the way");
        }
        let description = quantity.description();
        let mut cause = format!(
            "at the gain of {} dB that it needs, the {} is {excess_db:.1} {} over {} {}",
            signed(gain_db),
            description.label,
            description.step,
            level(max),
            description.unit
        );
        if !is_peak {
            return plain(&cause);
        }
        cause += &format!("; it needs {excess_db:.1} dB of limiting");
        let places = places_above(
            quantity,
            first_above(max) - gain_db,
            &assessment.summary,
            &report.measurement.timeline,
        );
        let places = assessment.timebase.show_all(&places);
        if !places.is_empty() {
            cause += &format!(" at {}", assessment.timebase.list(&places, 4));
        }
        Correction::Refused { cause, limiting_db: Some(excess_db), places }
    }
}
