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
