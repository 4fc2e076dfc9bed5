//! When the plugin measures, and when it starts afresh. The manual has these rules as a table.
//!
//! All of it is pure: [`step`] decides on a block from the [`Past`], and [`Past::after`] moves on.

use super::playhead::Speed;
use super::position::{SAME_PLACE_S, Transport};
use crate::plugin::shared::controls::Cue;
use crate::plugin::shared::modes::{Measure, ResetOn};
use loudline_analysis::time::{HostClock, Stretch};
use std::ops::Range;

/// Hosts round their positions, so blocks this far apart still follow one another.
pub const JITTER_S: f64 = 0.001;

/// A host that renders ahead stops up to this far beyond what was heard, and goes on from there.
const RENDER_AHEAD_S: f64 = 0.5;

/// Where a block lies and how it is played, with times in seconds.
#[derive(Clone, Copy, Default)]
pub struct BlockTiming {
    /// Pre-roll is not playing.
    pub playing: bool,
    pub is_pre_roll: bool,
    pub is_offline: bool,
    /// The position while it plays, which [`Past::start_of`] may not believe.
    pub stated_s: Option<f64>,
    pub length_s: f64,
    pub looping: Option<Stretch<HostClock>>,
    pub speed: Speed,
}

impl BlockTiming {
    pub fn of(transport: &Transport, rate_hz: f64, frames: usize) -> Self {
        let seconds = |frames: i64| frames as f64 / rate_hz;
        let in_seconds = |span: &Range<i64>| HostClock::stretch(seconds(span.start), seconds(span.end));
        Self {
            playing: transport.playing && !transport.is_pre_roll,
            is_pre_roll: transport.is_pre_roll,
            is_offline: transport.is_offline,
            stated_s: transport.played_position(rate_hz).map(seconds),
            length_s: seconds(frames as i64),
            looping: transport.loop_frames.as_ref().map(in_seconds),
            speed: Speed::Normal,
        }
    }

