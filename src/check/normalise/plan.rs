//! The gain for a copy, or why there is none.

use super::search::{Bracket, Slope};
use crate::assessment::{Assessment, Excess, Refusal};
use crate::check::{Check, Report};
use crate::delivery::{Conflict, GainPlan, LimitCheck, Outcome, SERVICE_TOLERANCE_LU, Verdict};
use loudline_analysis::findings::{FindingKind, Findings};
use loudline_analysis::text::tenths;
use loudline_media::copy::STEP_DB;

/// No limiter may be asked for more.
pub const MOST_LIMITING_DB: f64 = 40.0;

/// An encoder's peaks differ from try to try, so each time that they are over the ceiling comes down by this much more.
const CEILING_STEP_DB: f64 = 0.1;

/// A smaller miss is not worth another copy. An encoder's own noise moves the figures by more.
const NEGLIGIBLE_DB: f64 = 0.03;
const NEGLIGIBLE_AFTER_ENCODING_DB: f64 = 0.08;

#[derive(Clone, Copy, Default)]
pub struct Aim {
    pub gain_db: f64,
    /// What the limiter holds the peaks to, once no plain gain will do.
    pub ceiling_dbtp: Option<f64>,
    /// The gain is so many whole steps of MP3 or AAC.
    pub steps: Option<i32>,
    /// The mix passes, and is to stay as it is.
    is_a_plain_copy: bool,
    /// Why no plain gain will do.
    shortage: Option<Shortage>,
    bracket: Bracket,
    slope: Slope,
    /// The tries whose peaks were over, in spite of the limiter.
    overs: u8,
}

#[derive(Clone, Copy)]
struct Shortage {
    conflict: Conflict,
    is_after_encoding: bool,
}

impl Shortage {
    fn refusal(self, needed_limiting_db: Option<f64>, allowed_limiting_db: Option<f64>) -> Refusal {
        let Self { conflict: Conflict { gain_db, quantity, max, excess_db }, is_after_encoding } = self;
        let (places, timecode) = (Vec::new(), None);
        Refusal::Over(Excess {
            gain_db,
            quantity,
            max,
            excess_db,
            is_after_encoding,
            needed_limiting_db,
            allowed_limiting_db,
            places,
            timecode,
        })
    }
}

/// The gain that some audio still wants.
struct Rest {
    gain_db: f64,
    short_of_target_db: f64,
    wants_limiter: bool,
}

/// How a copy turned out.
pub struct Review {
    pub keeps_the_limits: bool,
    pub short_of_target_db: f64,
    pub next: Aim,
    pub has_landed: bool,
}

/// The report to judge by comes last.
fn judged(reports: &[Report]) -> &Assessment {
    &reports[reports.len() - 1].assessment
}

/// Float samples can go beyond full scale.
fn sample_peak_dbfs(reports: &[Report], is_float: bool) -> Option<f64> {
    judged(reports).summary.sample_peak_dbfs.filter(|_| !is_float)
}

/// Returns the limits that a copy breaks.
pub fn breaches(copies: &[Report]) -> Findings {
    let checks = judged(copies).verdicts.iter().flat_map(|verdict| &verdict.checks);
    checks.filter(|check| !check.is_advice()).filter_map(LimitCheck::breach).collect()
}

/// Returns a refusal if line-up tone would count towards the gain.
fn line_up_tone(original: &Report) -> Option<Refusal> {
    let tone = original
        .assessment
        .findings
        .iter()
        .find(|finding| finding.detail.kind() == FindingKind::LineUpTone)?;
    let timecode = original.assessment.timebase.timecode;
    Some(Refusal::LineUpTone { input: original.title(), end: tone.places.last()?.end(), timecode })
}

