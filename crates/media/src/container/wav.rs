//! RIFF, RIFX, RF64, BW64 and Wave64.

use super::bext::{self, StoredLoudness};
use super::chunks::{Chunk, Framing, IFF, RIFF};
use super::raw::{self, Claim, Samples};
use super::{adm, ixml, tags, wav_format};
use crate::FileError;
use crate::contents::Contents;
use crate::io::bytes::Endian;
use crate::io::source::Source;
use crate::layout::role::Role;
use crate::track::Track;
use loudline_analysis::findings::Findings;
use std::collections::BTreeMap;

pub const WAVE_64: Framing =
    Framing { header_bytes: 24, size_bytes: 8, counted_header_bytes: 24, alignment: 8, ..RIFF };

/// A pipe whose audio begins later than this is copied to a file.
const MAX_STREAMED_HEADER_BYTES: usize = 256 << 10;

pub fn is_wav(start: &[u8]) -> bool {
    matches!(
        (start.get(..4), start.get(8..12), start.get(24..28)),
        (Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64"), Some(b"WAVE"), _) | (Some(b"riff"), _, Some(b"wave"))
    )
}

struct Header {
    framing: Framing,
    riff_end: u64,
    kept: BTreeMap<[u8; 4], Vec<u8>>,
    /// ADM's XML can be larger than the audio, so it stays in the file.
    axml: Option<Chunk>,
    data_start: u64,
    /// This is `None` if the writer did not know.
    data_bytes: Option<u64>,
}

impl Header {
    /// Reads as far as the audio.
    fn read(source: &mut Source) -> Result<Self, FileError> {
        let (origin, start) = (source.position(), source.peek(12)?);
        let (framing, first_chunk) = match &start[..4] {
            b"riff" => (WAVE_64, 40),
            b"RIFX" => (IFF, 12),
            _ => (RIFF, 12),
        };
        let riff_end = origin + 8 + framing.endian.number(start, 4, 4)?;
        let mut header =
            Self { framing, riff_end, kept: BTreeMap::new(), axml: None, data_start: 0, data_bytes: None };
        source.go_to(origin + first_chunk)?;
        while let Some(chunk) = framing.peek(source)? {
            source.go_to(chunk.start)?;
            if &chunk.id == b"data" {
                let extended =
                    header.kept.get(b"ds64").map(|ds64| Endian::Little.number(ds64, 8, 8)).transpose()?;
                let claimed = extended.filter(|_| chunk.size == u64::from(u32::MAX)).unwrap_or(chunk.size);
                header.data_start = chunk.start;
                header.data_bytes = data_bytes(claimed, source.left_bytes());
                return Ok(header);
            }
            header.keep(source, chunk)?;
            framing.go_past(source, chunk)?;
        }
        header.format()?;
        Err(FileError::damaged("it has no data chunk, or is truncated"))
    }

    fn keep(&mut self, source: &mut Source, chunk: Chunk) -> Result<(), FileError> {
        if matches!(&chunk.id, b"fmt " | b"ds64" | b"bext" | b"fact" | b"iXML" | b"chna" | b"smpl") {
            let body = source.whole(chunk.size)?;
            self.kept.entry(chunk.id).or_insert(body);
        } else if &chunk.id == b"axml" {
            self.axml = Some(chunk);
        }
        Ok(())
    }

    /// A sampler's chunk counts its loops from byte 28.
    fn is_loop(&self) -> bool {
        let chunk = self.kept.get(b"smpl");
        chunk.is_some_and(|chunk| self.framing.endian.number(chunk, 28, 4).is_ok_and(|loops| loops > 0))
    }

    fn format(&self) -> Result<&[u8], FileError> {
        let chunk = self.kept.get(b"fmt ").map(Vec::as_slice);
        chunk.ok_or_else(|| FileError::damaged("it has no fmt chunk, or is truncated"))
    }

    /// ffmpeg decodes as far as the header says, and no further. So the bytes are still ours to account for.
    fn of_foreign_codec(&self, source: &Source, cause: FileError) -> Result<Contents, FileError> {
        let mut contents = Contents::from(Track::unreadable(cause));
        if let Some((bytes, length)) = self.data_bytes.zip(source.length()) {
            let end = self.data_start.saturating_add(bytes);
            if end > length + tags::MAX_STRAY_BYTES {
                return Err(FileError::short_of_bytes(end, length));
            }
            self.framing
                .walk_tail(&mut source.twin_at(end)?, |_, _| Ok(()))?
                .report_unmeasured(&mut contents.findings);
        }
        Ok(contents)
    }

    /// Returns the roles that ADM or iXML give. They say more than a mask can, so they come first.
    fn roles(
        &self,
        source: &Source,
        by_mask: &[Role],
        findings: &mut Findings,
    ) -> Result<Option<Vec<Role>>, FileError> {
        if let Some(chna) = self.kept.get(b"chna") {
            let axml = self.axml.filter(|_| source.length().is_some());
            let axml =
                axml.map(|chunk| source.twin_at(chunk.start).map(|xml| (xml, chunk.size))).transpose()?;
            if let Some(roles) = adm::roles(chna, axml, by_mask.len(), findings) {
                return Ok(Some(roles));
            }
        }
        Ok(self.kept.get(b"iXML").and_then(|xml| ixml::roles(xml, by_mask)))
    }
}

/// Returns true if a pipe can be measured as it comes: nothing that bears on the weights can follow the audio.
pub fn can_stream(pipe: &mut Source) -> Result<bool, FileError> {
    let mut start = Source::of_bytes(pipe.peek(MAX_STREAMED_HEADER_BYTES)?);
    if !is_wav(start.peek(32)?) {
        return Ok(false);
    }
    let Ok(header) = Header::read(&mut start) else { return Ok(false) };
    let parsed = header
        .format()
        .and_then(|chunk| wav_format::parse(chunk, header.framing.endian, &mut Findings::default()));
    let Ok((format, _)) = parsed else { return Ok(false) };
    let is_last =
        header.data_bytes.is_none_or(|bytes| header.data_start.saturating_add(bytes) >= header.riff_end - 1);
    Ok(!header.kept.contains_key(b"chna")
        && !wav_format::is_24_in_32(header.format()?)
        && (format.channels() <= 2 || is_last))
}

/// Returns the size of a frame, if the header does not say how long the audio is.
pub fn frame_bytes_if_size_is_open(source: &mut Source) -> Result<Option<u64>, FileError> {
    let header = Header::read(source)?;
    let frame_bytes = || Ok(header.framing.endian.number(header.format()?, 12, 2)?.max(1));
    header.data_bytes.is_none().then(frame_bytes).transpose()
}

pub fn open(mut source: Source) -> Result<Contents, FileError> {
    let mut header = Header::read(&mut source)?;
    let framing = header.framing;
    if let Some(bytes) = header.data_bytes.filter(|_| source.length().is_some()) {
        let mut tail = source.twin_at(header.data_start.saturating_add(bytes))?;
        framing.walk_tail(&mut tail, |tail, chunk| header.keep(tail, chunk))?;
    }
    let mut findings = Findings::default();
    let rate_hz = framing.endian.number(header.format()?, 4, 4)? as u32;
    let start = header.kept.get(b"bext").and_then(|chunk| bext::start(chunk, rate_hz));
    let frame_rate = header.kept.get(b"iXML").and_then(|chunk| ixml::frame_rate(chunk));
    let (mut format, mut samples) = match wav_format::parse(header.format()?, framing.endian, &mut findings) {
        Err(cause @ FileError::Foreign(_)) => {
            return Ok(Contents { start, frame_rate, ..header.of_foreign_codec(&source, cause)? });
        }
        parsed => parsed?,
    };
    if wav_format::is_24_in_32(header.format()?) {
        let bytes = header.data_bytes.unwrap_or(u64::MAX);
        samples = Samples::Plain(wav_format::coding_of_24_in_32(source.twin_at(header.data_start)?, bytes)?);
    }
    let mut of_metadata = Findings::default();
    if let Some(roles) = header.roles(&source, &format.roles, &mut of_metadata)? {
        // Whatever was amiss with the mask no longer matters.
        format.roles = roles;
        findings = Findings::default();
    }
    findings.include(&of_metadata);
    let frames = header.kept.get(b"fact").and_then(|fact| framing.endian.number(fact, 0, 4).ok());
    let track =
        raw::track(source, &format, samples, Claim { bytes: header.data_bytes, frames }, Some(framing))?;
    let stored_loudness = header.kept.get(b"bext").and_then(|bext| StoredLoudness::parse(bext));

    let valid_bits = wav_format::valid_bits(header.format()?, framing.endian);
    Ok(Contents {
        findings,
        stored_loudness,
        start,
        frame_rate,
        valid_bits,
        is_loop: header.is_loop(),
        ..track.into()
    })
}

/// Returns the length of the audio, or `None` if the writer did not know it. `held` is the rest of the file.
fn data_bytes(claimed: u64, held: Option<u64>) -> Option<u64> {
    // These are the sizes that ffmpeg, sox, GStreamer and arecord write when their output is a pipe.
    let placeholder =
        matches!(claimed, 0x7fff_0000..=0x8000_0000 | 0xffff_ff00..=0xffff_ffff | 0x7fff_ffff_ffff_ff00..);
    match held {
        _ if claimed == 0 => None,
        None => (!placeholder).then_some(claimed),
        Some(held) if placeholder && !(claimed..claimed.saturating_add(1 << 20)).contains(&held) => None,
        // Past 4 GiB a plain RIFF's size wraps around.
        Some(held) => Some(claimed + (held.saturating_sub(claimed) >> 32 << 32)),
    }
}
