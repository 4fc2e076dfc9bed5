//! Judging a programme. Every comparison is of values rounded to 0.1, so that a verdict never
//! contradicts the display.

use super::text::tenths;
use super::{Account, Normalisation, Spec};
use crate::meter::clock::{MOMENTARY_SLICES, SHORT_TERM_SLICES, SLICES_PER_SECOND};
use crate::meter::level::Power;
use crate::timeline::{CellTotals, Stretch, Summary, Timeline};

/// The most places that one check lists.
const MAX_STRETCHES: usize = 100;

/// The result of a check. They are ordered from the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Outcome {
    /// A limit is broken.
    Fail,
    /// Something was not measured, or not checked.
    NotAssessed,
    /// The spec is a service's, which adjusts the level and rejects nothing.
    Normalised,
    /// All was measured, and every limit holds.
    Pass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Integrated,
    Dialogue,
    TruePeak,
    MaxShortTerm,
    MaxMomentary,
    Range,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    pub quantity: Quantity,
    pub value: Option<f64>,
    pub min: Option<f64>,
    pub max: f64,
    /// Where the limit is broken. Empty for a figure of the whole programme.
    pub broken: Vec<Stretch>,
}

impl Check {
    /// The distance to the nearer limit: negative if it is broken.
    pub fn margin(&self) -> Option<f64> {
        let value = tenths(self.value?);
        let margin = (self.max - value).min(self.min.map_or(f64::INFINITY, |min| value - min));
        // Limits may have two decimals; this removes only the error of the subtraction.
        Some((margin * 1e3).round() / 1e3 + 0.0)
    }

