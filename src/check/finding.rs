use crate::Channel;
use crate::assessment::Assessment;
use crate::render::words::Words;
use loudline_analysis::findings::{self, Effect, FindingKind};
use std::ops::Range;

/// Something that Loudline has to say of a programme, beyond its figures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub kind: FindingKind,
    /// What it means for a verdict.
    pub effect: Effect,
    /// The words for people. They may change in any release, so match on `kind`.
    pub message: String,
    /// The message in parts: the cause, and then what to do.
    pub lines: Vec<String>,
    /// The channels that it is about. It is empty if it is about none in particular.
    pub channels: Vec<Channel>,
    /// Where it is, in seconds from the start of the input.
    pub times_s: Vec<Range<f64>>,
    /// The figure that it turns on, if it has one.
    pub value: Option<f64>,
    /// The unit of that figure.
    pub unit: Option<&'static str>,
    /// Whether the sentence of a verdict already says this.
    pub is_in_a_verdict: bool,
    /// Whether it only says what the audio is like. [`Report::warnings`](super::Report::warnings) leaves these out.
    pub is_a_remark: bool,
}

impl Finding {
    pub(super) fn of(finding: &findings::Finding, assessment: &Assessment) -> Self {
        let (value, unit) = finding.detail.value().unzip();
        Self {
            kind: finding.detail.kind(),
            effect: finding.effect,
            message: Words::COMMAND.finding(finding),
            lines: Words::COMMAND.finding_lines(finding),
            channels: finding.channels.clone(),
            times_s: finding.places.iter().map(|place| place.start_s..place.end_s).collect(),
            value,
            unit,
            is_a_remark: finding.is_a_remark(),
            is_in_a_verdict: !assessment.beside_the_verdicts().any(|other| other == finding),
        }
    }
}
