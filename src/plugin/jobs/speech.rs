//! Runs the speech detector on what the audio thread has fed it.

use super::context::Context;
use crate::plugin::shared::generation::Generation;
use crate::plugin::shared::rings::{Outlet, SPEECH_RING, SpeechParcel};
use loudline_analysis::timeline::dialogue::{Detector, Packet};
use parking_lot::Mutex;
use std::sync::Once;

/// This is two seconds of audio.
const PARCELS_AT_A_TIME: usize = 250;

pub struct SpeechJob {
    context: Context,
    state: Mutex<State>,
    opening: Once,
}

struct State {
    outlet: Outlet<SpeechParcel>,
    detector: Option<Detector>,
    /// The generation of the audio that the detector last heard.
    generation: Generation,
}

impl SpeechJob {
    pub fn new(context: &Context, outlet: Outlet<SpeechParcel>) -> Self {
        let state = State { outlet, detector: None, generation: Generation::default() };
        Self { context: context.clone(), state: Mutex::new(state), opening: Once::new() }
    }

    /// Makes the ring, if the settings call for it.
    pub fn open(&self) {
        if self.context.config.wants_speech() {
            self.opening.call_once(|| self.state.lock().outlet.open(SPEECH_RING));
        }
    }

    /// Searches a little of the waiting audio for speech, unless another thread is doing so. Returns true if
    /// there is more.
    pub fn run_if_free(&self) -> bool {
        self.state.try_lock().is_some_and(|mut state| self.hear(&mut state, PARCELS_AT_A_TIME))
    }

    pub fn catch_up(&self) {
        self.hear(&mut self.state.lock(), usize::MAX);
    }

    fn hear(&self, state: &mut State, most: usize) -> bool {
        let State { outlet, detector, generation } = state;
        let waiting = outlet.waiting();
        if waiting == 0 {
            return false;
        }
        let detector = detector.get_or_insert_with(Detector::new);
        // The slices of these parcels were sent before them, so they are in the takes after this.
        let kept: Vec<_> = self.context.takes.lock().all().map(|take| take.generation).collect();
        let mut decisions = Vec::new();
        for _ in 0..waiting.min(most) {
            let Some((next, packet)) = outlet.next().filter(|(next, _)| kept.contains(next)) else {
                continue;
            };
            if std::mem::replace(generation, next) != next {
                detector.forget();
            }
            detector.push(&packet, &mut |index, speech| decisions.push((next, index, speech)));
        }
        // This decides the last two seconds for now, and the next parcels correct that.
        detector.push(&Packet::END, &mut |index, speech| decisions.push((*generation, index, speech)));
        for take in self.context.takes.lock().all() {
            for &(of, index, speech) in &decisions {
                if of == take.generation {
                    take.measurement.timeline.mark_speech(index, speech);
                }
            }
        }
        waiting > most
    }
}
