use crate::delivery::{self, Outcome};
use crate::render::words::{Mood, Words};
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
    /// The quantity's name in the JSON, such as `integrated` or `true_peak`.
    pub name: &'static str,
    /// The unit of `value`, `min` and `max`.
    pub unit: &'static str,
    /// What was measured.
    pub value: Option<f64>,
    /// The least that is allowed.
    pub min: Option<f64>,
    /// The most that is allowed.
    pub max: Option<f64>,
    /// The only values that will do, for a limit that has no `min` or `max`.
    pub allowed: Vec<u32>,
    /// The limit is only advice, so breaking it does not fail the programme.
    pub is_advice: bool,
    /// The outcome of this limit alone.
    pub outcome: Outcome,
    /// Where it is broken, in seconds. It is empty for a figure of the whole programme.
    pub broken_s: Vec<Range<f64>>,
}

impl<'a> Verdict<'a> {
    /// A pass says that all of the programme was measured, and that every limit holds.
    pub fn outcome(self) -> Outcome {
        self.verdict.outcome
    }

    /// Returns the spec's name.
    pub fn spec(self) -> &'a str {
        &self.verdict.spec.name
    }

    /// Returns the verdict in one sentence.
    pub fn sentence(self) -> String {
        Words::COMMAND.verdict(self.verdict)
    }

    /// Returns how the [sentence](Self::sentence) begins: the outcome, with no reasons.
    pub fn headline(self) -> String {
        Words::COMMAND.headline(self.verdict, Mood::Measured, "")
    }

    /// Returns the reasons that the sentence goes on to give, from the weightiest. Each has its cause, and then what to do.
    pub fn reasons(self) -> Vec<Vec<String>> {
        Words::COMMAND.reasons(self.verdict)
    }

    /// Returns what the spec adds to each of its verdicts.
    pub fn note(self) -> Option<&'a str> {
        self.verdict.spec.note.as_deref()
    }

    /// Returns what to change, if a change of level has a bearing on it.
    pub fn advice(self) -> Option<String> {
        Words::COMMAND.advice(self.verdict)
    }

    /// Returns why the programme cannot pass, whatever its figures.
    pub fn obstacles(self) -> &'a [String] {
        self.obstacles
    }

    /// Returns the gain that would bring the programme to the target.
    pub fn gain_to_target_db(self) -> Option<f64> {
        self.verdict.gain_db
    }

    /// Returns the gain that a streaming service would apply.
    pub fn playback_gain_db(self) -> Option<f64> {
        self.verdict.playback_gain_db
    }

    /// Returns the loudness at which a streaming service would play it.
    pub fn playback_lufs(self) -> Option<f64> {
        self.verdict.playback_lufs()
    }

    /// Returns what to know about a streaming service besides its gain: how it takes an album, and its advice.
    pub fn service_remarks(self) -> String {
        Words::COMMAND.service_remarks(self.verdict)
    }

    /// Returns the spec's title.
    pub fn title(self) -> &'a str {
        &self.verdict.spec.title
    }

    /// Returns the limits that were checked.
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
