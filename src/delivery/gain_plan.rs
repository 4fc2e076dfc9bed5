//! The one plain gain that satisfies some specs, if there is one.

use super::{Force, Limit, LimitCheck, Outcome, Verdict};
use loudline_analysis::quantity::Quantity;

/// Where there is room, a gain stays this far inside each limit, so that encoding or another meter does not tip a
/// value over it. With a target the margin is small, since it moves the programme off that.
const MARGIN_DB: f64 = 0.5;
const MARGIN_WITH_TARGET_DB: f64 = 0.1;

/// Each tenth of a unit of loudness costs more than that of limiting, so a limited copy lies this far above its floor.
const MARGIN_WHEN_LIMITED_LU: f64 = 0.2;

/// With a range and no target, a gain aims this far up it. That is well inside, and leaves room for peaks and noise.
const SHARE_OF_RANGE: f64 = 1.0 / 3.0;

/// A streaming service has no tolerance, and evens out a miss as small as this unheard.
pub const SERVICE_TOLERANCE_LU: f64 = 0.5;

/// A programme that is this near its target is on it.
const ON_TARGET_DB: f64 = 0.01;

/// Two limits that miss each other by less still both hold once the values are rounded.
const ROUNDING_DB: f64 = 0.08;

#[derive(Clone, Debug, PartialEq)]
pub enum GainPlan {
    /// This gain satisfies the specs. A ceiling may keep it `short_of_target_db` from the target.
    Gain { gain_db: f64, short_of_target_db: f64 },
    /// No plain gain will do.
    Limiting(Conflict),
    /// A limit is broken that no gain would change.
    Beyond(LimitCheck),
}

/// At the gain that the level needs, `quantity` is `excess_db` over its `max`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conflict {
    pub gain_db: f64,
    pub quantity: Quantity,
    pub max: f64,
    pub excess_db: f64,
}

/// The gains at which one limit holds.
struct Room {
    limit: Limit,
    least_db: f64,
    most_db: f64,
}

impl Room {
    fn of(limit: &Limit, value: f64) -> Self {
        Self {
            least_db: limit.min.map_or(f64::NEG_INFINITY, |min| min - value),
            most_db: limit.max.map_or(f64::INFINITY, |max| max - value),
            limit: limit.clone(),
        }
    }

    /// Returns the gain to the same place in this range for every programme, if it is a range of the level.
    fn aim_db(&self) -> Option<f64> {
        let is_level = matches!(
            self.limit.quantity,
            Quantity::Integrated | Quantity::Dialogue | Quantity::Rms | Quantity::LeqM
        );
        Some(self.least_db + SHARE_OF_RANGE * (self.most_db - self.least_db))
            .filter(|db| is_level && db.is_finite())
    }
}

fn rooms(verdict: &Verdict) -> Vec<Room> {
    let mut rooms = Vec::new();
    for check in verdict.checks.iter().filter(|check| check.limit.quantity.description().follows_gain) {
        let counts = match check.limit.force {
            // Where a spec accepts either of two targets, meeting one is enough.
            Force::Target => Some(check) == verdict.target_check(),
            Force::Binding => true,
            Force::Advice => verdict.spec.normalisation.is_some(),
        };
        let mut limit = check.limit.clone();
        if verdict.spec.normalisation.is_some() {
            // Advice for loud masters does not apply to one at the target.
            limit.max = verdict.spec.max_of(limit.quantity).or(limit.max);
        }
        rooms.extend(check.value.filter(|_| counts).map(|value| Room::of(&limit, value)));
    }
    if let Some((target, gain_db)) =
        verdict.target_lufs.zip(verdict.gain_db).filter(|_| verdict.has_bare_target())
    {
        rooms.push(Room::of(&Limit::at_bare_target(Quantity::Integrated, target), target - gain_db));
    }
    rooms
}

fn margin_db(verdicts: &[Verdict]) -> f64 {
    if verdicts.iter().any(|verdict| verdict.gain_db.is_some()) { MARGIN_WITH_TARGET_DB } else { MARGIN_DB }
}

impl GainPlan {
    /// Returns the level that a limiter must hold the peaks to.
    pub fn ceiling_dbtp(verdicts: &[Verdict]) -> f64 {
        let limits = verdicts
            .iter()
            .flat_map(rooms)
            .filter(|room| room.limit.quantity.is_a_peak())
            .filter_map(|room| room.limit.max);
        limits.fold(0.0, f64::min) - margin_db(verdicts)
    }

    /// Returns true if no limit is broken that a gain could mend.
    pub fn is_needless(verdicts: &[Verdict]) -> bool {
        let holds = |room: Room| room.least_db < ROUNDING_DB / 2.0 && room.most_db > -ROUNDING_DB / 2.0;
        // A verdict rounds the value and not the limit, so it can fail a value that lies just inside.
        let fails = |check: &LimitCheck| {
            check.limit.quantity.description().follows_gain && check.bearing() == Outcome::Fail
        };
        verdicts.iter().flat_map(rooms).all(holds)
            && !verdicts.iter().flat_map(|verdict| &verdict.checks).any(fails)
    }

