//! Interleaved samples, straight to planar floats.

use super::decoder::{Codec, Opened};
use crate::FileError;
use crate::io::bytes::Endian;
use crate::track::{Block, TrackFormat};
use fearless_simd::{Level, dispatch};

/// A packet that is small enough for its bytes and its floats to stay in the cache.
pub const PACKET_BYTES: u64 = 96 << 10;

/// D-10 always stores eight channels, of four bytes each (SMPTE ST 331).
pub const AES3_FRAME_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    Unsigned8,
    /// Each sample has this many bytes, with its value in the top bits.
    Signed(usize, Endian),
    Float(usize, Endian),
    /// Cool Edit's floats, whose full scale is that of an integer of this many bits.
    ScaledFloat(i32),
    /// ALSA's 24 bits, in the low bytes of four.
    Low24,
    ALaw,
    MuLaw,
}

impl Coding {
    pub fn width(self) -> Result<usize, FileError> {
        match self {
            Self::Unsigned8 | Self::ALaw | Self::MuLaw => Ok(1),
            Self::ScaledFloat(_) | Self::Low24 => Ok(4),
            Self::Signed(width @ (1..=4 | 8), _) | Self::Float(width @ (4 | 8), _) => Ok(width),
            Self::Signed(width, _) | Self::Float(width, _) => {
                Err(FileError::unsupported(format!("PCM with samples of {width} bytes cannot be decoded")))
            }
        }
    }

    pub fn frame_bytes(self, format: &TrackFormat) -> Result<u64, FileError> {
        Ok((self.width()? * format.channels()) as u64)
    }
}

struct Pcm {
    coding: Coding,
    frame_bytes: usize,
    level: Level,
}

pub fn open(coding: Coding, format: &TrackFormat) -> Opened {
    let frame_bytes = coding.frame_bytes(format)? as usize;
    Ok((Box::new(Pcm { coding, frame_bytes, level: Level::new() }), format.clone()))
}

impl Codec for Pcm {
    fn decode(&mut self, packet: &[u8], block: &mut Block) -> Result<(), FileError> {
        let frames = packet.len() / self.frame_bytes;
        block.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
        dispatch!(self.level, _ => convert(self.coding, &packet[..frames * self.frame_bytes], block));
        Ok(())
    }

    fn pads(&self) -> bool {
        false
    }
}

#[inline(always)]
fn convert(coding: Coding, bytes: &[u8], block: &mut Block) {
    use Endian::{Big, Little};
    let scaled = |top_aligned: i32| top_aligned as f32 * (1.0 / 2_147_483_648.0);
    let from_le = |bytes: [u8; 4]| scaled(i32::from_le_bytes(bytes));
    match coding {
        Coding::Unsigned8 => split(bytes, block, |[a]| from_le([0, 0, 0, a ^ 0x80])),
        Coding::Signed(2, Little) => {
            split(bytes, block, |pair| scaled(i32::from(i16::from_le_bytes(pair)) << 16))
        }
        Coding::Signed(2, Big) => split(bytes, block, |[a, b]| from_le([0, 0, b, a])),
        Coding::Signed(3, Little) => split(bytes, block, |[a, b, c]| from_le([0, a, b, c])),
        Coding::Signed(3, Big) => split(bytes, block, |[a, b, c]| from_le([0, c, b, a])),
        Coding::Signed(4, Little) => split(bytes, block, from_le),
        Coding::Signed(4, Big) => split(bytes, block, |word| scaled(i32::from_be_bytes(word))),
        Coding::Signed(8, Little) => {
            split(bytes, block, |word| scaled((i64::from_le_bytes(word) >> 32) as i32))
        }
        Coding::Signed(8, Big) => split(bytes, block, |word| scaled((i64::from_be_bytes(word) >> 32) as i32)),
        Coding::Signed(..) => split(bytes, block, |[a]| from_le([0, 0, 0, a])),
        Coding::Float(4, Little) => split(bytes, block, f32::from_le_bytes),
        Coding::Float(4, Big) => split(bytes, block, f32::from_be_bytes),
        Coding::Float(_, Little) => split(bytes, block, |word| f64::from_le_bytes(word) as f32),
        Coding::Float(_, Big) => split(bytes, block, |word| f64::from_be_bytes(word) as f32),
        Coding::ScaledFloat(bits) => {
            let scale = 2_f32.powi(1 - bits);
            split(bytes, block, |word| scale * f32::from_le_bytes(word))
        }
        Coding::Low24 => split(bytes, block, |[a, b, c, _]| from_le([0, a, b, c])),
        Coding::ALaw => split(bytes, block, |[a]| scaled(a_law(a) << 16)),
        Coding::MuLaw => split(bytes, block, |[a]| scaled(mu_law(a) << 16)),
    }
}

#[inline(always)]
fn split<const WIDTH: usize>(bytes: &[u8], block: &mut Block, value: impl Fn([u8; WIDTH]) -> f32) {
    let (samples, _) = bytes.as_chunks::<WIDTH>();
    // With the stride known, the compiler vectorises the commonest case.
    if let [left, right] = &mut block[..] {
        for ((left, right), &[a, b]) in left.iter_mut().zip(right).zip(samples.as_chunks().0) {
            *left = value(a);
            *right = value(b);
        }
        return;
    }
    let channels = block.len();
    for (number, channel) in block.iter_mut().enumerate() {
        channel
            .iter_mut()
            .zip(samples.chunks_exact(channels))
            .for_each(|(out, frame)| *out = value(frame[number]));
    }
}

/// Expands A-law to 16 bits, by ITU-T G.711.
fn a_law(byte: u8) -> i32 {
    let byte = i32::from(byte ^ 0x55);
    let (segment, step) = (byte >> 4 & 7, (byte & 15) * 16 + 8);
    let magnitude = if segment == 0 { step } else { (step + 256) << (segment - 1) };
    if byte & 0x80 == 0 { -magnitude } else { magnitude }
}

fn mu_law(byte: u8) -> i32 {
    const BIAS: i32 = 132;
    let byte = i32::from(!byte);
    let magnitude = (((byte & 15) * 8 + BIAS) << (byte >> 4 & 7)) - BIAS;
    if byte & 0x80 == 0 { magnitude } else { -magnitude }
}
