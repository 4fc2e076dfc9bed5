//! When a window paints.

use std::time::{Duration, Instant};

/// The first frame after a window is uncovered or resized can go to a buffer that the system then throws away.
const SECOND_FRAME: Duration = Duration::from_millis(250);

/// A frame that failed is tried again after this long.
const RETRY: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Schedule {
    next_frame: Option<Instant>,
    second_frame: Option<Instant>,
    /// No frame begins before this.
    rest_until: Option<Instant>,
}

impl Schedule {
    pub fn want_frame_at(&mut self, at: Instant) {
        self.next_frame = Some(self.next_frame.map_or(at, |earlier| earlier.min(at)));
    }

    /// Notes that what was on the screen is gone.
    pub fn note_damage(&mut self, now: Instant) {
        self.want_frame_at(now);
        self.second_frame = Some(now + SECOND_FRAME);
    }

    /// Returns true if a frame is due, and counts it as begun.
    pub fn take_due(&mut self, now: Instant) -> bool {
        let has_come = |at: &mut Instant| *at <= now;
        self.rest_until.is_none_or(|end| end <= now)
            && self.next_frame.take_if(has_come).is_some() | self.second_frame.take_if(has_come).is_some()
    }

    /// The window rests for as long as the frame took, so that a slow driver leaves the host half of its thread.
    pub fn note_frame(&mut self, start: Instant, end: Instant) {
        self.rest_until = Some(end + (end - start).min(SECOND_FRAME));
    }

    pub fn note_failure(&mut self, now: Instant) {
        self.want_frame_at(now);
        self.rest_until = Some(now + RETRY);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the milliseconds at which frames begin in the first second, with a tick every ten.
    fn frames(mut schedule: Schedule, start: Instant) -> Vec<u64> {
        (0..1000).step_by(10).filter(|&ms| schedule.take_due(start + Duration::from_millis(ms))).collect()
    }

    #[test]
    fn an_idle_window_does_not_paint_and_an_uncovered_one_paints_twice() {
        let (mut schedule, start) = (Schedule::default(), Instant::now());
        assert!(frames(Schedule::default(), start).is_empty());
        schedule.note_damage(start);
        assert_eq!(frames(schedule, start), [0, 250]);
    }

    #[test]
    fn a_frame_that_is_wanted_during_a_rest_comes_after_it() {
        let (mut schedule, start) = (Schedule::default(), Instant::now());
        schedule.note_frame(start, start + Duration::from_millis(40));
        schedule.want_frame_at(start);
        assert_eq!(frames(schedule, start), [80]);
    }

    #[test]
    fn a_frame_that_failed_is_tried_again_unasked() {
        let (mut schedule, start) = (Schedule::default(), Instant::now());
        schedule.note_failure(start);
        assert_eq!(frames(schedule, start), [500]);
    }
}
