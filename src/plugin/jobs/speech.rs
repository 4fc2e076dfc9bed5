//! Runs the speech detector on what the audio thread has fed it.

use super::context::Context;
use crate::plugin::shared::generation::Generation;
use crate::plugin::shared::notices::Notice;
use crate::plugin::shared::rings::{Outlet, SPEECH_PARCELS, SpeechParcel};
use crate::timeline::dialogue::{Detector, Packet};
use parking_lot::Mutex;

pub struct Speech {
    context: Context,
    state: Mutex<State>,
}

struct State {
    outlet: Outlet<SpeechParcel>,
    detector: Option<Detector>,
    /// That of the audio which the detector last heard.
    generation: Generation,
}

impl Speech {
    pub fn new(context: &Context, outlet: Outlet<SpeechParcel>) -> Self {
        let state = State { outlet, detector: None, generation: Generation::default() };
        Self { context: context.clone(), state: Mutex::new(state) }
    }

    /// Makes the ring, if the settings call for it.
    pub fn open(&self) {
        if self.context.config.wants_speech() {
            self.state.lock().outlet.open(SPEECH_PARCELS, (Generation::default(), Packet::END));
        }
    }

    /// Hears up to `most` parcels of those waiting. True if more are.
    pub fn run(&self, most: usize) -> bool {
        let State { outlet, detector, generation } = &mut *self.state.lock();
        let waiting = outlet.waiting();
        if waiting == 0 {
            return false;
        }
        let detector = match detector.take().map_or_else(Detector::new, Ok) {
            Ok(ready) => detector.insert(ready),
            Err(cause) => {
                self.context.notices.post(Notice::Dialogue, Some(cause));
                return false;
            }
        };
        // The slices of these parcels were told before them, so they are in the timeline after this.
        let current = self.context.takes.lock().current.generation;
        if std::mem::replace(generation, current) != current {
            detector.forget();
        }
        let mut decisions = Vec::new();
        let mut decide = |index, is_speech| decisions.push((index, is_speech));
        for _ in 0..waiting.min(most) {
            if let Some((_, packet)) = outlet.next().filter(|&(generation, _)| generation == current) {
                detector.push(&packet, &mut decide);
            }
        }
        // A guess at the last two seconds, which the next parcels correct.
        detector.push(&Packet::END, &mut decide);
        let mut takes = self.context.takes.lock();
        if takes.current.generation == current {
            for (index, is_speech) in decisions {
                takes.current.measurement.timeline.mark_speech(index, is_speech);
            }
        }
        waiting > most
    }
}
