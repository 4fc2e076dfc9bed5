//! A file that says where the speech is.

use super::stems::MeasuredStem;
use crate::check::{Check, Error, Input, Part, Place, Report};
use loudline_analysis::findings::StemFault;
use loudline_analysis::time::timecode::PlaceInternals;
use loudline_analysis::timeline::dialogue::Stem;
use loudline_engine::meter::grid::SLICES_PER_SECOND;
use loudline_media::Start;
use std::path::Path;
use std::sync::Arc;

/// Encoders pad, so two files of one length may differ by this much.
const SLACK_S: f64 = 0.1;

impl Check {
    /// Measures dialogue, taking where the speech is from this stem and the loudness from the mix. The stem must
    /// begin and end with the mix, unless both state their start and it covers the mix. It is read now.
    pub fn dialogue_stem(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        self.dialogue_stem_input(&Input::file(path))
    }

    /// As [`Self::dialogue_stem`], for a stem that may be kept as mono files.
    pub fn dialogue_stem_input(self, input: &Input) -> Result<Self, Error> {
        let stem = MeasuredStem::of(input, "the dialogue stem", &self)?;
        Ok(Self { dialogue_stem: Some(Arc::new(stem)), ..self.dialogue() })
    }
}

impl MeasuredStem {
    /// Returns the dialogue stem for a mix of `length_s` in all, which is measured from `from_s` on.
    pub fn beside(&self, mix_start: Option<Start>, length_s: f64, from_s: f64) -> Stem {
        let delay_s = self.delay_s(mix_start).filter(|delay_s| *delay_s != 0.0);
        let mut stem = self.part_from(from_s - delay_s.unwrap_or(0.0));
        if delay_s.is_none() && (self.length_s() - length_s).abs() > SLACK_S {
            stem.fault = Some(StemFault::OtherLength { stem_s: self.length_s(), mix_s: length_s });
        }
        stem
    }

    /// Measures the stem again if its slices do not begin where those of the mix do. `from_s` may lie before its start.
    fn part_from(&self, from_s: f64) -> Stem {
        let whole = self.as_dialogue(&self.report, 0);
        if from_s == 0.0 {
            return whole;
        }
        let lead_slices = (-from_s * SLICES_PER_SECOND - 1e-6).ceil().max(0.0);
        let from = Some(Place::at_seconds((from_s + lead_slices / SLICES_PER_SECOND).max(0.0)));
        match (Check { from, ..Check::new() }).input(&self.input, &[Part::Programme]).remove(0) {
            Ok(report) => {
                let mut part = self.as_dialogue(&report, lead_slices as i64);
                part.levels = whole.levels;
                part
            }
            Err(error) => Stem::at_fault(whole.name, StemFault::Unreadable(*error.reason)),
        }
    }

    fn as_dialogue(&self, report: &Report, shift: i64) -> Stem {
        let mut stem = Stem::of(self.name.clone(), &report.measurement.timeline, shift);
        let obstacles = report.input_findings.obstacles();
        if !obstacles.is_empty() {
            stem.fault = Some(StemFault::InDoubt(obstacles.iter().cloned().collect()));
        }
        stem
    }
}
