//! Where the samples of a plain WAV or AIFF lie, and what a copy must know to change only them.

use crate::codec::pcm::Coding;
use crate::io::bytes::Endian;
use std::ops::Range;

#[derive(Clone)]
pub struct PcmPlace {
    pub start: u64,
    pub coding: Coding,
    pub channels: usize,
    /// A sample can have fewer valid bits than its bytes hold.
    pub valid_bits: u32,
    pub wav: Option<WavPlaces>,
}

#[derive(Clone)]
pub struct WavPlaces {
    pub endian: Endian,
    /// Where the RIFF begins, after any tag.
    pub origin: u64,
    /// The header does not say how long the audio is.
    pub is_size_open: bool,
    /// The bodies of these chunks.
    pub bext: Option<Range<u64>>,
    pub ds64: Option<Range<u64>>,
}

impl PcmPlace {
    pub fn is_float(&self) -> bool {
        matches!(self.coding, Coding::Float(..))
    }

    /// Returns `None` for companded samples, which a gain would spoil, and for forms that few programs read.
    pub fn new(start: u64, coding: Coding, channels: usize, stated_bits: u64) -> Option<Self> {
        let bits = 8 * coding.width().ok().filter(|_| {
            !matches!(coding, Coding::ALaw | Coding::MuLaw | Coding::ScaledFloat(_) | Coding::Low24)
        })? as u64;
        let valid_bits = if (2..bits).contains(&stated_bits) { stated_bits } else { bits } as u32;
        Some(Self { start, coding, channels, valid_bits, wav: None })
    }
}
