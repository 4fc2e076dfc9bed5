//! One figure over several files: all their gating blocks, gated together.

use super::measure::Measured;
use super::settings::Settings;
use crate::delivery::Account;
use crate::report::{Assessment, Criteria, Findings, Report};
use crate::timeline::{Format, Measurement};

#[derive(Default)]
pub struct Album {
    measurement: Measurement,
    format: Option<Format>,
    frames: u64,
    is_mixed: bool,
    account: Account,
    inputs: usize,
    unreadable: usize,
}

impl Album {
    pub fn add(&mut self, track: &Measured) {
        self.inputs += 1;
        let (Ok(findings), Some(timeline)) = (&track.report.result, &track.timeline) else {
            self.unreadable += 1;
            return;
        };
        self.measurement.timeline.absorb(timeline);
        self.is_mixed |= *self.format.get_or_insert(findings.assessment.format) != findings.assessment.format;
        self.frames += findings.frames.unwrap_or(0);
        let prefix = format!("{}: ", track.report.title());
        self.account.include_from(&prefix, &track.account.clone().without_notes());
    }

    pub fn report(mut self, settings: &Settings) -> Report {
        self.measurement.channel_peaks_are_partial = true;
        let result = match self.format.filter(|_| self.unreadable == 0) {
            None => Err(format!("{} of its {} inputs could not be measured", self.unreadable, self.inputs)),
            Some(format) => {
                if self.is_mixed {
                    self.account.note("the inputs differ in rate or layout; those given are the first one's");
                }
                let criteria = Criteria {
                    spec: settings.spec.clone(),
                    dialogue: settings.dialogue,
                    account: self.account,
                    ..Criteria::default()
                };
                let assessment = Assessment::of(&self.measurement, format, &criteria);
                Ok(Findings {
                    assessment,
                    origin: None,
                    frames: Some(self.frames),
                    charts: None,
                    meters: Default::default(),
                })
            }
        };
        Report { source: "album".to_owned(), part: None, result }
    }
}
