//! The few figures that stand for a programme in a table. Those that its specs judge come first.

use crate::assessment::Assessment;
use crate::delivery::{Needs, Spec, Subject};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{level, signed};

const MOST: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column {
    pub title: &'static str,
    pub quantity: Quantity,
}

impl Column {
    pub fn all_for<'a>(specs: impl IntoIterator<Item = &'a Spec>) -> Vec<Self> {
        let specs: Vec<Spec> = specs.into_iter().cloned().collect();
        let needs = Needs::of(&specs);
        let judges_dialogue = specs.iter().any(|spec| spec.subject != Subject::Programme);
        // A spec that judges by RMS, as ACX does, has no use for loudness.
        let on_loudness = !needs.rms
            || specs.iter().any(|spec| spec.target_lufs.or(spec.min_lufs).or(spec.max_lufs).is_some());
        let shows = |quantity| {
            on_loudness || specs.iter().flat_map(|spec| &spec.limits).any(|limit| limit.quantity == quantity)
        };
        let candidates = [
            (judges_dialogue, "Dialogue", Quantity::Dialogue),
            (needs.leq_m, "Leq(m)", Quantity::LeqM),
            (needs.rms, "RMS", Quantity::Rms),
            (needs.rms, "Noise", Quantity::NoiseFloor),
            (needs.rms, "Peak", Quantity::SamplePeak),
            (shows(Quantity::Integrated), "Integrated", Quantity::Integrated),
            (!needs.rms, "Range", Quantity::Range),
            (shows(Quantity::TruePeak), "True peak", Quantity::TruePeak),
            (
                !judges_dialogue && !needs.leq_m && shows(Quantity::MaxMomentary),
                "Max M",
                Quantity::MaxMomentary,
            ),
            (shows(Quantity::MaxShortTerm), "Max S", Quantity::MaxShortTerm),
        ];
        let wanted = candidates.into_iter().filter(|(is_wanted, ..)| *is_wanted);
        wanted.map(|(_, title, quantity)| Self { title, quantity }).take(MOST).collect()
    }

    pub fn of(assessment: &Assessment) -> Vec<Self> {
        Self::all_for(assessment.verdicts.iter().map(|verdict| &verdict.spec))
    }

    pub fn unit(self) -> &'static str {
        self.quantity.description().unit
    }

    pub fn cell(self, assessment: &Assessment) -> String {
        let value = assessment.summary.value(self.quantity, &assessment.format, None);
        if self.quantity.is_a_peak() { signed(value) } else { level(value) }
    }
}
