//! The rings that carry audio to the meters off the audio thread. They are large, so each is made
//! only when it is first wanted, elsewhere, and posted to the audio thread.

use super::backlog::{self, Consumer, Producer, Size};
use super::generation::Generation;
use loudline_analysis::timeline::dialogue::{PACKETS_PER_SECOND, Packet};
use loudline_engine::meter::Layout;

const PARCEL_SAMPLES: usize = 512;

/// Holds ten seconds of stereo at 48 kHz, of which one is resident.
pub const AUDIO_RING: Size = Size { slots: 2048, resident_slots: 200 };

/// Holds a ten-minute bounce and a little more, of which four seconds are resident.
pub const SPEECH_RING: Size =
    Size { slots: 630 * PACKETS_PER_SECOND, resident_slots: 4 * PACKETS_PER_SECOND };

pub struct Tap<T> {
    post: rtrb::Consumer<Producer<T>>,
    ring: Option<Producer<T>>,
}

pub struct Outlet<T> {
    post: rtrb::Producer<Producer<T>>,
    ring: Option<Consumer<T>>,
}

pub fn connection<T>() -> (Tap<T>, Outlet<T>) {
    let (sender, receiver) = rtrb::RingBuffer::new(1);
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

impl<T: Copy + Send> Outlet<T> {
    /// Without the memory for a ring, the meters behind it miss their audio and say so.
    pub fn open(&mut self, size: Size) {
        if self.ring.is_none()
            && let Ok((producer, consumer)) = backlog::queue(size)
        {
            self.ring = self.post.push(producer).is_ok().then_some(consumer);
        }
    }

    pub fn waiting(&self) -> usize {
        self.ring.as_ref().map_or(0, Consumer::waiting)
    }

    pub fn next(&mut self) -> Option<T> {
        self.ring.as_mut()?.pop()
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
    /// The audio does not follow from that before it, as at a loop's end.
    pub after_cut: bool,
    /// Where the audio lies in the measurement, while that gathers.
    pub first_frame: i64,
    pub frames: usize,
    /// The samples lie one channel after another.
    pub samples: [f32; PARCEL_SAMPLES],
}

impl AudioParcel {
    pub const BLANK: Self = Self {
        label: Label { generation: Generation(0), rate_hz: 0, layout: Layout::MONO, measuring: false },
        after_loss: false,
        after_cut: false,
        first_frame: 0,
        frames: 0,
        samples: [0.0; PARCEL_SAMPLES],
    };

    /// Returns how many frames a parcel can hold.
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
