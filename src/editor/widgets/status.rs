//! What the editor says, as plain functions of plain values.

use super::scale::{EBU_TARGET_LUFS, Scale};
use crate::assessment::Assessment;
use crate::delivery::{Force, LimitCheck, Outcome, Verdict};
use crate::editor::theme::{self, AMBER};
use egui::Color32;
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{level, signed, tenths};
use loudline_engine::meter::options::{Ballistics, Options};

/// Tech 3341 section 2.4 marks the range as unstable for this long.
pub const RANGE_SETTLES_S: f64 = 60.0;

/// BS.1771 PLI-4 asks for 150 ms at least.
const OVERLOAD_HOLD_S: f64 = 1.0;

/// Returns a word or two for each setting that leaves EBU Mode.
pub fn departures(scale: Scale, options: &Options) -> Vec<String> {
    let target =
        (tenths(scale.target_lufs) != EBU_TARGET_LUFS).then(|| format!("target {}", target_text(scale)));
    let others = [
        (scale.lkfs, "unit LKFS"),
        (scale.full, "full scale"),
        (options.ballistics != Ballistics::Window, "ballistics"),
        (options.ungated, "ungated"),
        (options.include_lfe, "LFE included"),
        (options.integration_window_s.is_some(), "rolling I"),
        (options.range_window_s.is_some(), "rolling LRA"),
    ];
    others.into_iter().filter(|&(is_set, _)| is_set).map(|(_, name)| name.to_owned()).chain(target).collect()
}

fn target_text(scale: Scale) -> String {
    format!("{} {}", level(scale.target_lufs), scale.absolute_unit())
}

/// Returns a verdict in a word or two, for a table.
pub fn badge(verdict: &Verdict) -> (String, Color32) {
    let mut words = verdict.outcome.badge().join(" ");
    if let Some(gain_db) = verdict.playback_gain_db.filter(|_| verdict.obstacles.is_empty()) {
        words = format!("↕ {} dB", signed(gain_db));
    }
    if verdict.warning_count > 0 && verdict.outcome > Outcome::NotAssessed {
        return (words + ", warning", AMBER);
    }
    (words, theme::of_outcome(verdict.outcome))
}

/// How the judged figure stands to its target.
pub struct Aim {
    pub outcome: Option<Outcome>,
    pub distance: String,
    pub target: String,
}

pub fn aim(assessment: &Assessment, quantity: Quantity, scale: Scale) -> Aim {
    let check = assessment.verdict().and_then(|verdict| verdict.check(quantity));
    let check = check.filter(|check| quantity != Quantity::Integrated || check.limit.force == Force::Target);
    let has_target = check.is_none_or(|check| check.limit.target.is_some());
    let bounds = check.map_or_else(|| target_text(scale), |check| scale.words().limit(&check.limit));
    let outcome = check.map(LimitCheck::outcome).filter(|&outcome| outcome != Outcome::NotAssessed);
    let value = assessment.summary.value(quantity, &assessment.format, None);
    let target = check.and_then(|check| check.limit.target).unwrap_or(scale.target_lufs);
    let above = value.filter(|_| has_target).map(|value| tenths(tenths(value) - target));
    let (from, step) = (if has_target { "target" } else { "the limit" }, quantity.description().step);
    let distance = match check.and_then(LimitCheck::excess).or(above) {
        _ if outcome == Some(Outcome::Pass) && has_target => "✓ On target".to_owned(),
        _ if outcome == Some(Outcome::Pass) => "✓ Within the limits".to_owned(),
        None => String::new(),
        Some(0.0) => format!("= 0.0 {step} from {from}"),
        Some(above @ 0.0..) => format!("▲ {above:.1} {step} over {from}"),
        Some(above) => format!("▼ {:.1} {step} under {from}", -above),
    };
    Aim { outcome, distance, target: format!("{} {bounds}", if has_target { "Target" } else { "Allowed" }) }
}

/// The lamp above the peak bars.
#[derive(Default)]
pub struct OverloadLight {
    seen: Option<u32>,
    lit_until_s: f64,
}

impl OverloadLight {
    /// Returns how much longer the light stays on, given the count of overloads so far.
    pub fn remaining_s(&mut self, overloads: u32, now_s: f64) -> Option<f64> {
        if self.seen.replace(overloads).is_some_and(|seen| seen != overloads) {
            self.lit_until_s = now_s + OVERLOAD_HOLD_S;
        }
        (now_s < self.lit_until_s).then_some(self.lit_until_s - now_s)
    }
}
