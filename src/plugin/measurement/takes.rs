//! The other end of the ring: the current measurement, and those before it.

use super::take::Take;
use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::event::Event;
use crate::plugin::shared::generation::Generation;
use parking_lot::{Mutex, MutexGuard};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// A take shorter than this, as after a double click on Reset, does not push a longer one out of Undo.
const TRIVIAL_S: f64 = 3.0;

/// So many ended takes wait for their reports.
const MAX_UNREPORTED: usize = 256;

pub struct SharedTakes(Mutex<Takes>);

impl SharedTakes {
    pub fn new(ring: rtrb::Consumer<Event>, controls: &Arc<Controls>) -> Self {
        Self(Mutex::new(Takes {
            ring,
            controls: controls.clone(),
            reading: Generation::default(),
            current: Take::default(),
            previous: None,
            unreported: Vec::new(),
            reset_was_automatic: false,
        }))
    }

    /// With all that the audio thread has told so far.
    pub fn lock(&self) -> MutexGuard<'_, Takes> {
        let mut takes = self.0.lock();
        takes.drain();
        takes
    }

    /// As they stand, unless another thread is at work on them.
    pub fn try_lock(&self) -> Option<MutexGuard<'_, Takes>> {
        self.0.try_lock()
    }
}

pub struct Takes {
    ring: rtrb::Consumer<Event>,
    controls: Arc<Controls>,
    /// The generation of the events now being read.
    reading: Generation,
    pub current: Take,
    /// What Undo brings back.
    previous: Option<Take>,
    /// Kept only until their reports are made.
    unreported: Vec<Take>,
    reset_was_automatic: bool,
}

impl Takes {
    fn drain(&mut self) {
        // Read first: whatever was told before this reset is then in the ring already.
        let latest = self.controls.generation();
        for _ in 0..self.ring.slots() {
            let Ok(event) = self.ring.pop() else { break };
            if let Event::Begin { generation, automatic } = event {
                self.move_on(generation);
                self.reading = generation;
                self.reset_was_automatic = automatic;
            }
            if self.reading == self.current.generation {
                self.current.apply(&event);
            }
        }
        let lost_slices = self.controls.lost_slices.swap(0, Relaxed);
        self.current.lost_slices = self.current.lost_slices.saturating_add(lost_slices);
        self.move_on(latest);
    }

    /// Gives `report` each take whose report is due, from the oldest.
    pub fn for_each_due(&mut self, mut report: impl FnMut(&mut Take)) {
        let mut unreported = std::mem::take(&mut self.unreported);
        let mut takes: Vec<_> = unreported.iter_mut().chain(&mut self.previous).collect();
        takes.push(&mut self.current);
        takes.sort_by_key(|take| take.generation);
        for take in takes {
            if std::mem::take(&mut take.report_is_due) {
                report(take);
            }
        }
    }

    /// The length of what Undo would bring back.
    pub fn undo_s(&self) -> Option<f64> {
        self.previous.as_ref().map(Take::duration_s)
    }

    pub fn undo(&mut self) {
        let Some(mut take) = self.previous.take() else { return };
        let is_measuring = self.controls.levels.measuring.load(Relaxed);
        if self.reset_was_automatic {
            // What is playing now is not the rest of that programme.
            self.controls.set_paused(self.controls.is_paused() || is_measuring);
        } else if !take.is_by_position() {
            take.left_out_s += self.current.duration_s();
        }
        take.generation = self.controls.resume(take.cue());
        self.current = take;
    }

    /// Goes on from a saved take. The one that it replaces can be brought back with Undo.
    pub fn restore(&mut self, mut take: Take) {
        take.generation = self.controls.resume(take.cue());
        let old = std::mem::replace(&mut self.current, take);
        self.retire(old);
    }

    fn move_on(&mut self, generation: Generation) {
        if generation > self.current.generation {
            self.reset_was_automatic = false;
            let old = std::mem::replace(&mut self.current, Take { generation, ..Take::default() });
            self.retire(old);
        }
    }

    /// Keeps a take that has ended for Undo, if it is worth that.
    fn retire(&mut self, take: Take) {
        let is_worth_undo =
            take.has_sound() && take.duration_s() > self.undo_s().unwrap_or(0.0).min(TRIVIAL_S);
        let dropped = if is_worth_undo { self.previous.replace(take) } else { Some(take) };
        if let Some(take) = dropped.filter(|take| take.report_is_due) {
            if self.unreported.len() == MAX_UNREPORTED {
                self.unreported.remove(0);
            }
            self.unreported.push(take);
        }
    }
}