    pub fn without_first(self, seconds: f64) -> Self {
        Self { stated_s: self.stated_s.map(|s| s + seconds), length_s: self.length_s - seconds, ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Rules {
    pub measure: Measure,
    pub reset_on: ResetOn,
    pub paused: bool,
}

impl Rules {
    /// Returns true if this block can only be measured provisionally, since the host does not say that it plays.
    pub fn is_provisional(self, block: &BlockTiming) -> bool {
        !block.playing && self.measure != Measure::Manual
    }

    /// Returns true if the measurement keeps track of which of the host's time it holds.
    pub fn follows_host(self, block: &BlockTiming) -> bool {
        block.playing && self.measure != Measure::Manual
    }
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

#[derive(Clone, Copy, Default)]
pub struct Past {
    pub has_played: bool,
    /// The host has played in this offline render.
    has_played_offline: bool,
    pub was_offline: bool,
    pub was_playing: bool,
    was_measuring: bool,
    /// The latest measuring was provisional, which leaves the positions below alone.
    pub is_provisional: bool,
    is_new_activation: bool,
    /// Whether the last block measured was offline, and whether the host has stopped since.
    measured_offline: bool,
    has_stopped: bool,
    /// The host has broken off processing since the last block.
    was_interrupted: bool,
    /// The last block that belonged to the measurement could not be measured.
    pub has_missed: bool,
    /// The last block was all a repeat of what the host had rendered ahead.
    pub is_repeating: bool,
    /// The host's position after the last block that it played, and after the last one measured.
    pub played_to_s: Option<f64>,
    pub measured_to_s: Option<f64>,
    began_at_s: Option<f64>,
    /// The last position that the host stated, and how much audio has come since it moved.
    stated_s: Option<f64>,
    frozen_for_s: f64,
    /// What the host has played since Pause went on.
    pub paused: Option<Stretch<HostClock>>,
}

fn distance_s(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    Some((a? - b?).abs())
}

pub fn step(past: &Past, rules: Rules, block: &BlockTiming) -> Step {
    if rules.paused {
        return Step::StandBy;
    }
    if rules.is_provisional(block) {
        return step_when_not_playing(past, block);
    }
    let start_s = past.start_of(block);
    let moved = distance_s(start_s, past.played_to_s).is_some_and(|s| s > SAME_PLACE_S);
    let starts_afresh = match (rules.measure, rules.reset_on) {
        (Measure::Manual, _) | (Measure::Transport, ResetOn::Never) => false,
        (Measure::Transport, _) if past.crosses_edge_of_render(block) => true,
        _ if start_s.is_none() || past.is_frozen() => past.is_new_activation,
        (Measure::Timeline, _) => false,
        _ if past.played_to_s.is_none() => past.is_new_activation,
        (_, ResetOn::Restart) => moved && !past.was_playing && !past.loops_at(block),
        (_, ResetOn::Jump) => moved,
    };
    let follows = if past.was_measuring {
        !moved
    } else {
        distance_s(start_s, past.measured_to_s).is_some_and(|s| s <= JITTER_S)
    };
    match (starts_afresh, follows && !past.has_missed) {
        (true, _) => Step::Afresh,
        (false, true) => Step::Continue,
        (false, false) => Step::Splice,
    }
}

/// Some hosts never say that they play, and others do not say so in a render.
fn step_when_not_playing(past: &Past, block: &BlockTiming) -> Step {
    let is_same_mode = block.is_offline == past.was_offline;
    let would_say_so =
        if block.is_offline { past.has_played_offline && is_same_mode } else { past.has_played };
    if would_say_so || block.is_pre_roll {
        Step::StandBy
    } else if !past.is_provisional
        || past.is_new_activation
        || !is_same_mode
        || past.ends_provisional_render()
    {
        Step::Afresh
    } else if past.was_measuring && !past.has_missed {
        Step::Continue
    } else {
        Step::Splice
    }
}

/// Returns how far the block begins behind the end of the measurement, if that is the host's render-ahead.
pub fn repeated_s(past: &Past, rules: Rules, block: &BlockTiming) -> Option<f64> {
    let start_s = past.start_of(block)?;
    let behind_s = past.measured_to_s? - start_s;
    let goes_on = rules.measure == Measure::Transport
        && !rules.paused
        && !past.crosses_edge_of_render(block)
        && !past.was_playing
        && past.played_to_s == past.measured_to_s;
    let starts_over =
        past.is_frozen() || past.loops_at(block) || past.began_at_s.is_some_and(|s| start_s <= s + JITTER_S);
    (goes_on && !starts_over && behind_s > JITTER_S && behind_s <= RENDER_AHEAD_S + JITTER_S)
        .then_some(behind_s)
}

impl Past {
    /// Returns where the block begins, or `None` if the host gives no position or its position is stuck.
    pub fn start_of(&self, block: &BlockTiming) -> Option<f64> {
        let is_stuck = block.stated_s == self.stated_s && (self.was_playing || self.is_frozen());
        block.stated_s.filter(|_| !is_stuck)
    }

    fn is_frozen(&self) -> bool {
        self.frozen_for_s > SAME_PLACE_S
    }

    /// A render makes a file of its own, so it continues nothing, and nothing continues it.
    fn crosses_edge_of_render(&self, block: &BlockTiming) -> bool {
        let has_broken_off = self.has_stopped || !self.was_playing;
        block.is_offline != self.measured_offline || (block.is_offline && has_broken_off)
    }

    fn ends_provisional_render(&self) -> bool {
        self.was_offline && self.was_interrupted
    }

    /// Hosts may break off processing at the end of a loop, though they play on.
    fn loops_at(&self, block: &BlockTiming) -> bool {
        let is_near =
            |place_s: Option<f64>, s: f64| distance_s(place_s, Some(s)).is_some_and(|s| s <= SAME_PLACE_S);
        block.looping.is_some_and(|span| {
            is_near(block.stated_s, span.start_s) && is_near(self.played_to_s, span.end_s)
        })
    }

    pub fn after(self, rules: Rules, block: &BlockTiming, step: Step) -> Self {
        let mut next = Self { was_playing: block.playing, was_offline: block.is_offline, ..self };
        let says_playing = block.playing || block.is_pre_roll;
        next.has_played |= says_playing;
        next.has_played_offline = block.is_offline && (says_playing || self.has_played_offline);
        next.was_measuring = step != Step::StandBy;
        next.has_stopped |= !self.was_playing;
        next.was_interrupted = false;
        next.is_repeating = false;

        let stated_start_s = self.start_of(block);
        // With no position, the host is taken to play on.
        let start_s = stated_start_s.or(self.played_to_s.filter(|_| block.playing && step != Step::Afresh));
        let end_s = start_s.map(|s| s + block.length_s);
        if block.playing {
            let is_stuck = block.stated_s.is_some() && stated_start_s.is_none();
            next.frozen_for_s = if is_stuck { self.frozen_for_s + block.length_s } else { 0.0 };
            next.stated_s = block.stated_s;
            next.played_to_s = end_s;
        }
        if rules.paused
            && let (Some(start_s), Some(end_s)) = (start_s, end_s)
        {
            let span = HostClock::stretch(start_s, end_s);
            let before = self.played_to_s.map(|s| HostClock::stretch(s, s));
            next.paused = Some(self.paused.or(before).map_or(span, |so_far| so_far.hull(span)));
        }
        if step == Step::StandBy {
            return next;
        }
        next.is_new_activation = false;
        next.has_missed = false;
        next.is_provisional = rules.is_provisional(block);
        next.paused = None;
        if !next.is_provisional {
            next.measured_to_s = end_s;
            next.measured_offline = block.is_offline;
            next.has_stopped = false;
            if step == Step::Afresh || self.measured_to_s.is_none() {
                next.began_at_s = start_s;
            }
        }
        next
    }

    /// Returns the past after the host has stopped processing, perhaps with no stopped block.
    pub fn interrupted(self) -> Self {
        Self { was_playing: false, was_measuring: false, was_interrupted: true, is_repeating: false, ..self }
    }

    pub fn reactivated(self) -> Self {
        Self { is_new_activation: true, has_played_offline: false, ..self.interrupted() }
    }

    /// Returns the past after a reset, or with a `cue` after another measurement has been brought back.
    pub fn commanded(self, cue: Option<Cue>) -> Self {
        let stop_s = cue.and_then(|cue| cue.host_stop_s);
        let is_provisional = cue.is_some_and(|cue| cue.is_provisional);
        Self {
            measured_to_s: stop_s,
            played_to_s: if self.was_playing || cue.is_none() { self.played_to_s } else { stop_s },
            began_at_s: None,
            paused: None,
            is_provisional,
            // What arrives next is another render.
            is_new_activation: self.is_new_activation || is_provisional,
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Step::*;
    use super::*;

    const STOPPED: Option<f64> = None;

    /// Sends a block of one second.
    fn send(past: &mut Past, rules: Rules, at_s: Option<f64>) -> Step {
        let block =
            BlockTiming { playing: at_s.is_some(), stated_s: at_s, length_s: 1.0, ..BlockTiming::default() };
        let step = step(past, rules, &block);
        *past = past.after(rules, &block, step);
        step
    }

    fn steps(measure: Measure, reset_on: ResetOn, positions: &[Option<f64>]) -> Vec<Step> {
        let (mut past, rules) = (Past::default(), Rules { measure, reset_on, paused: false });
        send(&mut past, rules, Some(-1.0));
        positions.iter().map(|&at_s| send(&mut past, rules, at_s)).collect()
    }

    #[test]
    fn each_rule_resets_when_it_says() {
        // Play on, loop, stop and continue, stop and continue nearby, stop and start elsewhere.
        let play = [Some(0.0), Some(-1.0), STOPPED, Some(0.0), STOPPED, Some(1.09), STOPPED, Some(2.2)];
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
        let mut past = Past::default();
        let rules = Rules { measure: Measure::Transport, reset_on: ResetOn::Never, paused: false };
        for _ in 0..2 {
            past = past.reactivated();
            assert_eq!([(); 2].map(|()| send(&mut past, rules, STOPPED)), [Afresh, Continue]);
            assert!(past.is_provisional);
        }
        send(&mut past, rules, Some(5.0));
        assert!(!past.is_provisional);
        assert_eq!(send(&mut past, rules, STOPPED), StandBy);
    }

    #[test]
    fn a_pause_holds_the_measurement_through_a_restart() {
        let mut past = Past::default();
        let rules = |paused| Rules { measure: Measure::Transport, reset_on: ResetOn::Restart, paused };
        send(&mut past, rules(false), Some(0.0));
        let script = [(true, STOPPED), (true, Some(9.0)), (false, Some(10.0))];
        assert_eq!(
            script.map(|(paused, at_s)| send(&mut past, rules(paused), at_s)),
            [StandBy, StandBy, Splice]
        );
    }
}
