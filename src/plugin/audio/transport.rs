//! When the plugin measures, and when it starts afresh.

use crate::plugin::shared::modes::{Measure, ResetOn};

/// Hosts round their positions, so blocks this far apart still follow one another.
pub const JITTER_S: f64 = 0.001;

/// Play that begins this near to where it stopped goes on with the measurement.
const SAME_PLACE_S: f64 = 0.1;

/// What the host says of a block.
#[derive(Clone, Debug, Default)]
pub struct Transport {
    pub playing: bool,
    pub position_frames: Option<i64>,
    pub is_pre_roll: bool,
    pub is_offline: bool,
    pub loop_frames: Option<std::ops::Range<i64>>,
}

#[cfg(test)]
impl Transport {
    pub fn playing_at(frame: i64) -> Self {
        Self { playing: true, position_frames: Some(frame), ..Self::default() }
    }
}

#[derive(Clone, Copy)]
pub struct Rules {
    pub measure: Measure,
    pub reset_on: ResetOn,
    pub paused: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    StandBy,
    /// The block follows from the last one that was measured.
    Continue,
    /// It belongs to the measurement, but other audio came between.
    Splice,
    Afresh,
}

#[derive(Default)]
pub struct Follower {
    pub host_has_played: bool,
    was_playing: bool,
    was_measuring: bool,
    reactivated: bool,
    /// The host's position after the last block that it played, and after the last one measured.
    played_to_s: Option<f64>,
    measured_to_s: Option<f64>,
}

impl Follower {
    /// `start_s` is the host's position while it plays.
    pub fn step(&mut self, rules: Rules, playing: bool, start_s: Option<f64>, length_s: f64) -> Step {
        let distance_s = |from_s: Option<f64>| Some((start_s? - from_s?).abs());
        let moved = distance_s(self.played_to_s).map(|s| s > SAME_PLACE_S);
        let starts_afresh = match (rules.measure, rules.reset_on) {
            (Measure::Manual, _) => false,
            // What was gathered before the host first played was only a guess at the programme.
            _ if !self.host_has_played => playing || self.reactivated,
            (Measure::Timeline, _) | (_, ResetOn::Never) => false,
            _ if start_s.is_none() => self.reactivated,
            (_, ResetOn::Restart) => !self.was_playing && moved == Some(true),
            (_, ResetOn::Jump) => moved == Some(true),
        };
        let follows = if self.was_measuring {
            moved != Some(true)
        } else {
            distance_s(self.measured_to_s).is_some_and(|s| s <= JITTER_S)
        };
        let measures =
            !rules.paused && (playing || rules.measure == Measure::Manual || !self.host_has_played);

        let end_s = start_s.map(|s| s + length_s);
        (self.was_playing, self.was_measuring) = (playing, measures);
        if playing {
            self.played_to_s = end_s;
        }
        if !measures {
            return Step::StandBy;
        }
        (self.measured_to_s, self.reactivated) = (end_s, false);
        self.host_has_played |= playing;
        match (starts_afresh, follows) {
            (true, _) => Step::Afresh,
            (false, true) => Step::Continue,
            (false, false) => Step::Splice,
        }
    }

    /// The host has broken off processing, perhaps with no stopped block.
    pub fn interrupt(&mut self) {
        (self.was_playing, self.was_measuring) = (false, false);
    }

    pub fn reactivate(&mut self) {
        self.interrupt();
        self.reactivated = true;
    }

    /// Another measurement has been brought back, which ended at the host's `stop_s`.
    pub fn resume(&mut self, stop_s: Option<f64>) {
        self.measured_to_s = stop_s;
        if !self.was_playing {
            self.played_to_s = stop_s;
        }
    }

    pub fn measured_to_s(&self) -> Option<f64> {
        self.measured_to_s
    }
}

#[cfg(test)]
mod tests {
    use super::Step::*;
    use super::*;

    const STOPPED: Option<f64> = None;

    /// Blocks of a second at these positions, in a host that has played before.
    fn steps(measure: Measure, reset_on: ResetOn, positions: &[Option<f64>]) -> Vec<Step> {
        let mut follower = Follower { host_has_played: true, ..Follower::default() };
        let rules = Rules { measure, reset_on, paused: false };
        follower.step(rules, true, Some(-1.0), 1.0);
        positions.iter().map(|&at| follower.step(rules, at.is_some(), at, 1.0)).collect()
    }

    #[test]
    fn each_rule_resets_when_it_says() {
        // Play on, loop, stop and continue, stop and continue nearby, stop and start elsewhere.
        let play = [Some(0.0), Some(0.0), STOPPED, Some(1.0), STOPPED, Some(2.09), STOPPED, Some(3.2)];
        let with =
            |looped, elsewhere| [Continue, looped, StandBy, Continue, StandBy, Splice, StandBy, elsewhere];
        assert_eq!(steps(Measure::Transport, ResetOn::Restart, &play), with(Splice, Afresh));
        assert_eq!(steps(Measure::Transport, ResetOn::Jump, &play), with(Afresh, Afresh));
        assert_eq!(steps(Measure::Transport, ResetOn::Never, &play), with(Splice, Splice));
        assert_eq!(steps(Measure::Timeline, ResetOn::Jump, &play), with(Splice, Splice));
        assert!(
            steps(Measure::Manual, ResetOn::Jump, &play).iter().all(|step| matches!(step, Continue | Splice))
        );
    }

    #[test]
    fn a_host_that_never_plays_is_measured_by_activation_until_it_does() {
        let (mut follower, rules) = (
            Follower::default(),
            Rules { measure: Measure::Transport, reset_on: ResetOn::Never, paused: false },
        );
        for _ in 0..2 {
            follower.reactivate();
            assert_eq!([(); 2].map(|()| follower.step(rules, false, None, 1.0)), [Afresh, Continue]);
        }
        assert_eq!(follower.step(rules, true, Some(5.0), 1.0), Afresh);
        assert_eq!(follower.step(rules, false, None, 1.0), StandBy);
    }

    #[test]
    fn a_pause_holds_the_measurement_through_a_restart() {
        let mut follower = Follower { host_has_played: true, ..Follower::default() };
        let mut step = |paused, at: Option<f64>| {
            follower.step(
                Rules { measure: Measure::Transport, reset_on: ResetOn::Restart, paused },
                at.is_some(),
                at,
                1.0,
            )
        };
        step(false, Some(0.0));
        assert_eq!(
            [step(true, STOPPED), step(true, Some(9.0)), step(false, Some(10.0))],
            [StandBy, StandBy, Splice]
        );
    }
}
