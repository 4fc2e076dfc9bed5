//! Sends audio to the meters that run off the audio thread.

use super::patience::Patience;
use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::generation::Generation;
use crate::plugin::shared::rings::{AudioParcel, Label, SPEECH_RING, SpeechParcel, Tap};
use loudline_analysis::timeline::dialogue::SpeechDownmix;
use loudline_engine::meter::Layout;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// The end of a render comes outside any block and cannot wait, so this many slots are left for it.
const RESERVE: usize = 4;

pub struct AudioTap {
    pub patience: Patience,
    tap: Tap<AudioParcel>,
    controls: Arc<Controls>,
    parcel: AudioParcel,
}

impl AudioTap {
    pub fn new(tap: Tap<AudioParcel>, controls: Arc<Controls>) -> Self {
        Self { patience: Patience::default(), tap, controls, parcel: AudioParcel::BLANK }
    }

    /// Says that the next audio does not follow from the last.
    pub fn cut(&mut self) {
        self.flush();
        self.parcel.after_cut = true;
    }

    pub fn process<C: AsRef<[f32]>>(&mut self, label: Label, block: &[C], first_frame: i64, frames: usize) {
        if label != self.parcel.label || first_frame != self.parcel.first_frame + self.parcel.frames as i64 {
            self.flush();
            // An earlier measurement's loss is not this one's.
            self.parcel.after_loss &= self.parcel.label.generation == label.generation;
            self.parcel.label = label;
            self.parcel.first_frame = first_frame;
        }
        let (capacity, mut done) = (self.parcel.capacity(), 0);
        while done < frames {
            let count = (frames - done).min(capacity - self.parcel.frames);
            for (out, channel) in self.parcel.samples.chunks_mut(capacity).zip(block) {
                out[self.parcel.frames..][..count].copy_from_slice(&channel.as_ref()[done..][..count]);
            }
            done += count;
            self.parcel.frames += count;
            if self.parcel.frames == capacity {
                self.flush();
            }
        }
    }

    pub fn flush(&mut self) {
        if self.parcel.frames > 0 {
            if let Some(ring) = self.tap.ring() {
                self.patience.wait_for(|| ring.free_slots() > RESERVE);
            }
            self.parcel.after_loss = self.tap.ring().is_none_or(|ring| !ring.push(self.parcel));
            self.parcel.after_cut = false;
            self.parcel.first_frame += self.parcel.frames as i64;
            self.parcel.frames = 0;
            if self.parcel.after_loss {
                self.controls.tap_overflowed.store(self.parcel.label.generation.0 + 1, Relaxed);
            }
        }
    }
}

pub struct SpeechTap {
    pub patience: Patience,
    tap: Tap<SpeechParcel>,
    feed: SpeechDownmix,
    /// The generation being fed, and the frame that comes next.
    next: Option<(Generation, i64)>,
    is_backed_up: bool,
}

impl SpeechTap {
    pub fn new(tap: Tap<SpeechParcel>) -> Self {
        Self {
            patience: Patience::default(),
            tap,
            feed: SpeechDownmix::new(48_000),
            next: None,
            is_backed_up: false,
        }
    }

    /// This allocates, so it must not run on the audio thread.
    pub fn set_rate(&mut self, rate_hz: u32) {
        self.feed = SpeechDownmix::new(rate_hz);
        self.next = None;
    }

    pub fn process<C: AsRef<[f32]>>(
        &mut self,
        generation: Generation,
        layout: &Layout,
        block: &[C],
        frames: std::ops::Range<i64>,
    ) {
        if self.next != Some((generation, frames.start)) {
            self.flush();
            self.feed.restart(frames.start);
        }
        self.next = Some((generation, frames.end));
        let Some(ring) = self.tap.ring() else { return };
        // After an overflow, scraps would only be misjudged. Wait for room for a good stretch.
        self.is_backed_up &= ring.free_slots() < SPEECH_RING.slots / 8;
        self.feed.process(layout, block, |packet| {
            self.patience.wait_for(|| ring.free_slots() > RESERVE);
            self.is_backed_up = self.is_backed_up || !ring.push((generation, *packet))
        });
    }

    pub fn flush(&mut self) {
        if let (Some((generation, _)), Some(ring), false) = (self.next, self.tap.ring(), self.is_backed_up) {
            self.is_backed_up = !ring.push((generation, self.feed.flush()));
        }
    }
}
