//! What the editor says, as plain functions of plain values.

use super::scale::{EBU_TARGET_LUFS, Scale};
use crate::delivery::Outcome;
use crate::report::Assessment;
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{level, tenths};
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

/// Returns how the loudness stands to the target: an outcome for the colour, the words, and the target.
pub fn aim(assessment: &Assessment, scale: Scale) -> (Option<Outcome>, String, String) {
    let verdict = assessment.verdict();
    let on_dialogue = verdict.is_some_and(|verdict| verdict.on_dialogue);
    let check = verdict.and_then(|verdict| {
        verdict.check(if on_dialogue { Quantity::Dialogue } else { Quantity::Integrated })
    });
    let target = format!(
        "Target {}",
        check.map_or_else(|| target_text(scale), |check| scale.reworded(&check.limit.text()))
    );
    let loudness_lufs = if on_dialogue {
        assessment.summary.dialogue.as_ref().and_then(|dialogue| dialogue.lufs)
    } else {
        assessment.summary.integrated_lufs
    };
    let Some(distance_lu) = loudness_lufs.map(|lufs| tenths(tenths(lufs) - scale.target_lufs)) else {
        return (None, String::new(), target);
    };
    let outcome = check.map(|check| check.outcome()).filter(|&outcome| outcome != Outcome::NotAssessed);
    let subject = if on_dialogue { "Dialogue " } else { "" };
    let words = match outcome {
        Some(Outcome::Pass) if on_dialogue => "✓ Dialogue on target".to_owned(),
        Some(Outcome::Pass) => "✓ On target".to_owned(),
        _ if distance_lu == 0.0 => format!("= {subject}0.0 LU from target"),
        _ if distance_lu > 0.0 => format!("▲ {subject}{distance_lu:.1} LU over"),
        _ => format!("▼ {subject}{:.1} LU under", -distance_lu),
    };
    (outcome, words, target)
}

/// BS.1771's overload light.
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
