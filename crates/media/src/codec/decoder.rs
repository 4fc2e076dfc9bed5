//! What every codec does.

use crate::FileError;
use crate::track::{Block, TrackFormat};

pub trait Codec {
    /// Replaces the contents of `block`, which has a `Vec` for each channel.
    fn decode(&mut self, packet: &[u8], block: &mut Block) -> Result<(), FileError>;

    /// Returns true if an encoder may have added frames at either end.
    fn pads(&self) -> bool {
        true
    }

    /// Returns a packet's frames, if it states them and can be decoded without those before it.
    fn frames_in(&self, _packet: &[u8]) -> Option<u64> {
        None
    }

    /// Returns another decoder for such packets.
    fn twin(&self) -> Option<Box<dyn Codec + Send>> {
        None
    }
}

pub type Opened = Result<(Box<dyn Codec>, TrackFormat), FileError>;

pub fn deinterleave(samples: &[f32], gain: f32, block: &mut Block) {
    // With the stride known, the compiler vectorises the commonest case.
    if block.len() == 2 {
        for (number, channel) in block.iter_mut().enumerate() {
            channel.clear();
            channel.extend(samples.as_chunks::<2>().0.iter().map(|frame| frame[number & 1] * gain));
        }
        return;
    }
    let channels = block.len();
    for (number, channel) in block.iter_mut().enumerate() {
        channel.clear();
        channel.extend(samples.chunks_exact(channels).map(|frame| frame[number] * gain));
    }
}