pub fn first_aim(check: &Check, originals: &[Report], is_float: bool) -> Result<Aim, Refusal> {
    if let Some(refusal) = originals.iter().filter(|_| check.from.is_none()).find_map(line_up_tone) {
        return Err(refusal);
    }
    let verdicts = &check.copying.bearing_on_the_copy(&judged(originals).verdicts);
    let unchanged = Aim { is_a_plain_copy: check.copying.keeps_format, ..Aim::default() };
    if check.copying.keeps_format && verdicts.iter().all(|verdict| verdict.outcome == Outcome::Pass) {
        return Ok(unchanged);
    }
    let mut aim = Aim::default();
    let rest = aim.rest(check, verdicts, sample_peak_dbfs(originals, is_float), 0.0, false)?;
    if rest.gain_db.abs() < NEGLIGIBLE_DB / 3.0 && GainPlan::is_needless(verdicts) {
        return Ok(unchanged);
    }
    let ceiling_dbtp = rest.wants_limiter.then(|| GainPlan::ceiling_dbtp(verdicts));
    Ok(Aim { gain_db: rest.gain_db, ceiling_dbtp, ..aim })
}

impl Aim {
    /// Plans on audio that has this aim's gain, and has had `limited_db` taken off its peaks.
    fn rest(
        &mut self,
        check: &Check,
        verdicts: &[Verdict],
        sample_peak_dbfs: Option<f64>,
        limited_db: f64,
        is_after_encoding: bool,
    ) -> Result<Rest, Refusal> {
        if let Some(obstacles) =
            verdicts.iter().map(Verdict::obstacles_to_a_gain).find(|found| !found.is_empty())
        {
            return Err(Refusal::InDoubt(obstacles));
        }
        let own_gain_db = self.gain_db;
        let shortage = |conflict: Conflict| Shortage {
            conflict: Conflict { gain_db: own_gain_db + conflict.gain_db, ..conflict },
            is_after_encoding,
        };
        let mut plan = GainPlan::of(verdicts, sample_peak_dbfs, 0.0);
        if let GainPlan::Limiting(conflict) = plan
            && conflict.quantity.is_a_peak()
        {
            self.shortage.get_or_insert(shortage(conflict));
        }
        let is_short = matches!(plan, GainPlan::Gain { short_of_target_db, .. } if short_of_target_db > SERVICE_TOLERANCE_LU);
        let lifts = GainPlan::may_fall_short(verdicts) && (is_short || self.ceiling_dbtp.is_some());
        let lift_db = check.copying.most_limiting_db.filter(|_| lifts);
        if self.shortage.is_some() {
            // The allowance has no part in this search, so any that covers its result gives the same copy.
            plan = GainPlan::with_limiter(verdicts);
        } else if let Some(allowed_db) = lift_db {
            plan = GainPlan::of(verdicts, sample_peak_dbfs, allowed_db - limited_db);
        }
        match plan {
            GainPlan::Gain { gain_db, short_of_target_db } => Ok(Rest {
                gain_db,
                short_of_target_db,
                wants_limiter: self.shortage.is_some() || lift_db.is_some(),
            }),
            GainPlan::Beyond(check) => Err(Refusal::Beyond(Findings::from_iter(check.breach()))),
            GainPlan::Limiting(conflict) => Err(shortage(conflict).refusal(None, None)),
        }
    }

    /// Returns the aim by whole steps, if some number of them keeps every limit with no limiter.
    pub fn by_steps(self, originals: &[Report]) -> Option<Self> {
        let judged = Some(judged(originals)).filter(|_| self.gain_db != 0.0)?;
        let steps =
            GainPlan::whole_steps(&judged.verdicts, judged.summary.sample_peak_dbfs, self.gain_db, STEP_DB)?;
        Some(Self { gain_db: f64::from(steps) * STEP_DB, steps: Some(steps), ..Self::default() })
    }

    /// Returns how much the limiter takes off the highest peak.
    pub fn limiting_db(self, originals: &[Report]) -> f64 {
        let peak = judged(originals).summary.true_peak_dbtp.zip(self.ceiling_dbtp);
        peak.map_or(0.0, |(peak_dbtp, ceiling_dbtp)| (peak_dbtp + self.gain_db - ceiling_dbtp).max(0.0))
    }

    /// Returns a refusal if this aim, whose copy keeps the limits, takes more limiting than is allowed.
    pub fn beyond_allowance(self, check: &Check, originals: &[Report]) -> Option<Refusal> {
        let (needed_db, allowed_db) = (self.limiting_db(originals), check.copying.most_limiting_db);
        let is_allowed =
            allowed_db.map_or(needed_db == 0.0, |db| tenths(needed_db) <= db + 1e-6 || needed_db <= db);
        Some(self.shortage.filter(|_| !is_allowed)?.refusal(Some(tenths(needed_db).max(0.1)), allowed_db))
    }

