//! AIFF and AIFF-C.

use super::chunks::{Chunk, IFF};
use super::raw::{self, Claim, Samples};
use crate::FileError;
use crate::codec::adpcm::Blocks;
use crate::codec::pcm::Coding;
use crate::contents::Contents;
use crate::io::bytes::Endian::{Big, Little};
use crate::io::bytes::code;
use crate::io::source::Source;
use crate::layout::core_audio;
use crate::track::TrackFormat;
use loudline_analysis::findings::{Detail, Findings, Mismatch};

const MAX_CHUNK_BYTES: u64 = 4096;

/// A writer that counts its last buffer as full is out by less than this.
const MAX_MISCOUNT_FRAMES: u64 = 8192;

pub fn is_aiff(start: &[u8]) -> bool {
    start.starts_with(b"FORM") && matches!(start.get(8..12), Some(b"AIFF" | b"AIFC"))
}

#[derive(Default)]
struct Kept {
    common: Option<Vec<u8>>,
    layout: Vec<u8>,
}

impl Kept {
    fn keep(&mut self, source: &mut Source, chunk: Chunk) -> Result<(), FileError> {
        match &chunk.id {
            b"COMM" => self.common = Some(source.consume(chunk.size.min(MAX_CHUNK_BYTES))?.to_vec()),
            b"CHAN" => self.layout = source.consume(chunk.size.min(MAX_CHUNK_BYTES))?.to_vec(),
            _ => {}
        }
        Ok(())
    }
}

pub fn open(mut source: Source) -> Result<Contents, FileError> {
    let is_compressed = source.consume(12)?.ends_with(b"AIFC");
    let mut kept = Kept::default();
    let sound = loop {
        let chunk = IFF
            .peek(&mut source)?
            .ok_or_else(|| FileError::damaged("it has no SSND chunk, or is truncated"))?;
        source.go_to(chunk.start)?;
        if &chunk.id == b"SSND" {
            break chunk;
        }
        kept.keep(&mut source, chunk)?;
        IFF.go_past(&mut source, chunk)?;
    };
    let lead_bytes = 8 + Big.number(source.peek(8)?, 0, 4)?;
    source.skip(lead_bytes)?;
    // A writer to a pipe leaves the size at zero.
    let sound_bytes = sound.size.checked_sub(lead_bytes).filter(|&bytes| bytes > 0);
    if sound_bytes.is_some() {
        IFF.walk_tail(&mut source.twin_at(sound.start + sound.size)?, |tail, chunk| kept.keep(tail, chunk))?;
    }
    let common = kept.common.ok_or_else(|| FileError::damaged("it has no COMM chunk, or is truncated"))?;
    let field = |offset, width| Big.number(&common, offset, width);
    // The rate is an 80-bit float.
    let rate_hz = field(10, 8)? as f64 * (field(8, 2)? as f64 - 16_446.0).exp2();
    let format = TrackFormat::new(rate_hz.round() as u64, field(0, 2)?)?;
    let roles = core_audio::roles(&kept.layout, format.channels());
    let format = format.named(roles);
    let compression = common.get(18..22).filter(|_| is_compressed).unwrap_or(b"none").to_ascii_lowercase();
    let samples = samples(&compression, field(6, 2)?.div_ceil(8) as usize, &format)?;
    // The length is stated twice, and sox states far too much when it writes to a pipe.
    let counted_bytes = field(2, 4)? * samples.unit_bytes(&format)?;
    let is_placeholder =
        |bytes: u64| (0x7eff_0000..=0x7f00_0008).contains(&bytes) && source.left_bytes() < Some(bytes);
    let mut bytes = sound_bytes.map(|bytes| bytes.max(counted_bytes)).filter(|&bytes| !is_placeholder(bytes));
    let mut findings = Findings::default();
    if let Some(whole_bytes) = sound_bytes.filter(|&bytes| source.left_bytes() >= Some(bytes))
        && matches!(samples, Samples::Plain(_))
    {
        let (stated, held) = (field(2, 4)?, whole_bytes / samples.unit_bytes(&format)?);
        if (1..=MAX_MISCOUNT_FRAMES).contains(&stated.saturating_sub(held)) {
            bytes = Some(whole_bytes);
            findings.add(Detail::LengthMismatch { mismatch: Mismatch::Frames { stated, held } });
        }
    }
    let track = raw::track(source, &format, samples, Claim { bytes, frames: None }, Some(IFF))?;
    Ok(Contents { findings, valid_bits: Some(field(6, 2)?), ..track.into() })
}

fn samples(compression: &[u8], width: usize, format: &TrackFormat) -> Result<Samples, FileError> {
    Ok(Samples::Plain(match compression {
        b"none" | b"twos" | b"in24" | b"in32" => Coding::Signed(width, Big),
        b"sowt" | b"42ni" | b"23ni" => Coding::Signed(width, Little),
        b"raw " => Coding::Unsigned8,
        b"fl32" => Coding::Float(4, Big),
        b"fl64" => Coding::Float(8, Big),
        b"alaw" => Coding::ALaw,
        b"ulaw" => Coding::MuLaw,
        b"ima4" => return Ok(Samples::Adpcm(Blocks::quicktime(format)?)),
        other => return Err(FileError::foreign(format!("AIFF-C with the codec {}", code(other)))),
    }))
}
