//! The fields that follow from a file's other bytes.

use crate::FileError;
use crate::container::matroska::ebml;
use crate::copy::sound::Renewal;
use crate::io::source::Source;
use crc::{CRC_16_ARC, CRC_32_ISO_HDLC, Crc};
use std::ops::Range;

/// Returns a table's bytes. With no renewal it leaves out all that the new sound would bear on.
pub type WriteTable = Box<dyn Fn(Option<&Renewal>) -> Vec<u8>>;

/// Bytes that describe a changed track's packets.
pub struct Table {
    pub place: Range<u64>,
    /// The track's place in the scope.
    pub track: usize,
    pub write: WriteTable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Unsigned,
    Signed,
    /// The top bit of its four bytes is a flag, which is set.
    Flagged,
    /// Matroska's two kinds of number can take more bytes.
    EbmlSize,
    EbmlUnsigned,
}

/// A size or an offset: a big-endian number that is the distance between two places.
pub struct Pointer {
    pub place: Range<u64>,
    pub form: Form,
    pub from: u64,
    pub to: u64,
}

impl Pointer {
    /// Returns `None` if the field cannot hold it.
    pub fn bytes_for(&self, distance: u64) -> Option<Vec<u8>> {
        let width = (self.place.end - self.place.start) as usize;
        let needed_bytes = (u64::BITS - distance.leading_zeros()).div_ceil(8) as usize;
        match self.form {
            Form::Unsigned => (needed_bytes <= width).then(|| distance.to_be_bytes()[8 - width..].to_vec()),
            Form::Signed => Some(i32::try_from(distance.cast_signed()).ok()?.to_be_bytes().to_vec()),
            Form::Flagged => Some((i32::try_from(distance).ok()? | i32::MIN).to_be_bytes().to_vec()),
            Form::EbmlSize => Some(ebml::size_bytes(distance, width)),
            Form::EbmlUnsigned => Some(distance.to_be_bytes()[8 - width.max(needed_bytes)..].to_vec()),
        }
    }
}

#[derive(Clone, Copy)]
pub enum ChecksumKind {
    Matroska,
    Lame,
}

pub struct Checksum {
    pub start: u64,
    pub kind: ChecksumKind,
    pub over: Range<u64>,
}

impl Checksum {
    pub fn place(&self) -> Range<u64> {
        match self.kind {
            ChecksumKind::Matroska => self.start..self.start + 4,
            ChecksumKind::Lame => self.start..self.start + 2,
        }
    }
}

impl ChecksumKind {
    pub fn of(self, source: &mut Source, over: Range<u64>) -> Result<Vec<u8>, FileError> {
        static MATROSKA: Crc<u32, crc::Table<16>> = Crc::<u32, crc::Table<16>>::new(&CRC_32_ISO_HDLC);
        static LAME: Crc<u16, crc::Table<16>> = Crc::<u16, crc::Table<16>>::new(&CRC_16_ARC);
        let (mut long, mut short) = (MATROSKA.digest(), LAME.digest());
        source.go_to(over.start)?;
        while let bytes @ [_, ..] =
            source.consume(over.end.saturating_sub(source.position()).min(256 << 10))?
        {
            match self {
                Self::Matroska => long.update(bytes),
                Self::Lame => short.update(bytes),
            }
        }
        Ok(match self {
            Self::Matroska => long.finalize().to_le_bytes().to_vec(),
            Self::Lame => short.finalize().to_be_bytes().to_vec(),
        })
    }
}
