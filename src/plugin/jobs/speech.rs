//! Runs the speech detector on what the audio thread has fed it.

use crate::plugin::audio::taps::{Outlet, SPEECH_PARCELS, SpeechParcel};
use crate::plugin::instance::{Instance, Notice};
use crate::plugin::shared::controls::Generation;
use crate::timeline::dialogue::{Detector, Packet};

pub struct Speech {
    outlet: Outlet<SpeechParcel>,
    detector: Option<Detector>,
    generation: Generation,
}

impl Speech {
    pub fn new(outlet: Outlet<SpeechParcel>) -> Self {
        Self { outlet, detector: None, generation: Generation::default() }
    }

    pub fn open(&mut self) {
        self.outlet.open(SPEECH_PARCELS, (Generation::default(), Packet::END));
    }
}

impl Instance {
    /// Hears up to `most` parcels of those waiting. True if more are.
    pub(in crate::plugin) fn listen(&self, most: usize) -> bool {
        let Speech { outlet, detector, generation } = &mut *self.speech.lock();
        let waiting = outlet.waiting();
        if waiting == 0 {
            return false;
        }
        let detector = match detector.take().map_or_else(Detector::new, Ok) {
            Ok(ready) => detector.insert(ready),
            Err(cause) => {
                self.notify(Notice::Dialogue, Some(cause));
                return false;
            }
        };
        // The slices of these parcels were told before them, so they are in the timeline after this.
        let current = self.session().generation();
        if std::mem::replace(generation, current) != current {
            detector.forget();
        }
        let mut decisions = Vec::new();
        let mut decide = |index, is_speech| decisions.push((index, is_speech));
        let parcels = std::iter::from_fn(|| outlet.next())
            .take(waiting)
            .filter(|&(generation, _)| generation == current);
        parcels.take(most).for_each(|(_, packet)| detector.push(&packet, &mut decide));
        // A guess at the last two seconds, which the next parcels correct.
        detector.push(&Packet::END, &mut decide);
        let mut session = self.session();
        if session.generation() == current {
            decisions.into_iter().for_each(|(index, is_speech)| {
                session.take.measurement.timeline.mark_speech(index, is_speech)
            });
        }
        waiting > most
    }
}
