//! Steadies the host's position, and notices varispeed.
//!
//! Some hosts round their position to a tick of the beat, so it wanders around the count of frames and
//! keeps coming back to it. Under varispeed it drifts away for good. A host that has been exact is
//! believed to the frame, because there a small jump is real, and an over may lie in what it skips.

use super::position::SAME_PLACE_S;

/// A tick of MIDI clock at 50 beats a minute is the coarsest rounding that is expected.
const COARSEST_ROUNDING_S: f64 = 0.05;

/// A position this near to the count of frames has come back to it.
const NEAR_S: f64 = 0.001;

/// After this many exact blocks a host is taken to be exact. One that has been seen to round needs more.
const EXACT_BLOCKS: u32 = 3;
const EXACT_BLOCKS_AFTER_ROUNDING: u32 = 200;

/// One or two jumps in a row are seeks.
const JUMPS_IN_VARISPEED: u8 = 3;

/// Varispeed has ended when the drift has not grown for this long.
const STEADY_S: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Speed {
    #[default]
    Normal,
    /// The position has run faster or slower than the audio since this frame.
    Off { from_frame: i64 },
    /// What seemed to be varispeed has just proved to be rounding.
    NormalAfterAll,
}

/// All lengths and positions are in frames.
#[derive(Clone, Copy, Default)]
pub struct Playhead {
    rate_hz: f64,
    /// Where the next block begins by the count of frames.
    expected: Option<i64>,
    /// The host's last position, how much audio has come since it moved, and what it was steadied to.
    stated: i64,
    stuck_for: i64,
    steadied: i64,
    /// How long the host's last position lasted, if that was more than one block.
    tick: Option<i64>,
    /// How far the host was ahead of the count at the last block, and its widest since it was last near.
    drift: i64,
    widest_drift: i64,
    /// The widest drift from which this host has come back.
    rounding: i64,
    exact_blocks: u32,
    /// Where the present drift began, and how many small jumps in a row are part of it.
    drift_from: Option<i64>,
    jumps: u8,
    is_off_speed: bool,
    /// A recent drift, and how much audio has come since it last changed.
    steady_drift: i64,
    steady_for: i64,
}

impl Playhead {
    pub fn new(rate_hz: f64) -> Self {
        Self { rate_hz, ..Self::default() }
    }

    /// Returns how far off this host's positions may be.
    pub fn tolerance_frames(&self) -> i64 {
        2 * self.rounding + 1
    }

    /// Returns the steadied position of a block that the host plays at `stated`. `is_unbroken` is false after a
    /// stop.
    pub fn follow(&mut self, stated: i64, frames: usize, is_unbroken: bool) -> (i64, Speed) {
        let frames = frames as i64;
        let is_frozen = self.stuck_for > self.frames_in(COARSEST_ROUNDING_S);
        let is_stuck = self.expected.is_some() && stated == self.stated && (is_unbroken || is_frozen);
        self.stated = stated;
        self.stuck_for = if is_stuck { self.stuck_for.saturating_add(frames) } else { frames };
        if is_stuck && is_frozen {
            // The transport rules know what to do with a position that does not move.
            self.anchor_at(stated);
            return (self.steadied, Speed::Normal);
        }
        let was_off_speed = self.is_off_speed;
        let has_come_back = match self.expected {
            // A block that is shorter than a tick says nothing new.
            Some(_) if is_stuck => {
                self.tick = Some(self.stuck_for);
                false
            }
            Some(expected) if is_unbroken => self.play_on(stated - expected, frames),
            Some(expected) if !was_off_speed && self.goes_on_after_stop(stated - expected) => false,
            _ => {
                self.anchor_at(stated);
                false
            }
        };
        let counted = self.expected.unwrap_or(stated);
        self.expected = Some(counted + frames);
        self.steadied = if self.is_off_speed { stated } else { counted };
        let speed = match self.drift_from {
            Some(from_frame) if self.is_off_speed => Speed::Off { from_frame },
            _ if was_off_speed && has_come_back => Speed::NormalAfterAll,
            _ => Speed::Normal,
        };
        (self.steadied, speed)
    }

    fn frames_in(&self, seconds: f64) -> i64 {
        (seconds * self.rate_hz) as i64
    }

    fn is_exact(&self) -> bool {
        self.exact_blocks >= if self.rounding <= 2 { EXACT_BLOCKS } else { EXACT_BLOCKS_AFTER_ROUNDING }
    }

    fn anchor_at(&mut self, position: i64) {
        self.expected = Some(position);
        self.tick = None;
        self.drift = 0;
        self.widest_drift = 0;
        self.drift_from = None;
        self.jumps = 0;
        self.is_off_speed = false;
    }

    fn goes_on_after_stop(&self, drift: i64) -> bool {
        if self.is_exact() {
            drift == self.drift || drift.abs() <= self.rounding.min(1)
        } else {
            drift.abs() <= self.tolerance_frames().max(self.frames_in(NEAR_S))
        }
    }

