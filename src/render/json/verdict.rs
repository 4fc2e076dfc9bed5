//! A verdict, and what became of a request for a corrected copy, in the JSON report.

use super::values::{Figure, Times, figure};
use crate::assessment::Correction;
use crate::delivery::{self, AlbumRule, Outcome};
use crate::render::words::Words;
use loudline_analysis::encoding::Method;
use loudline_analysis::time::Timebase;
use serde::Serialize;

#[derive(Serialize)]
pub struct Verdict<'a> {
    spec: &'a str,
    result: &'static str,
    checks: Vec<Check<'a>>,
    summary: String,
    advice: Option<String>,
    target_lufs: Figure,
    gain_to_target_db: Figure,
    gain_breaks_peak_limit: bool,
    playback_gain_db: Figure,
    by_album: Option<bool>,
}

impl<'a> Verdict<'a> {
    pub fn of(verdict: &'a delivery::Verdict, words: Words) -> Self {
        Self {
            spec: &verdict.spec.name,
            result: verdict.outcome.id(),
            checks: verdict.checks.iter().map(|check| Check::of(check, &verdict.timebase)).collect(),
            summary: words.verdict(verdict),
            advice: words.advice(verdict),
            target_lufs: figure(verdict.target_lufs),
            gain_to_target_db: figure(verdict.gain_db),
            gain_breaks_peak_limit: verdict.gain_breaks_peak_limit(),
            playback_gain_db: figure(verdict.playback_gain_db),
            by_album: verdict.album.map(|rule| rule != AlbumRule::EachTrack),
        }
    }
}

#[derive(Serialize)]
struct Check<'a> {
    name: &'static str,
    result: &'static str,
    advisory: bool,
    unit: &'static str,
    value: Figure,
    min: Figure,
    max: Figure,
    allowed: Option<&'a [u32]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    allowed_names: &'a [String],
    margin: Figure,
    times: Vec<Times>,
}

impl<'a> Check<'a> {
    fn of(check: &'a delivery::LimitCheck, timebase: &Timebase) -> Self {
        let limit = &check.limit;
        let description = limit.quantity.description();
        let is_warning = check.is_advice() && check.outcome() == Outcome::Fail;
        Self {
            name: description.id,
            result: if is_warning { "warning" } else { check.outcome().id() },
            advisory: check.is_advice(),
            unit: description.unit,
            value: figure(check.value),
            min: figure(limit.min),
            max: figure(limit.max),
            allowed: (!limit.allowed.is_empty()).then_some(&limit.allowed),
            allowed_names: &limit.allowed_names,
            margin: figure(check.margin().filter(|_| check.name.is_none())),
            times: Times::of_each(&timebase.show_all(&check.broken)),
        }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Normalize<'a> {
    Written {
        written: bool,
        original: &'a str,
        files: &'a [String],
        gain_db: Figure,
        summary: String,
        before: Before,
        method: &'static str,
        reencoded: bool,
        limiter: Option<Limiter>,
    },
    Refused {
        written: bool,
        limiting_db: Figure,
        times: Vec<Times>,
        summary: String,
    },
}

#[derive(Serialize)]
pub struct Before {
    integrated_lufs: Figure,
    loudness_range_lu: Figure,
    true_peak_dbtp: Figure,
}

#[derive(Serialize)]
pub struct Limiter {
    max_reduction_db: Figure,
    percent: Figure,
    times: Vec<Times>,
}

impl<'a> Normalize<'a> {
    pub fn of(correction: &'a Correction, words: Words) -> Self {
        let summary = words.correction(correction);
        match correction {
            Correction::Written(copy) => Self::Written {
                written: true,
                original: &copy.original,
                files: &copy.files,
                gain_db: figure(copy.gain_db),
                summary,
                before: Before {
                    integrated_lufs: figure(copy.before.integrated_lufs),
                    loudness_range_lu: figure(copy.before.range_lu()),
                    true_peak_dbtp: figure(copy.before.true_peak_dbtp),
                },
                method: copy.method.id(),
                reencoded: copy.method == Method::Encoded,
                limiter: copy.limiting.as_ref().map(|limiting| Limiter {
                    max_reduction_db: figure(limiting.most_db),
                    percent: figure(limiting.percent),
                    times: Times::of_each(&limiting.places),
                }),
            },
            Correction::Refused(refusal) => Self::Refused {
                written: false,
                limiting_db: figure(refusal.needed_limiting().map(|excess| excess.limiting_db())),
                times: refusal.needed_limiting().map_or(Vec::new(), |excess| Times::of_each(&excess.places)),
                summary,
            },
        }
    }
}
