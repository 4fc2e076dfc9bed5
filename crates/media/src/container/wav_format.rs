//! A WAV file's `fmt` chunk.

use super::raw::Samples;
use crate::FileError;
use crate::codec::adpcm::{Blocks, Kind};
use crate::codec::pcm::Coding;
use crate::io::bytes::Endian;
use crate::io::source::Source;
use crate::layout::channel_map;
use crate::layout::role::Role;
use crate::track::TrackFormat;
use loudline_analysis::findings::Findings;

const EXTENSIBLE: u64 = 0xfffe;

/// The sub-format of an .amb file, after its tag.
const B_FORMAT: &[u8] = b"\x21\x07\xd3\x11\x86\x44\xc8\xc1\xca\0\0\0";

/// Cool Edit extends a PCM header with these bytes when its samples are floats.
const COOL_EDIT_FLOATS: &[u8] = &[2, 0, 1, 0];

pub fn parse(
    chunk: &[u8],
    endian: Endian,
    findings: &mut Findings,
) -> Result<(TrackFormat, Samples), FileError> {
    let field = |offset, width| endian.number(chunk, offset, width);
    let (channels, block_bytes, bits) = (field(2, 2)?, field(12, 2)?, field(14, 2)?);
    let mut format = TrackFormat::new(field(4, 4)?, channels)?;
    let mut tag = field(0, 2)?;
    if tag == EXTENSIBLE {
        format = format.named(channel_map::from_mask(field(20, 4)?, channels as usize, findings));
        tag = field(24, 4)? & 0xffff;
        // Some big-endian writers swap only the first half of the sub-format's first field.
        tag = if tag == 0 { field(24, 2)? } else { tag };
        if chunk.get(28..40) == Some(B_FORMAT) {
            format.roles.fill(Role::Ambisonic);
        }
    }
    // A sample may sit in a wider container than its bits need.
    let width = if block_bytes.is_multiple_of(channels) {
        bits.div_ceil(8).max(block_bytes / channels)
    } else {
        bits.div_ceil(8)
    } as usize;
    let samples = match tag {
        1 if width == 1 => Samples::Plain(Coding::Unsigned8),
        1 if width == 4 && bits == 32 && chunk.get(16..) == Some(COOL_EDIT_FLOATS) => {
            Samples::Plain(Coding::ScaledFloat(16))
        }
        1 => Samples::Plain(Coding::Signed(width, endian)),
        3 => Samples::Plain(Coding::Float(width, endian)),
        6 => Samples::Plain(Coding::ALaw),
        7 => Samples::Plain(Coding::MuLaw),
        2 if bits == 4 => Samples::Adpcm(Blocks::new(Kind::Microsoft, block_bytes, &format)?),
        0x11 if bits == 4 => Samples::Adpcm(Blocks::new(Kind::ImaWave, block_bytes, &format)?),
        2 | 0x11 => return Err(FileError::foreign(format!("ADPCM of {bits} bits"))),
        0x31 => return Err(FileError::foreign("GSM 6.10")),
        0x50 | 0x55 => return Err(FileError::foreign("MPEG audio in WAV")),
        0x92 | 0x2000 => return Err(FileError::foreign("AC-3 (Dolby Digital)")),
        _ => return Err(FileError::foreign(format!("WAV with the format tag {tag:#06x}"))),
    };
    Ok((format, samples))
}

pub fn valid_bits(chunk: &[u8], endian: Endian) -> Option<u64> {
    let is_extensible = endian.number(chunk, 0, 2).ok()? == EXTENSIBLE;
    endian.number(chunk, if is_extensible { 18 } else { 14 }, 2).ok()
}

/// Returns true if a plain header puts 24 bits in four bytes. Writers mean three different things by that.
pub fn is_24_in_32(chunk: &[u8]) -> bool {
    let field = |offset| Endian::Little.number(chunk, offset, 2).unwrap_or(0);
    field(0) == 1 && field(14) == 24 && field(12) == 4 * field(2)
}

/// Finds from the first sound in `samples` which of those three this is.
pub fn coding_of_24_in_32(mut samples: Source, bytes: u64) -> Result<Coding, FileError> {
    const WORDS_LOOKED_AT: usize = 4096;
    let mut words: Vec<[u8; 4]> = Vec::new();
    let end = samples.position().saturating_add(bytes);
    while words.len() < WORDS_LOOKED_AT {
        let piece = samples.consume((end - samples.position()).min(1 << 16))?;
        if piece.is_empty() {
            break;
        }
        words.extend(piece.as_chunks().0.iter().filter(|word| u32::from_le_bytes(**word) << 1 != 0));
    }
    // Read as floats, an integer's small values are subnormal, huge or NaN.
    let is_float = |word: &[u8; 4]| (1e-20..1e9).contains(&f32::from_le_bytes(*word).abs());
    let is_low = |word: &[u8; 4]| matches!(word[3], 0 | 0xff);
    Ok(if words.iter().all(is_float) {
        Coding::ScaledFloat(24)
    } else if words.iter().all(is_low) && words.iter().any(|word| word[0] != 0) {
        Coding::Low24
    } else {
        Coding::Signed(4, Endian::Little)
    })
}