    /// Returns true if the position has just come back to the count of frames.
    fn play_on(&mut self, drift: i64, frames: i64) -> bool {
        let (step, counted) = (drift - self.drift, self.stated - drift);
        if step.abs() > self.frames_in(SAME_PLACE_S).max(frames * 5 / 2) {
            self.anchor_at(self.stated);
            return false;
        }
        let is_beyond_rounding = if self.is_exact() {
            step.abs() > 1 && drift.abs() > 1
        } else {
            step.abs() > self.frames_in(COARSEST_ROUNDING_S)
        };
        if is_beyond_rounding && !self.is_off_speed {
            self.jump_from(counted);
            return false;
        }
        self.jumps = 0;
        let tick = self.tick.take().filter(|&tick| (2..=tick).contains(&drift.abs()));
        let is_nearer = drift.abs() < self.drift.abs() && drift.abs() <= self.frames_in(NEAR_S);
        let has_crossed = drift.signum() * self.drift.signum() < 0;
        let coarsest = self.frames_in(COARSEST_ROUNDING_S);
        // A wider drift was varispeed, even if it was later undone.
        let has_come_back = (is_nearer || has_crossed || tick.is_some()) && self.widest_drift <= coarsest;
        if has_come_back {
            let shown_rounding = self.widest_drift.max(tick.unwrap_or(step.abs()));
            self.rounding = self.rounding.max(shown_rounding).min(coarsest);
            self.widest_drift = 0;
            self.is_off_speed = false;
        }
        if has_come_back || (drift == 0 && step == 0) {
            self.drift_from = None;
        }
        if drift != 0 {
            self.drift_from.get_or_insert(counted.min(self.stated));
        }
        self.count_exact_blocks(drift, step);
        self.drift = drift;
        self.widest_drift = self.widest_drift.max(drift.abs());
        self.is_off_speed |= drift.abs() > 2 * (self.rounding + self.frames_in(NEAR_S));
        self.notice_end_of_varispeed(frames);
        has_come_back
    }

    fn jump_from(&mut self, counted: i64) {
        let (jumps, drift_from) = (self.jumps + 1, self.drift_from.unwrap_or(counted.min(self.stated)));
        self.anchor_at(self.stated);
        self.exact_blocks = 0;
        self.jumps = jumps;
        self.drift_from = Some(drift_from);
        self.is_off_speed = jumps >= JUMPS_IN_VARISPEED;
    }

    fn count_exact_blocks(&mut self, drift: i64, step: i64) {
        if drift.abs() > 1 {
            self.exact_blocks = 0;
        } else if step == 0 {
            self.exact_blocks = self.exact_blocks.saturating_add(1);
        }
    }

    fn notice_end_of_varispeed(&mut self, frames: i64) {
        if !self.is_off_speed || (self.drift - self.steady_drift).abs() > self.tolerance_frames() {
            self.steady_drift = self.drift;
            self.steady_for = 0;
            return;
        }
        self.steady_for += frames;
        if self.steady_for > self.frames_in(STEADY_S) {
            self.anchor_at(self.stated);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays blocks end to end from `start`, and gives the positions and speeds that come of `state`.
    fn play(
        playhead: &mut Playhead,
        start: i64,
        blocks: impl IntoIterator<Item = usize>,
        state: impl Fn(i64) -> i64,
    ) -> Vec<(i64, i64, Speed)> {
        let mut position = start;
        let follow = |frames: usize| {
            let (steadied, speed) = playhead.follow(state(position), frames, position != start);
            position += frames as i64;
            (position - frames as i64, steadied, speed)
        };
        blocks.into_iter().map(follow).collect()
    }

    #[test]
    fn rounded_positions_become_unbroken_play_at_any_tempo_and_block_size() {
        let mut random = fastrand::Rng::with_seed(96);
        for _ in 0..2000 {
            let ticks_per_beat = [24.0, 96.0, 192.0, 480.0, 960.0][random.usize(..5)];
            let tick = 48_000.0 * 60.0 / f64::from(random.u32(60..200)) / ticks_per_beat;
            let (size, start) =
                ([0, 32, 64, 128, 441, 512, 1024, 4096][random.usize(..8)], random.i64(0..999_999));
            let blocks: Vec<_> =
                (0..3000).map(|_| if size == 0 { random.usize(1..2000) } else { size }).collect();
            // Blocks of a whole number of ticks look exact at first, so the first rounding is taken for a seek.
            let beyond_whole_ticks = size as f64 % tick;
            if size > 0 && beyond_whole_ticks.min(tick - beyond_whole_ticks) < 1.0 {
                continue;
            }
            let rounded = |frame: i64| ((frame as f64 / tick).floor() * tick).round() as i64;
            let played = play(&mut Playhead::new(48_000.0), start, blocks, rounded);
            let (frame, steadied, speed) = played[played.len() - 1];
            assert_eq!((steadied - frame, speed), (rounded(start) - start, Speed::Normal), "{tick}, {size}");
        }
    }

    #[test]
    fn a_host_that_has_been_exact_is_believed_to_the_frame() {
        for (skipped, is_unbroken) in
            [(1, false), (24, false), (2, true), (24, true), (-24, true), (3000, true)]
        {
            let mut playhead = Playhead::new(48_000.0);
            play(&mut playhead, 0, [512; 10], |frame| frame);
            assert_eq!(playhead.follow(5120 + skipped, 512, is_unbroken), (5120 + skipped, Speed::Normal));
        }
    }

    #[test]
    fn varispeed_that_is_undone_is_not_taken_for_rounding() {
        let mut playhead = Playhead::new(48_000.0);
        let ahead_and_back = |frame: i64| frame + (480_000 - (frame - 480_000).abs()) / 10;
        let played = play(&mut playhead, 0, [480; 2010], ahead_and_back);
        assert!(played[100..].iter().all(|(_, _, speed)| matches!(speed, Speed::Off { .. })));
        assert_eq!(playhead.follow(940_000, 480, false), (940_000, Speed::Normal));
    }

    #[test]
    fn varispeed_that_begins_and_ends_in_play_is_told_from_its_start() {
        let mut playhead = Playhead::new(48_000.0);
        let faster_for_a_second = |frame: i64| frame + (frame.clamp(48_000, 96_000) - 48_000) / 10;
        let played = play(&mut playhead, 0, [480; 600], faster_for_a_second);
        assert_eq!(played[150].2, Speed::Off { from_frame: 48_480 });
        assert_eq!(played[599], (287_520, 292_320, Speed::Normal));
    }
}
