//! Audio on its way to the meters that run off the audio thread. Their rings are large, so each
//! is made only when it is first wanted, elsewhere, and posted to the audio thread.

use crate::meter::Layout;
use crate::plugin::shared::controls::{Controls, Generation};
use crate::timeline::dialogue::{Feed, PACKETS_PER_SECOND, Packet};
use rtrb::{Consumer, Producer, RingBuffer};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const PARCEL_SAMPLES: usize = 512;

/// Ten seconds of stereo at 48 kHz.
pub const AUDIO_PARCELS: usize = 2048;

/// A ten-minute bounce, and a little more.
pub const SPEECH_PARCELS: usize = 630 * PACKETS_PER_SECOND;

pub struct Tap<T> {
    post: Consumer<Producer<T>>,
    ring: Option<Producer<T>>,
}

pub struct Outlet<T> {
    post: Producer<Producer<T>>,
    ring: Option<Consumer<T>>,
}

pub fn connection<T>() -> (Tap<T>, Outlet<T>) {
    let (sender, receiver) = RingBuffer::new(1);
    (Tap { post: receiver, ring: None }, Outlet { post: sender, ring: None })
}

impl<T> Tap<T> {
    fn ring(&mut self) -> Option<&mut Producer<T>> {
        if self.ring.is_none() {
            self.ring = self.post.pop().ok();
        }
        self.ring.as_mut()
    }
}

impl<T: Copy> Outlet<T> {
    pub fn open(&mut self, capacity: usize, blank: T) {
        if self.ring.is_none() {
            let (mut producer, mut consumer) = RingBuffer::new(capacity);
            // Touching every page now spares the audio thread the faults.
            while producer.push(blank).is_ok() {}
            while consumer.pop().is_ok() {}
            self.ring = self.post.push(producer).is_ok().then_some(consumer);
        }
    }

    pub fn waiting(&self) -> usize {
        self.ring.as_ref().map_or(0, Consumer::slots)
    }

    pub fn next(&mut self) -> Option<T> {
        self.ring.as_mut()?.pop().ok()
    }
}

/// What a parcel's audio is.
#[derive(Clone, Copy, PartialEq)]
pub struct Label {
    pub generation: Generation,
    pub rate_hz: u32,
    pub layout: Layout,
    pub measuring: bool,
}

#[derive(Clone, Copy)]
pub struct AudioParcel {
    pub label: Label,
    /// Audio before this found the ring full.
    pub after_loss: bool,
    frames: usize,
    samples: [f32; PARCEL_SAMPLES],
}

impl AudioParcel {
    pub const BLANK: Self = Self {
        label: Label { generation: Generation(0), rate_hz: 0, layout: Layout::MONO, measuring: false },
        after_loss: false,
        frames: 0,
        samples: [0.0; PARCEL_SAMPLES],
    };

    fn capacity(&self) -> usize {
        PARCEL_SAMPLES / self.label.layout.channels().len()
    }

    pub fn channels(&self) -> Vec<&[f32]> {
        self.samples
            .chunks(self.capacity())
            .take(self.label.layout.channels().len())
            .map(|channel| &channel[..self.frames])
            .collect()
    }
}

pub struct AudioTap {
    tap: Tap<AudioParcel>,
    controls: Arc<Controls>,
    parcel: AudioParcel,
}

impl AudioTap {
    pub fn new(tap: Tap<AudioParcel>, controls: Arc<Controls>) -> Self {
        Self { tap, controls, parcel: AudioParcel::BLANK }
    }

    pub fn process<C: AsRef<[f32]>>(&mut self, label: Label, block: &[C], frames: usize) {
        if label != self.parcel.label {
            self.flush();
            self.parcel.label = label;
        }
        let (capacity, mut done) = (self.parcel.capacity(), 0);
        while done < frames {
            let count = (frames - done).min(capacity - self.parcel.frames);
            for (out, channel) in self.parcel.samples.chunks_mut(capacity).zip(block) {
                out[self.parcel.frames..][..count].copy_from_slice(&channel.as_ref()[done..][..count]);
            }
            (done, self.parcel.frames) = (done + count, self.parcel.frames + count);
            if self.parcel.frames == capacity {
                self.flush();
            }
        }
    }

    pub fn flush(&mut self) {
        if self.parcel.frames > 0 {
            self.parcel.after_loss = self.tap.ring().is_none_or(|ring| ring.push(self.parcel).is_err());
            self.parcel.frames = 0;
            if self.parcel.after_loss {
                self.controls.tap_overflowed.store(self.parcel.label.generation.0 + 1, Relaxed);
            }
        }
    }
}

pub type SpeechParcel = (Generation, Packet);

pub struct SpeechTap {
    tap: Tap<SpeechParcel>,
    feed: Feed,
    /// The generation being fed, and the frame that comes next.
    next: Option<(Generation, i64)>,
    is_backed_up: bool,
}

impl SpeechTap {
    pub fn new(tap: Tap<SpeechParcel>) -> Self {
        Self { tap, feed: Feed::new(48_000), next: None, is_backed_up: false }
    }

    /// Allocates.
    pub fn set_rate(&mut self, rate_hz: u32) {
        (self.feed, self.next) = (Feed::new(rate_hz), None);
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
        self.is_backed_up &= ring.slots() < SPEECH_PARCELS / 8;
        self.feed.process(layout, block, |packet| {
            self.is_backed_up = self.is_backed_up || ring.push((generation, *packet)).is_err()
        });
    }

    pub fn flush(&mut self) {
        if let (Some((generation, _)), Some(ring), false) = (self.next, self.tap.ring(), self.is_backed_up) {
            self.is_backed_up = ring.push((generation, self.feed.flush())).is_err();
        }
    }
}
