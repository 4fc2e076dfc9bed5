use crate::delivery;
use crate::delivery::Outcome;
use std::ops::Range;

/// How a programme stands to a spec.
#[derive(Clone, Copy)]
pub struct Verdict<'a> {
    pub(crate) verdict: &'a delivery::Verdict,
    pub(crate) obstacles: &'a [String],
}

/// One limit of a spec, and how the programme stands to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// As in the JSON, such as `integrated` or `true_peak`.
    pub name: &'static str,
    /// That of the next three.
    pub unit: &'static str,
    /// What was measured.
    pub value: Option<f64>,
    /// The least that is allowed.
    pub min: Option<f64>,
    /// The most that is allowed.
    pub max: Option<f64>,
    /// In place of those two, the only values that will do.
    pub allowed: Vec<u32>,
    /// To break it does not fail the programme.
    pub is_advice: bool,
    /// For this limit alone.
    pub outcome: Outcome,
    /// Where it is broken, in seconds. Empty for a figure of the whole programme.
    pub broken_s: Vec<Range<f64>>,
}

impl<'a> Verdict<'a> {
    /// A pass says that all of the programme was measured, and that every limit holds.
    pub fn outcome(self) -> Outcome {
        self.verdict.outcome
    }

    /// The spec's name.
    pub fn spec(self) -> &'a str {
        &self.verdict.spec.name
    }

    /// The verdict in one sentence.
    pub fn sentence(self) -> String {
        self.verdict.sentence()
    }

    /// What to change, if a change of level has a bearing on it.
    pub fn advice(self) -> Option<String> {
        self.verdict.advice()
    }

    /// Why the programme cannot pass, whatever its figures.
    pub fn obstacles(self) -> &'a [String] {
        self.obstacles
    }

    /// The gain that would bring the programme to the target.
    pub fn gain_to_target_db(self) -> Option<f64> {
        self.verdict.gain_db
    }

    /// The gain that a streaming service would apply.
    pub fn playback_gain_db(self) -> Option<f64> {
        self.verdict.playback_gain_db
    }

    /// The loudness at which a streaming service would play it.
    pub fn playback_lufs(self) -> Option<f64> {
        self.verdict.playback_lufs()
    }

    /// What to know about a streaming service besides its gain: how it takes an album, and its advice.
    pub fn service_remarks(self) -> String {
        self.verdict.service_remarks()
    }

    /// The spec's title.
    pub fn title(self) -> &'a str {
        &self.verdict.spec.title
    }

    /// Those that were checked.
    pub fn limits(self) -> impl Iterator<Item = Limit> + 'a {
        self.verdict.checks.iter().map(move |check| Limit {
            name: check.limit.quantity.description().id,
            unit: check.limit.quantity.description().unit,
            value: check.value,
            min: check.limit.min,
            max: check.limit.max,
            allowed: check.limit.allowed.clone(),
            is_advice: check.is_advice(),
            outcome: check.outcome(),
            broken_s: self
                .verdict
                .timebase
                .show_all(&check.broken)
                .iter()
                .map(|place| place.start_s..place.end_s)
                .collect(),
        })
    }
}
