//! Sends the readings with the audio, for a host that keeps its own copy of them.
//!
//! Hosts can take each one for an edit, so they go seldom. Bitwig always does, and gets none.

use crate::host::parameters::HostParameter;
use crate::host::plugin::Plugin;
use crate::plugin::readings::{FIGURES, MOVING_LEVELS, worth_telling};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use vst3::ComRef;
use vst3::Steinberg::Vst::{IParamValueQueueTrait, IParameterChanges, IParameterChangesTrait};

/// While audio is measured, the figures and the levels go this often.
const PERIOD_S: f64 = 5.0;

#[derive(Default)]
pub struct ReadingSender {
    pub is_off: AtomicBool,
    frames_in_period: AtomicU64,
    /// The host has been sent a momentary and a short-term level, which would stand there after a stop.
    has_sent_levels: AtomicBool,
}

impl ReadingSender {
    pub fn send(&self, plugin: &Plugin, frames: u64, is_offline: bool, changes: ComRef<IParameterChanges>) {
        if self.is_off.load(Relaxed) {
            return;
        }
        let send = |reading: &HostParameter, value: f64| {
            // SAFETY: the host's list is alive during the block, and gives a queue that is null or alive too.
            unsafe {
                if let Some(queue) = ComRef::from_raw(changes.addParameterData(&reading.id, &mut 0)) {
                    queue.addPoint(0, value, &mut 0);
                }
            }
        };
        let parameters = &plugin.instance().parameters;
        let levels = HostParameter::readings_among(parameters, MOVING_LEVELS);
        let is_measuring = plugin.instance().controls.levels.measuring.load(Relaxed);
        // A render ends without a word, so a script gets each figure as soon as there is one.
        let mut due = worth_telling(is_measuring && !is_offline);
        if is_measuring && self.ends_period(frames, plugin.rate_hz()) {
            due |= FIGURES;
            levels.for_each(|level| send(&level, level.value()));
            self.has_sent_levels.store(true, Relaxed);
        } else if !is_measuring && self.has_sent_levels.swap(false, Relaxed) {
            levels.for_each(|level| send(&level, level.default_value()));
        }
        HostParameter::readings_among(parameters, parameters.readings.take_changes(due))
            .for_each(|reading| send(&reading, reading.value()));
    }

    fn ends_period(&self, frames: u64, rate_hz: f64) -> bool {
        let so_far = self.frames_in_period.load(Relaxed) + frames;
        let has_ended = so_far as f64 >= PERIOD_S * rate_hz;
        self.frames_in_period.store(if has_ended { 0 } else { so_far }, Relaxed);
        has_ended
    }
}
