//! Takes a `raw_data_block` apart.

use super::channel_stream::{self, GlobalGain, Windows};
use super::config::high_efficiency;
use super::programme::{self, Element, Kind};
use super::tables::Bands;
use crate::FileError;
use crate::codec::bits::{BitWriter, Bits};
use std::ops::Range;

const SINGLE: usize = 0;
pub const PAIR: usize = 1;
const COUPLING: usize = 2;
pub const LOW_FREQUENCY: usize = 3;
const DATA: usize = 4;
pub const PROGRAMME: usize = 5;
pub const FILL: usize = 6;
pub const END: usize = 7;

/// One element, as a whole frame of mono or stereo.
pub struct Piece {
    pub kind: Kind,
    pub tag: usize,
    pub bytes: Vec<u8>,
    pub gains: [Option<GlobalGain>; 2],
}

/// Where an element of any kind lies.
#[derive(Clone)]
pub struct ElementPlace {
    pub id: usize,
    /// Its bits from after the id, which begin with its tag.
    pub bits: Range<usize>,
}

#[derive(Default)]
pub struct Frame {
    pub pieces: Vec<Piece>,
    pub programme: Option<Vec<Element>>,
    pub places: Vec<ElementPlace>,
}

pub fn corrupt() -> FileError {
    FileError::damaged("an AAC frame is corrupt")
}

impl Frame {
    pub fn read(bits: &mut Bits, bands: &Bands) -> Result<Self, FileError> {
        let mut frame = Self::default();
        loop {
            let id = bits.read(3);
            if bits.has_overrun() {
                return Err(corrupt());
            }
            if id == END {
                bits.align();
                return Ok(frame);
            }
            let (start, tag) = (bits.position, bits.read(4));
            match id {
                SINGLE => frame.pieces.push(piece(Kind::Single, tag, bits, bands).ok_or_else(corrupt)?),
                PAIR => frame.pieces.push(piece(Kind::Pair, tag, bits, bands).ok_or_else(corrupt)?),
                LOW_FREQUENCY => {
                    frame.pieces.push(piece(Kind::LowFrequency, tag, bits, bands).ok_or_else(corrupt)?)
                }
                COUPLING => return Err(FileError::foreign("AAC with coupling channels")),
                DATA => skip_data(bits),
                PROGRAMME => frame.programme = Some(programme::read(bits)),
                _ => skip_fill(tag, bits)?,
            }
            frame.places.push(ElementPlace { id, bits: start..bits.position });
        }
    }
}

fn piece(kind: Kind, tag: usize, bits: &mut Bits, bands: &Bands) -> Option<Piece> {
    let mut out = BitWriter::default();
    out.write(if kind == Kind::Pair { PAIR } else { SINGLE }, 3);
    out.write(0, 4);
    let (mut common, mut gains) = (None, [None, None]);
    if kind == Kind::Pair {
        let start = bits.position;
        if bits.flag() {
            let windows = Windows::read(bits, bands)?;
            let has_mid_side_flags = bits.read(2) == 1;
            bits.skip(if has_mid_side_flags { windows.bands() } else { 0 });
            common = Some(windows);
        }
        out.copy(bits, start..bits.position);
        gains[0] = Some(channel_stream::copy(bits, common.as_ref(), bands, &mut out)?);
    }
    gains[1] = Some(channel_stream::copy(bits, common.as_ref(), bands, &mut out)?);
    out.write(END, 3);
    Some(Piece { kind, tag, bytes: out.finish(), gains })
}

fn skip_data(bits: &mut Bits) {
    let is_aligned = bits.flag();
    let mut bytes = bits.read(8);
    if bytes == 255 {
        bytes += bits.read(8);
    }
    if is_aligned {
        bits.align();
    }
    bits.skip(8 * bytes);
}

fn skip_fill(count: usize, bits: &mut Bits) -> Result<(), FileError> {
    let bytes = if count == 15 { 14 + bits.read(8) } else { count };
    // HE-AAC need not be declared in the header. These are its kinds of filling.
    if bytes > 0 && matches!(bits.peek() >> 28, 13 | 14) {
        return Err(high_efficiency());
    }
    bits.skip(8 * bytes);
    Ok(())
}
