//! The change of level that would mend a verdict.

use super::{Conflict, GainPlan, Outcome, Verdict};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::tenths;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Advice {
    /// This gain meets the limits of a spec that has no target.
    Gain {
        gain_db: f64,
    },
    /// Such a spec needs the noise or the peaks lowered, after any gain.
    LowerNoise {
        by_db: f64,
        gain_db: Option<f64>,
    },
    LowerPeaks {
        by_db: f64,
        gain_db: Option<f64>,
    },
    /// The loudness is on target, and only the true peak is over.
    Limit {
        by_db: f64,
        to_dbtp: f64,
    },
    /// The gain is in doubt, but by every reading the programme is about this much too loud.
    TurnDown {
        by_lu: f64,
    },
    /// The gain to the target would break a limit, and this one keeps them all.
    GainWithinTolerance {
        gain_db: f64,
        lufs: f64,
    },
    /// This gain reaches the target. `over` has the true peak after it, and the limit that this would break.
    GainToTarget {
        gain_db: f64,
        target_lufs: f64,
        over: Option<[f64; 2]>,
    },
}

impl Verdict {
    /// Returns what to change, if a change of level has a bearing on the verdict.
    pub fn advice(&self) -> Option<Advice> {
        if self.spec.normalisation.is_some() || self.is_outdated {
            return None;
        }
        if let Some(by_lu) = self.gross_excess_lu() {
            return (!self.is_withheld).then_some(Advice::TurnDown { by_lu });
        }
        if self.has_uncertain_target() {
            return None;
        }
        if self.target_lufs.is_none()
            && self.outcome == Outcome::Fail
            && !self.is_withheld
            && self.checks.iter().any(|check| check.limit.quantity != Quantity::TruePeak)
            && let Some(advice) = self.advice_with_no_target()
        {
            return Some(advice);
        }
        let on_target = self.target_check().is_some_and(|check| check.outcome() == Outcome::Pass);
        let Some(gain_db) = self.gain_db.filter(|&gain| !on_target && tenths(gain) != 0.0) else {
            let peak = self.check(Quantity::TruePeak).filter(|peak| peak.bearing() == Outcome::Fail)?;
            return Some(Advice::Limit { by_db: -peak.margin()?, to_dbtp: peak.limit.max? });
        };
        if self.gain_breaks_peak_limit()
            && let GainPlan::Gain { gain_db, short_of_target_db } =
                GainPlan::of(std::slice::from_ref(self), None, 0.0)
        {
            return Some(Advice::GainWithinTolerance {
                gain_db,
                lufs: self.target_lufs? - short_of_target_db,
            });
        }
        let max_dbtp = self.spec.max_of(Quantity::TruePeak).filter(|_| self.gain_breaks_peak_limit());
        let over = self.peak_after_gain_dbtp.zip(max_dbtp).map(Into::into);
        Some(Advice::GainToTarget { gain_db, target_lufs: self.target_lufs?, over })
    }

    /// Returns how far the programme is over its target at the least, if that is far and the exact gain is unknown.
    fn gross_excess_lu(&self) -> Option<f64> {
        /// A programme can be this much louder than its dialogue, and be as it was meant.
        const GROSS_LU: f64 = 5.0;
        let target_lufs = self.spec.fallback.map(|fallback| fallback.target_lufs).or(self.target_lufs)?;
        let of_dialogue =
            self.check(Quantity::Dialogue).and_then(|check| Some(check.value? - self.target_lufs?));
        let by_lu = (self.programme_lufs? - target_lufs).min(of_dialogue.unwrap_or(f64::INFINITY));
        (self.gain_db.is_none() && by_lu >= GROSS_LU).then_some(by_lu)
    }

    fn advice_with_no_target(&self) -> Option<Advice> {
        let (gain_db, quantity, excess_db) = match GainPlan::of(std::slice::from_ref(self), None, 0.0) {
            GainPlan::Gain { gain_db, .. } => {
                return (tenths(gain_db) != 0.0).then_some(Advice::Gain { gain_db });
            }
            GainPlan::Limiting(Conflict { gain_db, quantity, excess_db, .. }) => {
                (gain_db, quantity, excess_db)
            }
            GainPlan::Beyond(_) => return None,
        };
        // A level that is already within its limits is left where it is, so the cure must cover all of the excess.
        let mut binding = self.checks.iter().filter(|check| !check.is_advice());
        let needs_gain = binding.any(|check| check.limit.min.is_some() && check.excess().is_some());
        let by_db = if needs_gain { excess_db } else { excess_db - gain_db.min(0.0) };
        let gain_db = needs_gain.then_some(gain_db);
        if quantity == Quantity::NoiseFloor {
            return Some(Advice::LowerNoise { by_db, gain_db });
        }
        quantity.is_a_peak().then_some(Advice::LowerPeaks { by_db, gain_db })
    }
}
