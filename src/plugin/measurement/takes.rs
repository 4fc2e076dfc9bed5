//! The other end of the ring: the measurement, and the one before it.

use super::take::Take;
use crate::plugin::shared::controls::{Controls, Generation};
use crate::plugin::shared::event::Event;
use std::sync::atomic::Ordering::Relaxed;

/// A take shorter than this, as after a double click on Reset, does not push a longer one out of Undo.
const TRIVIAL_S: f64 = 3.0;

pub struct Takes {
    ring: rtrb::Consumer<Event>,
    /// The generation of the take, and that of the events now being read.
    generation: Generation,
    reading: Generation,
    pub take: Take,
    undo: Option<(Take, f64)>,
    reset_was_automatic: bool,
}

impl Takes {
    pub fn new(ring: rtrb::Consumer<Event>) -> Self {
        Self {
            ring,
            generation: Generation::default(),
            reading: Generation::default(),
            take: Take::default(),
            undo: None,
            reset_was_automatic: false,
        }
    }

    pub fn generation(&self) -> Generation {
        self.generation
    }

    /// Takes in all that the audio thread has told. `ended` sees each take that a reset ends.
    pub fn drain(&mut self, controls: &Controls, mut ended: impl FnMut(&mut Take)) {
        // Read first: whatever was told before this reset is then in the ring already.
        let latest = controls.generation();
        for _ in 0..self.ring.slots() {
            let Ok(event) = self.ring.pop() else { break };
            if let Event::Begin { generation, automatic } = event {
                self.move_on(generation, &mut ended);
                (self.reading, self.reset_was_automatic) = (generation, automatic);
            }
            if self.reading == self.generation {
                self.take.apply(&event);
            }
        }
        self.take.lost_slices = self.take.lost_slices.saturating_add(controls.lost_slices.swap(0, Relaxed));
        self.move_on(latest, &mut ended);
    }

    /// The length of what Undo would bring back.
    pub fn undo_s(&self) -> Option<f64> {
        self.undo.as_ref().map(|&(_, duration_s)| duration_s)
    }

    pub fn undo(&mut self, controls: &Controls) {
        let Some((mut take, _)) = self.undo.take() else { return };
        let is_measuring = controls.levels.measuring.load(Relaxed);
        if self.reset_was_automatic {
            // What is playing now is not the rest of that programme.
            controls.set_paused(controls.is_paused() || is_measuring);
        } else if !take.setup.is_some_and(|setup| setup.by_position) {
            take.left_out_s += self.take.duration_s();
        }
        self.generation = controls.resume(take.cue());
        self.take = take;
    }

    /// Goes on from a saved take. The one that it replaces can be brought back with Undo.
    pub fn restore(&mut self, take: Take, controls: &Controls) {
        self.generation = controls.resume(take.cue());
        let old = std::mem::replace(&mut self.take, take);
        self.keep_for_undo(old);
    }

    fn move_on(&mut self, generation: Generation, ended: &mut impl FnMut(&mut Take)) {
        if generation > self.generation {
            (self.generation, self.reset_was_automatic) = (generation, false);
            let mut old = std::mem::take(&mut self.take);
            ended(&mut old);
            self.keep_for_undo(old);
        }
    }

    fn keep_for_undo(&mut self, take: Take) {
        let duration_s = take.duration_s();
        let has_sound = take.measurement.channel_peaks.iter().any(|peaks| peaks.sample_peak > 0.0)
            || take.measurement.channel_peaks_are_partial;
        if has_sound && duration_s > self.undo_s().unwrap_or(0.0).min(TRIVIAL_S) {
            self.undo = Some((take, duration_s));
        }
    }
}