    pub fn review(
        self,
        check: &Check,
        originals: &[Report],
        copies: &[Report],
        is_float: bool,
        was_encoded: bool,
    ) -> Result<Review, Refusal> {
        if self.is_a_plain_copy {
            return Ok(Review {
                keeps_the_limits: true,
                has_landed: true,
                short_of_target_db: 0.0,
                next: self,
            });
        }
        let (verdicts, limited_db, mut next) = (&judged(copies).verdicts, self.limiting_db(originals), self);
        let peak_dbfs = sample_peak_dbfs(copies, is_float);
        let rest = next.rest(check, verdicts, peak_dbfs, limited_db, was_encoded)?;
        let peak_dbtp = judged(originals).summary.true_peak_dbtp.unwrap_or(f64::NEG_INFINITY);
        if rest.wants_limiter {
            next.move_limiter(verdicts, GainPlan::headroom_db(verdicts, peak_dbfs), peak_dbtp, rest.gain_db);
        } else {
            next.gain_db = next.bracket.next_gain_db(self.gain_db, rest.gain_db);
        }
        if let Some(allowed_db) = check.copying.most_limiting_db.filter(|_| next.shortage.is_none()) {
            next.gain_db -= (next.limiting_db(originals) - allowed_db).max(0.0);
        }
        let keeps_the_limits = GainPlan::is_needless(verdicts);
        if !keeps_the_limits && next.limiting_db(originals) > MOST_LIMITING_DB {
            return Err(Refusal::OutOfReach { breaches: breaches(copies), limited_db, was_encoded });
        }
        let negligible_db = match (was_encoded, next.shortage) {
            (false, _) => NEGLIGIBLE_DB,
            (true, None) => NEGLIGIBLE_AFTER_ENCODING_DB,
            // A copy that has come through both the limiter and the encoder is seldom bettered by another.
            (true, Some(_)) => f64::INFINITY,
        };
        Ok(Review {
            keeps_the_limits,
            has_landed: self.steps.is_some() || rest.gain_db.abs() < negligible_db,
            // A miss that no limit causes is the encoder's noise.
            short_of_target_db: if rest.short_of_target_db.abs() < 1e-9 {
                0.0
            } else {
                rest.short_of_target_db + rest.gain_db
            },
            next,
        })
    }

    /// Sets the ceiling and the gain anew, after a copy whose peaks had `headroom_db` and whose level wanted `rest_db`.
    fn move_limiter(&mut self, verdicts: &[Verdict], headroom_db: f64, peak_dbtp: f64, rest_db: f64) {
        let (gain_db, was_limited) = (self.gain_db, self.ceiling_dbtp.is_some());
        let old_dbtp = self.ceiling_dbtp.unwrap_or(GainPlan::ceiling_dbtp(verdicts));
        let held_dbtp = (peak_dbtp + gain_db).min(self.ceiling_dbtp.unwrap_or(f64::INFINITY));
        // An encoder raises the peaks again, so the limiter must hold them that much lower.
        let mut new_dbtp = old_dbtp;
        if headroom_db < 0.0 || !was_limited {
            self.overs += 1;
            new_dbtp = old_dbtp.min(held_dbtp + headroom_db - CEILING_STEP_DB * f64::from(self.overs));
            self.bracket = Bracket::default();
        }
        self.ceiling_dbtp = Some(new_dbtp);
        if !was_limited {
            self.gain_db += rest_db;
            return;
        }
        // A lower ceiling takes the loudness down with it, and more drive must make that up.
        let lowered_db = old_dbtp - new_dbtp;
        let lu_per_db = self.slope.lu_per_db(gain_db - old_dbtp, -rest_db - old_dbtp);
        let step_db = (rest_db + lowered_db) / lu_per_db - lowered_db;
        self.gain_db =
            if lowered_db > 0.0 { gain_db + step_db } else { self.bracket.next_gain_db(gain_db, step_db) };
    }
}