    /// Returns the number of steps of `step_db` that lies nearest to `gain_db` and keeps every limit, if any does.
    pub fn whole_steps(
        verdicts: &[Verdict],
        sample_peak_dbfs: Option<f64>,
        gain_db: f64,
        step_db: f64,
    ) -> Option<i32> {
        let is_for_a_service = verdicts.iter().any(|verdict| verdict.spec.normalisation.is_some());
        let will_do = |&steps: &f64| {
            let stepped_db = steps * step_db;
            verdicts.iter().flat_map(rooms).all(|room| (room.least_db..=room.most_db).contains(&stepped_db))
                && sample_peak_dbfs.is_none_or(|peak| peak + stepped_db <= 0.0)
                && (!is_for_a_service || (stepped_db - gain_db).abs() <= SERVICE_TOLERANCE_LU)
        };
        let (exact, nearest) = (gain_db / step_db, (gain_db / step_db).round());
        [nearest, nearest + (exact - nearest).signum()].into_iter().find(will_do).map(|steps| steps as i32)
    }

    /// Returns how far the peaks may rise.
    pub fn headroom_db(verdicts: &[Verdict], sample_peak_dbfs: Option<f64>) -> f64 {
        let of_peaks = verdicts.iter().flat_map(rooms).filter(|room| room.limit.quantity.is_a_peak());
        of_peaks
            .map(|room| room.most_db)
            .chain(sample_peak_dbfs.map(|peak| -peak))
            .fold(f64::INFINITY, f64::min)
    }

    /// Returns true if no limit sets a least level, as with a service, so that a copy may fall short of its target.
    pub fn may_fall_short(verdicts: &[Verdict]) -> bool {
        verdicts.iter().flat_map(rooms).all(|room| room.limit.min.is_none())
    }

    /// Returns the gain that needs the least of a limiter which holds the peaks.
    pub fn with_limiter(verdicts: &[Verdict]) -> Self {
        let plan = Self::of(verdicts, None, f64::INFINITY);
        let Self::Gain { gain_db, short_of_target_db } = plan else { return plan };
        let least_db =
            verdicts.iter().flat_map(rooms).map(|room| room.least_db).fold(f64::NEG_INFINITY, f64::max);
        let lowest_db = gain_db.min(least_db + margin_db(verdicts).max(MARGIN_WHEN_LIMITED_LU));
        let has_target = verdicts.iter().any(|verdict| verdict.gain_db.is_some());
        let short_of_target_db = if has_target { short_of_target_db + gain_db - lowest_db } else { 0.0 };
        Self::Gain { gain_db: lowest_db, short_of_target_db }
    }

    /// Returns the gain nearest to the first target, or with none to one place in the range. `sample_peak_dbfs` is given
    /// where the samples cannot go beyond full scale. A limiter may take `limiting_db` off the peaks.
    pub fn of(verdicts: &[Verdict], sample_peak_dbfs: Option<f64>, limiting_db: f64) -> Self {
        let mut checks = verdicts.iter().flat_map(|verdict| &verdict.checks);
        let is_beyond = |check: &&LimitCheck| {
            !check.limit.quantity.description().follows_gain && check.bearing() == Outcome::Fail
        };
        if let Some(check) = checks.find(is_beyond) {
            return Self::Beyond(check.clone());
        }
        let full_scale = Limit::between(Quantity::SamplePeak, Force::Binding, None, Some(0.0));
        let mut rooms: Vec<Room> = verdicts.iter().flat_map(rooms).collect();
        rooms.extend(sample_peak_dbfs.map(|peak| Room::of(&full_scale, peak)));
        for room in rooms.iter_mut().filter(|room| room.limit.quantity.is_a_peak()) {
            room.most_db += limiting_db;
        }

        let to_target_db = verdicts.iter().find_map(|verdict| verdict.gain_db);
        let wanted_db = to_target_db.or_else(|| rooms.iter().find_map(Room::aim_db)).unwrap_or(0.0);
        let least_db = rooms.iter().map(|room| room.least_db).fold(f64::NEG_INFINITY, f64::max);
        let tightest = rooms.iter().min_by(|a, b| a.most_db.total_cmp(&b.most_db));
        let most_db = tightest.map_or(f64::INFINITY, |room| room.most_db);
        if let Some(Room { limit, .. }) = tightest.filter(|_| least_db - most_db > ROUNDING_DB) {
            let gain_db = to_target_db.map_or(least_db, |gain| gain.max(least_db));
            let max = limit.max.unwrap_or_default();
            return Self::Limiting(Conflict {
                gain_db,
                quantity: limit.quantity,
                max,
                excess_db: gain_db - most_db,
            });
        }
        let margin_db = margin_db(verdicts);
        let gain_db = if wanted_db.abs() < ON_TARGET_DB && (least_db..=most_db).contains(&0.0) {
            0.0
        } else if most_db - least_db < 2.0 * margin_db {
            least_db.midpoint(most_db)
        } else {
            wanted_db.clamp(least_db + margin_db, most_db - margin_db)
        };
        Self::Gain { gain_db, short_of_target_db: to_target_db.map_or(0.0, |gain| gain - gain_db) }
    }
}
