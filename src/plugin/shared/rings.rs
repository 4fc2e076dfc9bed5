//! The rings that carry audio to the meters off the audio thread. They are large, so each is made
//! only when it is first wanted, elsewhere, and posted to the audio thread.

use super::generation::Generation;
use crate::meter::Layout;
use crate::timeline::dialogue::{PACKETS_PER_SECOND, Packet};
use rtrb::{Consumer, Producer, RingBuffer};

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
    pub fn ring(&mut self) -> Option<&mut Producer<T>> {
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
    pub frames: usize,
    /// One channel after another.
    pub samples: [f32; PARCEL_SAMPLES],
}

impl AudioParcel {
    pub const BLANK: Self = Self {
        label: Label { generation: Generation(0), rate_hz: 0, layout: Layout::MONO, measuring: false },
        after_loss: false,
        frames: 0,
        samples: [0.0; PARCEL_SAMPLES],
    };

    /// In frames.
    pub fn capacity(&self) -> usize {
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

pub type SpeechParcel = (Generation, Packet);
