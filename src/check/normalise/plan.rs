//! The gain for a copy, or why there is none.

use crate::assessment::{Assessment, Excess, Refusal};
use crate::check::{Check, Report};
use crate::delivery::{GainPlan, Outcome, first_above, places_above};
use loudline_analysis::findings::{FindingKind, Findings};
use loudline_analysis::text::tenths;
use loudline_analysis::time::FileClock;
use loudline_media::copy::{Overload, STEP_DB};

/// A smaller miss is not worth another copy. An encoder's own noise moves the figures by more.
const NEGLIGIBLE_DB: f64 = 0.03;
const NEGLIGIBLE_AFTER_ENCODING_DB: f64 = 0.08;

#[derive(Clone, Copy)]
pub struct Aim {
    pub gain_db: f64,
    /// What the limiter holds the peaks to, if one is allowed.
    pub ceiling_dbtp: Option<f64>,
    /// The gain is so many whole steps of MP3 or AAC.
    pub steps: Option<i32>,
    /// The mix passes, and is to stay as it is.
    is_a_plain_copy: bool,
    bracket: Bracket,
}

/// The nearest tries that fell short and that went too far, each as its gain and its miss.
#[derive(Clone, Copy, Default)]
struct Bracket([Option<[f64; 2]>; 2]);

impl Bracket {
    /// Takes a try that wants `rest_db` more, and returns the gain for the next.
    fn next_gain_db(&mut self, gain_db: f64, rest_db: f64) -> f64 {
        self.0[usize::from(rest_db < 0.0)] = Some([gain_db, rest_db.abs()]);
        // An encoder's loudness can move much further than the gain did.
        match self.0 {
            [Some([low_db, short_db]), Some([high_db, over_db])] if low_db < high_db => {
                low_db + (high_db - low_db) * (short_db / (short_db + over_db)).clamp(0.25, 0.75)
            }
            _ => gain_db + rest_db,
        }
    }
}

/// How a copy turned out.
pub struct Review {
    pub keeps_the_limits: bool,
    pub short_of_target_db: f64,
    pub next: Aim,
    miss_db: f64,
}

/// The report to judge by comes last.
fn judged(reports: &[Report]) -> &Assessment {
    &reports[reports.len() - 1].assessment
}

/// Returns the gain, and how far it leaves the target. Float samples can go beyond full scale.
fn gain_db(check: &Check, reports: &[Report], is_float: bool, limited_db: f64) -> Result<[f64; 2], Refusal> {
    let judged = judged(reports);
    for verdict in &judged.verdicts {
        let obstacles = verdict.obstacles_to_a_gain();
        if !obstacles.is_empty() {
            return Err(Refusal::InDoubt(obstacles));
        }
    }
    let allowed_db = check.copying.most_limiting_db;
    let left_db = allowed_db.map_or(0.0, |db| db - limited_db);
    match GainPlan::of(&judged.verdicts, judged.summary.sample_peak_dbfs.filter(|_| !is_float), left_db) {
        GainPlan::Gain { gain_db, short_of_target_db } => Ok([gain_db, short_of_target_db]),
        GainPlan::Limiting { gain_db, quantity, max, excess_db } => {
            let (places, timecode) = (Vec::new(), None);
            Err(Refusal::Over(Excess {
                gain_db,
                quantity,
                max,
                excess_db,
                allowed_limiting_db: allowed_db,
                places,
                timecode,
            }))
        }
        GainPlan::Beyond(check) => Err(Refusal::Beyond(Findings::from_iter(check.breach()))),
    }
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
    let verdicts = &judged(originals).verdicts;
    let unchanged = Aim {
        gain_db: 0.0,
        ceiling_dbtp: None,
        steps: None,
        is_a_plain_copy: check.copying.keeps_format,
        bracket: Bracket::default(),
    };
    if check.copying.keeps_format && verdicts.iter().all(|verdict| verdict.outcome == Outcome::Pass) {
        return Ok(unchanged);
    }
    let [gain_db, _] = gain_db(check, originals, is_float, 0.0)?;
    if gain_db.abs() < NEGLIGIBLE_DB / 3.0 && GainPlan::is_needless(verdicts) {
        return Ok(unchanged);
    }
    Ok(Aim {
        gain_db,
        ceiling_dbtp: check.copying.most_limiting_db.map(|_| GainPlan::ceiling_dbtp(verdicts)),
        steps: None,
        is_a_plain_copy: false,
        bracket: Bracket::default(),
    })
}