    pub fn outcome(&self) -> Outcome {
        match self.margin() {
            None => Outcome::NotAssessed,
            Some(margin) if margin < 0.0 => Outcome::Fail,
            Some(_) => Outcome::Pass,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    pub spec: Spec,
    pub outcome: Outcome,
    pub checks: Vec<Check>,
    /// Why the programme cannot pass, whatever its figures.
    pub obstacles: Vec<String>,
    /// The target that applies to this programme, and whether it applies to the dialogue.
    pub target_lufs: Option<f64>,
    pub on_dialogue: bool,
    /// The gain that would bring the programme to the target, and the true peak after it.
    pub gain_db: Option<f64>,
    pub peak_after_gain_dbtp: Option<f64>,
    /// The gain that a streaming service would apply.
    pub playback_gain_db: Option<f64>,
    /// The part of a host's time that this is about.
    pub host_span: Option<Stretch>,
}

impl Verdict {
    /// `departures` are the ways in which the measuring differs from what the spec means.
    pub fn of(
        spec: &Spec,
        summary: &Summary,
        timeline: &Timeline,
        account: &Account,
        departures: &[String],
    ) -> Self {
        let obstacles = [&account.obstacles(), departures].concat();
        let mut verdict = Self::by_figures(spec, summary, timeline, obstacles);
        if !departures.is_empty() || account.puts_figures_in_doubt() {
            verdict.withhold();
        }
        if account.puts_figures_in_doubt() {
            verdict.outcome = Outcome::NotAssessed;
        }
        verdict
    }

    fn by_figures(spec: &Spec, summary: &Summary, timeline: &Timeline, mut obstacles: Vec<String>) -> Self {
        let dialogue = summary.dialogue.filter(|dialogue| dialogue.complete);
        let fallback = spec
            .fallback
            .filter(|&(percent, _)| dialogue.is_some_and(|found| tenths(found.percent) < percent));
        let on_dialogue = spec.on_dialogue && fallback.is_none();
        let target_lufs = fallback.map(|(_, lufs)| lufs).or(spec.target_lufs);
        let (quantity, loudness_lufs) = if on_dialogue {
            (Quantity::Dialogue, dialogue.and_then(|dialogue| dialogue.lufs))
        } else {
            (Quantity::Integrated, summary.integrated_lufs)
        };
        if on_dialogue && loudness_lufs.is_none() && summary.integrated_lufs.is_some() {
            obstacles.push(
                match summary.dialogue {
                    None => "dialogue was not measured",
                    Some(found) if !found.complete => "the dialogue figures are incomplete",
                    Some(_) => "no dialogue was found",
                }
                .to_owned(),
            );
        }

        let mut checks = Vec::new();
        if let (Some(target), Some(tolerance), None) = (target_lufs, spec.tolerance_lu, spec.normalisation) {
            let (min, max) = (Some(target - tolerance), target + tolerance);
            checks.push(Check { quantity, value: loudness_lufs, min, max, broken: Vec::new() });
        }
        checks.extend(ceilings(spec, summary, timeline));
        if target_lufs.is_some() && spec.tolerance_lu.is_none() && spec.normalisation.is_none() {
            obstacles.push("the spec gives a target but no tolerance to check it by".to_owned());
        }
        if summary.integrated_lufs.is_some()
            && checks.iter().any(|check| check.value.is_none() && check.quantity != quantity)
        {
            obstacles.push("too short for a short-term value, which needs 3 s".to_owned());
        }

        let gain_db = target_lufs.zip(loudness_lufs).map(|(target, loudness)| target - loudness);
        let headroom_db =
            spec.max_true_peak_dbtp.zip(summary.true_peak_dbtp).map(|(limit, peak)| limit - peak);
        let playback_gain_db = spec.normalisation.zip(gain_db).map(|(kind, gain)| match kind {
            Normalisation::UpAndDown => gain,
            Normalisation::DownOnly => gain.min(0.0),
            Normalisation::UpToPeak => gain.min(headroom_db.unwrap_or(gain).max(0.0)),
        });
        let by_checks = match spec.normalisation {
            Some(_) => Outcome::Normalised,
            None => checks.iter().map(Check::outcome).min().unwrap_or(Outcome::NotAssessed),
        };
        let assessable = obstacles.is_empty() && summary.integrated_lufs.is_some();
        Self {
            spec: spec.clone(),
            outcome: if assessable { by_checks } else { by_checks.min(Outcome::NotAssessed) },
            checks,
            obstacles,
            target_lufs,
            on_dialogue,
            gain_db,
            peak_after_gain_dbtp: gain_db.zip(summary.true_peak_dbtp).map(|(gain, peak)| peak + gain),
            playback_gain_db,
            host_span: None,
        }
    }

    /// For figures that are not those the spec means: they can neither pass nor fail, nor give advice.
    fn withhold(&mut self) {
        self.checks.retain(|check| check.quantity == Quantity::TruePeak);
        self.gain_db = None;
        self.peak_after_gain_dbtp = None;
        self.playback_gain_db = None;
        if self.checks.iter().all(|check| check.outcome() != Outcome::Fail) {
            self.outcome = Outcome::NotAssessed;
        }
    }

    pub fn check(&self, quantity: Quantity) -> Option<&Check> {
        self.checks.iter().find(|check| check.quantity == quantity)
    }

    pub fn gain_breaks_peak_limit(&self) -> bool {
        self.peak_after_gain_dbtp
            .zip(self.spec.max_true_peak_dbtp)
            .is_some_and(|(peak, limit)| tenths(peak) > limit)
    }
}

/// The least level that reads above `limit` once it is rounded.
pub fn first_above(limit: f64) -> f64 {
    (limit * 10.0 + 1e-6).floor() / 10.0 + 0.05
}

fn ceilings(spec: &Spec, summary: &Summary, timeline: &Timeline) -> impl Iterator<Item = Check> {
    let limits = [
        (Quantity::TruePeak, spec.max_true_peak_dbtp, summary.true_peak_dbtp),
        (Quantity::MaxShortTerm, spec.max_short_term_lufs, summary.max_short_term_lufs),
        (Quantity::MaxMomentary, spec.max_momentary_lufs, summary.max_momentary_lufs),
        (Quantity::Range, spec.max_loudness_range_lu, summary.range_lu()),
    ];
    limits.into_iter().filter_map(|(quantity, max, value)| {
        let mut check = Check { quantity, value, min: None, max: max?, broken: Vec::new() };
        if check.outcome() == Outcome::Fail {
            check.broken = places_above(quantity, check.max, summary, timeline);
        }
        Some(check)
    })
}

fn places_above(quantity: Quantity, limit: f64, summary: &Summary, timeline: &Timeline) -> Vec<Stretch> {
    let (amplitude, power) = (10_f64.powf(first_above(limit) / 20.0), Power::from_lufs(first_above(limit)).0);
    let (window_slices, threshold, level): (usize, f64, fn(&CellTotals) -> f32) = match quantity {
        Quantity::TruePeak => (1, amplitude, |part| part.maxima.peaks.true_peak),
        Quantity::MaxShortTerm => (SHORT_TERM_SLICES, power, |part| part.maxima.short_term),
        Quantity::MaxMomentary => {
            (MOMENTARY_SLICES, power, |part| part.maxima.momentary.max(part.block.most))
        }
        _ => return Vec::new(),
    };
    let before = window_slices as i64 - 1;
    let ends = summary.slices.start + before..summary.slices.end;
    let mut places = timeline.stretches(ends, MAX_STRETCHES, |part| f64::from(level(part)) >= threshold);
    // The audio at fault is that inside the windows, so a stretch begins where its first one does.
    for place in &mut places {
        place.start_s -= before as f64 / SLICES_PER_SECOND;
    }
    places
}
