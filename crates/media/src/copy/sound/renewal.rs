//! A track's new packets, and what its container must say of them.

use crate::codec::CodecSetup;
use crate::copy::{CopyError, Overload};
use crate::io::source::Source;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::Path;

#[derive(Clone, Copy)]
pub struct NewPacket {
    pub bytes: u32,
    pub frames: u32,
}

#[derive(Default)]
pub struct NewPart {
    /// Its places in [`Renewal::packets`] and [`Renewal::old_frames`].
    pub packets: Range<usize>,
    pub old_packets: Range<usize>,
    /// What the encoder says that a decoder needs.
    pub setup: Option<CodecSetup>,
    pub md5: [u8; 16],
    /// The frames at the end of the new packets that are not to be played.
    pub padding_frames: u64,
}

#[derive(Default)]
pub struct Renewal {
    pub packets: Vec<NewPacket>,
    pub old_frames: Vec<u32>,
    pub old_bytes: u64,
    pub rate_hz: u32,
    pub parts: Vec<NewPart>,
    pub header_gain_db: f64,
    pub overload: Option<Overload>,
    /// The packets' bytes wait in a file with no name, first to be written and then to be read.
    pub(super) writer: Option<BufWriter<File>>,
    pub(super) reader: Option<Source>,
    pub(super) taken: usize,
}

impl Renewal {
    pub fn in_folder(folder: &Path) -> io::Result<Self> {
        Ok(Self {
            writer: Some(BufWriter::with_capacity(64 << 10, tempfile::tempfile_in(folder)?)),
            ..Self::default()
        })
    }

    pub fn push(&mut self, bytes: &[u8], frames: u32) -> io::Result<()> {
        self.packets.push(NewPacket { bytes: bytes.len() as u32, frames });
        self.writer.iter_mut().try_for_each(|writer| writer.write_all(bytes))
    }

    /// Ends a part with the packets that have come since the one before.
    pub fn end_part(&mut self, part: NewPart) {
        let (start, old_start) =
            self.parts.last().map_or((0, 0), |last| (last.packets.end, last.old_packets.end));
        self.parts.push(NewPart {
            packets: start..self.packets.len(),
            old_packets: old_start..self.old_frames.len(),
            ..part
        });
    }

    /// Returns the number of the packet that [`Self::take`] gives next.
    pub fn taken(&self) -> usize {
        self.taken
    }

    pub fn take(&mut self) -> Result<(Vec<u8>, u32), CopyError> {
        if let Some(writer) = self.writer.take() {
            self.reader = Some(Source::file(writer.into_inner().map_err(io::IntoInnerError::into_error)?)?);
        }
        let (packet, reader) =
            self.packets.get(self.taken).zip(self.reader.as_mut()).ok_or_else(CopyError::input_changed)?;
        self.taken += 1;
        Ok((reader.consume(packet.bytes.into())?.to_vec(), packet.frames))
    }

    /// Returns the sizes of these packets. With no renewal each is 1, which gives a table that any two files can share.
    pub fn sizes(renewal: Option<&Self>, packets: Range<usize>) -> impl Iterator<Item = u32> + Clone {
        packets.map(move |number| {
            renewal.and_then(|renewal| renewal.packets.get(number)).map_or(1, |packet| packet.bytes)
        })
    }
}
