//! Whether a replay still differs from what it replaces at one of its ends.
//!
//! A fader moves the slices one way. Dither and a reverb's randomness move them both ways, though a reverb can lean
//! one way for several seconds.

use loudline_engine::meter::gating::ABSOLUTE_GATE;

/// This many slices from the end are looked at.
pub const EDGE_SLICES: usize = 100;

/// Fewer slices with sound than this show nothing but a plain change of gain.
const FEWEST_SLICES: usize = 8;

/// Even so few slices show one, if each has moved by this much and they agree on its size.
const FEWEST_PLAIN_SLICES: usize = 3;
const LEAST_PLAIN_DB: f64 = 1.0;

/// Slices agree on the size of a change if the lesser have this share of it.
const AGREEING_SHARE: f64 = 0.85;

/// The least change that counts if all the slices agree on its size, as after a move of the whole mix.
const LEAST_STEADY_DB: f64 = 0.2;

/// The least change that counts if no slice goes the other way, as after a move of one stem.
const LEAST_ONE_WAY_DB: f64 = 0.3;
const FEWEST_ONE_WAY_SLICES: usize = 30;

/// The least change that counts beside a reverb's randomness. Fewer slices need a larger one.
const LEAST_UNSTEADY_DB: f64 = 1.2;

/// Slices within this of each other are the same audio.
const SAME_DB: f64 = 0.05;

/// The power of one slice before a replay and after it.
#[derive(Clone, Copy, Debug)]
pub struct ReplayedPower {
    pub old: f32,
    pub new: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReplayEdge {
    /// The replay differs right up to this end, so the change goes further.
    Changed,
    /// The change ended before this end, or there was none.
    Unchanged,
    /// There is too little sound to tell.
    Unknown,
}

impl ReplayedPower {
    /// Returns `None` if the slice was under the absolute gate both times.
    fn change_db(self) -> Option<f64> {
        let [old, new] = [self.old, self.new].map(|power| f64::from(power).max(ABSOLUTE_GATE.0));
        (old.max(new) > ABSOLUTE_GATE.0).then(|| 10.0 * (new / old).log10())
    }
}

impl ReplayEdge {
    /// Judges one end of a replay by its slices, from that end inwards.
    pub fn of(slices: &[ReplayedPower]) -> Self {
        let slices = &slices[..slices.len().min(EDGE_SLICES)];
        let mut changes_db: Vec<f64> = slices.iter().filter_map(|slice| slice.change_db()).collect();
        if changes_db.len() < FEWEST_SLICES {
            let agrees = |db: &f64| {
                db.abs() >= LEAST_PLAIN_DB && changes_db.iter().all(|other| db / other >= AGREEING_SHARE)
            };
            let is_plain = changes_db.len() == slices.len()
                && slices.len() >= FEWEST_PLAIN_SLICES
                && changes_db.iter().all(agrees);
            return if is_plain { Self::Changed } else { Self::Unknown };
        }
        // The changes are turned so that most of them are positive.
        changes_db.sort_by(f64::total_cmp);
        let direction = changes_db[changes_db.len() / 2].signum();
        changes_db.iter_mut().for_each(|db| *db *= direction);
        changes_db.sort_by(f64::total_cmp);
        let outermost_db = [0, 1, 2].map(|n| direction * slices[n].change_db().unwrap_or(0.0));
        let typical_db = changes_db[changes_db.len() / 2];
        if is_one_change(&changes_db) && reaches_the_end(outermost_db, typical_db) {
            Self::Changed
        } else {
            Self::Unchanged
        }
    }
}

/// Returns true if the changes, which are in order of size, are more than chance.
fn is_one_change(changes_db: &[f64]) -> bool {
    let count = changes_db.len();
    let [lowest_db, low_db, typical_db] = [50, 10, 2].map(|share| changes_db[count / share]);
    let is_steady = typical_db >= LEAST_STEADY_DB && low_db >= AGREEING_SHARE * typical_db;
    let is_one_way =
        count >= FEWEST_ONE_WAY_SLICES && typical_db >= LEAST_ONE_WAY_DB && lowest_db >= -SAME_DB;
    let least_unsteady_db = LEAST_UNSTEADY_DB * (EDGE_SLICES as f64 / count as f64).sqrt();
    is_steady || is_one_way || (typical_db >= least_unsteady_db && low_db >= -typical_db / 4.0)
}

/// Returns false if the outermost slices are nearer to the old audio than to the change.
fn reaches_the_end(mut outermost_db: [f64; 3], typical_db: f64) -> bool {
    // One slice is enough to show where a large change ends.
    if typical_db >= 3.0 && outermost_db[0] < typical_db / 6.0 {
        return false;
    }
    outermost_db.sort_by(f64::total_cmp);
    outermost_db[1] >= typical_db / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edge(changes_db: impl IntoIterator<Item = f32>) -> ReplayEdge {
        let slice = |db: f32| ReplayedPower { old: 0.01, new: 0.01 * 10_f32.powf(db / 10.0) };
        ReplayEdge::of(&Vec::from_iter(changes_db.into_iter().map(slice)))
    }

    #[test]
    fn a_change_counts_only_if_it_reaches_the_end() {
        assert_eq!(edge([-0.3; 20]), ReplayEdge::Changed);
        assert_eq!(edge([0.1; 20]), ReplayEdge::Unchanged);
        assert_eq!(edge([0.0; 2].into_iter().chain([-1.0; 40])), ReplayEdge::Unchanged);
        assert_eq!(edge([0.0].into_iter().chain([6.0; 40])), ReplayEdge::Unchanged);
        assert_eq!(edge([-3.0; 3]), ReplayEdge::Changed);
        for few_db in [&[6.0; 2][..], &[0.5; 7], &[3.0, 1.5, 3.0], &[3.0, -3.0, 3.0]] {
            assert_eq!(edge(few_db.iter().copied()), ReplayEdge::Unknown);
        }
    }

    #[test]
    fn changes_that_go_both_ways_are_chance() {
        assert_eq!(edge([2.0, 1.0, 0.5, -1.5, -0.5].repeat(20)), ReplayEdge::Unchanged);
        assert_eq!(edge([2.0, 1.0, 0.5, 0.0, 0.0].repeat(20)), ReplayEdge::Changed);
    }

    #[test]
    fn dither_in_silence_is_no_change() {
        assert_eq!(ReplayEdge::of(&[ReplayedPower { old: 0.0, new: 1e-9 }; 50]), ReplayEdge::Unknown);
    }
}
