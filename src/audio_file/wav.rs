//! The chunks of RIFF, RIFX, RF64, BW64 and Wave64.

use super::bext::StoredLoudness;
use super::bytes::Endian;
use super::source::Source;
use super::{FileError, Opened, wav_format};
use std::collections::BTreeMap;

/// A chunk's id begins its header, and its size ends it.
#[derive(Clone, Copy)]
struct Framing {
    endian: Endian,
    header_bytes: usize,
    size_bytes: usize,
    alignment: u64,
}

const RIFF: Framing = Framing { endian: Endian::Little, header_bytes: 8, size_bytes: 4, alignment: 2 };
const WAVE_64: Framing = Framing { endian: Endian::Little, header_bytes: 24, size_bytes: 8, alignment: 8 };

/// Bytes after the last chunk that are put down to a careless writer, and not to lost audio.
const MAX_STRAY_BYTES: u64 = 4096;

pub fn is_wav(start: &[u8]) -> bool {
    matches!(
        (start.get(..4), start.get(8..12), start.get(24..28)),
        (Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64"), Some(b"WAVE"), _) | (Some(b"riff"), _, Some(b"wave"))
    )
}

impl Framing {
    /// The next chunk's id and size, if what follows can be a chunk.
    fn peek(self, source: &mut Source) -> Result<Option<([u8; 4], u64)>, FileError> {
        let header = source.peek(self.header_bytes)?;
        let id = header.first_chunk().filter(|id| {
            header.len() == self.header_bytes && id.iter().all(|byte| matches!(byte, b' '..=b'~'))
        });
        let Some(&id) = id else { return Ok(None) };
        let size = self.endian.number(&header, self.header_bytes - self.size_bytes, self.size_bytes)?;
        // Wave64 counts the header in the size.
        Ok(Some((id, if self.size_bytes == 8 { size.saturating_sub(24) } else { size })))
    }

    /// Some writers leave out the padding after a chunk of odd size.
    fn go_past(self, source: &mut Source, start: u64, size: u64) -> Result<(), FileError> {
        source.go_to(start.saturating_add(size))?;
        let padding = (self.alignment - size % self.alignment) % self.alignment;
        let named = |id: &[u8]| {
            [b"fmt ", b"data", b"LIST", b"bext", b"fact", b"iXML", b"JUNK"]
                .iter()
                .any(|known| id.starts_with(*known))
        };
        if padding > 0 && !named(&source.peek(4)?) {
            source.go_to(source.position() + padding)?;
        }
        Ok(())
    }
}

pub fn open(mut source: Source) -> Opened {
    let (origin, start) = (source.position(), source.peek(12)?);
    let (framing, first_chunk) = match &start[..4] {
        b"riff" => (WAVE_64, 40),
        b"RIFX" => (Framing { endian: Endian::Big, ..RIFF }, 12),
        _ => (RIFF, 12),
    };
    let riff_end = origin + 8 + framing.endian.number(&start, 4, 4)?;
    source.go_to(origin + first_chunk)?;
    let (mut chunks, mut data) = (BTreeMap::new(), None);
    while let Some((id, mut size)) = framing.peek(&mut source)? {
        let start = source.position() + framing.header_bytes as u64;
        if data.is_some()
            && source.length().is_some_and(|length| size > (length - start).saturating_add(MAX_STRAY_BYTES))
        {
            break;
        }
        source.go_to(start)?;
        if &id == b"data" && data.is_none() {
            let extended =
                chunks.get(b"ds64").map(|ds64: &Vec<u8>| Endian::Little.number(ds64, 8, 8)).transpose()?;
            let claimed = extended.filter(|_| size == u64::from(u32::MAX)).unwrap_or(size);
            let is_empty = claimed == 0
                && riff_end > start
                && source.length() == Some(riff_end)
                && framing.peek(&mut source)?.is_some();
            let bytes = if is_empty {
                Some(0)
            } else {
                data_bytes(claimed, source.length().map(|length| length - start))
            };
            data = Some((start, bytes));
            // A pipe cannot come back from the chunks that follow.
            let Some(bytes) = bytes.filter(|_| source.length().is_some()) else { break };
            size = bytes;
        } else if matches!(&id, b"fmt " | b"ds64" | b"bext" | b"fact") {
            chunks.insert(id, source.up_to(size)?);
        }
        framing.go_past(&mut source, start, size)?;
    }
    let format =
        chunks.get(b"fmt ").ok_or_else(|| FileError::damaged("it has no fmt chunk, or is truncated"))?;
    let mut format = wav_format::parse(format, framing.endian)?;
    let (data_start, data_bytes) =
        data.ok_or_else(|| FileError::damaged("it has no data chunk, or is truncated"))?;
    if let Some(stray) = source
        .length()
        .map(|length| length - source.position())
        .filter(|&stray| stray > MAX_STRAY_BYTES && data_bytes.is_some())
        && !source.peek(3)?.starts_with(b"ID3")
    {
        format.header.account.doubt(
            crate::delivery::Doubt::Unmeasured,
            format!(
                "the file may be damaged: its last {stray} bytes belong to no chunk, and were not measured"
            ),
        );
    }
    format.header.stored_loudness = chunks.get(b"bext").and_then(|bext| StoredLoudness::parse(bext));
    source.go_to(data_start)?;
    format.open(
        source,
        data_bytes,
        chunks.get(b"fact").and_then(|fact| framing.endian.number(fact, 0, 4).ok()),
    )
}

/// The length of the audio, or `None` if the writer did not know it. `held` is the rest of the file.
fn data_bytes(claimed: u64, held: Option<u64>) -> Option<u64> {
    // What ffmpeg, sox and arecord put there when they write to a pipe.
    let placeholder =
        matches!(claimed, 0x7fff_e000..=0x8000_0000 | 0xffff_ff00..=0xffff_ffff | 0x7fff_ffff_ffff_ff00..);
    match held {
        _ if claimed == 0 => None,
        None => (!placeholder).then_some(claimed),
        Some(held) if placeholder && !(claimed..claimed.saturating_add(1 << 20)).contains(&held) => None,
        // Past 4 GiB a plain RIFF's size wraps around.
        Some(held) => Some(claimed + (held.saturating_sub(claimed) >> 32 << 32)),
    }
}