impl Aim {
    /// Returns the aim by whole steps, if some number of them keeps every limit with no limiter.
    pub fn by_steps(self, originals: &[Report]) -> Option<Self> {
        let judged = Some(judged(originals)).filter(|_| self.gain_db != 0.0)?;
        let steps =
            GainPlan::whole_steps(&judged.verdicts, judged.summary.sample_peak_dbfs, self.gain_db, STEP_DB)?;
        Some(Self { gain_db: f64::from(steps) * STEP_DB, steps: Some(steps), ceiling_dbtp: None, ..self })
    }

    /// Returns how much the limiter takes off the highest peak.
    pub fn limiting_db(self, originals: &[Report]) -> f64 {
        let peak = judged(originals).summary.true_peak_dbtp.zip(self.ceiling_dbtp);
        peak.map_or(0.0, |(peak_dbtp, ceiling_dbtp)| (peak_dbtp + self.gain_db - ceiling_dbtp).max(0.0))
    }

    pub fn review(
        self,
        check: &Check,
        originals: &[Report],
        copies: &[Report],
        is_float: bool,
    ) -> Result<Review, Refusal> {
        if self.is_a_plain_copy {
            return Ok(Review { keeps_the_limits: true, short_of_target_db: 0.0, next: self, miss_db: 0.0 });
        }
        let (copy, limited_db) = (judged(copies), self.limiting_db(originals));
        let [rest_db, short_db] =
            gain_db(check, copies, is_float, limited_db).map_err(|refusal| match refusal {
                Refusal::Over(excess) => {
                    Refusal::Over(Excess { gain_db: excess.gain_db + self.gain_db, ..excess })
                }
                other => other,
            })?;
        // An encoder raises the peaks again, so the limiter must then hold them that much lower.
        let held_to_dbtp =
            judged(originals).summary.true_peak_dbtp.map(|peak| peak + self.gain_db - limited_db);
        let raised_db =
            copy.summary.true_peak_dbtp.zip(held_to_dbtp).map_or(0.0, |(peak, held)| (peak - held).max(0.0));
        let ceiling_dbtp =
            self.ceiling_dbtp.map(|dbtp| dbtp.min(GainPlan::ceiling_dbtp(&copy.verdicts) - raised_db));
        let mut bracket = if ceiling_dbtp == self.ceiling_dbtp { self.bracket } else { Bracket::default() };
        let next_gain_db = bracket.next_gain_db(self.gain_db, rest_db);
        let is_allowed = check
            .copying
            .most_limiting_db
            .is_none_or(|allowed_db| tenths(limited_db) <= allowed_db + 1e-6 || limited_db <= allowed_db);
        Ok(Review {
            keeps_the_limits: is_allowed && GainPlan::is_needless(&copy.verdicts),
            // A miss that no limit causes is the encoder's noise.
            short_of_target_db: if short_db.abs() < 1e-9 { 0.0 } else { short_db + rest_db },
            next: Self { gain_db: next_gain_db, ceiling_dbtp, bracket, ..self },
            miss_db: if self.steps.is_some() { 0.0 } else { rest_db.abs() },
        })
    }
}

impl Review {
    pub fn has_landed(&self, was_encoded: bool) -> bool {
        self.miss_db < if was_encoded { NEGLIGIBLE_AFTER_ENCODING_DB } else { NEGLIGIBLE_DB }
    }
}

pub fn clipping(overload: Overload, original: &Report) -> Refusal {
    Refusal::Clips {
        input: original.title(),
        excess_db: 20.0 * overload.amplitude.log10(),
        place: FileClock::time(overload.frame as f64 / f64::from(original.sample_rate_hz())),
        timecode: original.assessment.timebase.timecode,
    }
}

/// Returns the refusal of a set as it bears on one report, since each track of an album has peaks of its own.
pub fn own_part_in(refusal: &Refusal, report: &Report) -> Refusal {
    let (Refusal::Over(of_all), assessment) = (refusal, &report.assessment) else { return refusal.clone() };
    let Excess { gain_db, quantity, max, .. } = *of_all;
    let own = assessment.summary.value(quantity, &assessment.format, None).filter(|_| of_all.is_local());
    let excess_db = own.map_or(of_all.excess_db, |value| value + gain_db - max);
    let is_lossy = report.encoding().is_some_and(|encoding| !encoding.is_lossless);
    if excess_db < of_all.allowed_limiting_db.unwrap_or(0.0) + 0.05 && of_all.is_local() && is_lossy {
        return Refusal::OverOnceEncoded(of_all.clone());
    }
    if excess_db < 0.05 {
        return Refusal::OtherTrack;
    }
    let mut places =
        places_above(quantity, first_above(max) - gain_db, &assessment.summary, &report.measurement.timeline);
    places.retain(|_| of_all.is_local());
    let timebase = &assessment.timebase;
    Refusal::Over(Excess {
        excess_db,
        places: timebase.show_all(&places),
        timecode: timebase.timecode,
        ..*of_all
    })
}
