//! MPEG-4's elementary stream descriptor, which MP4 and CAF keep for AAC and MP3.

use crate::FileError;
use crate::codec::CodecSetup;

const STREAM: u8 = 3;
const DECODER_CONFIG: u8 = 4;
const DECODER_SPECIFIC: u8 = 5;

/// Returns the body of the descriptor that `bytes` begin with, if it has this tag.
fn body(bytes: &[u8], tag: u8) -> Option<&[u8]> {
    let mut rest = bytes.strip_prefix(&[tag])?;
    let mut length = 0;
    for _ in 0..4 {
        let byte = *rest.split_off_first()?;
        length = length << 7 | usize::from(byte & 0x7f);
        if byte < 0x80 {
            break;
        }
    }
    rest.get(..length).or(Some(rest))
}

fn decoder_config(descriptor: &[u8]) -> Option<&[u8]> {
    let stream = body(descriptor, STREAM)?;
    let flags = *stream.get(2)?;
    let mut at = if flags & 0x80 == 0 { 3 } else { 5 };
    if flags & 0x40 != 0 {
        at += 1 + usize::from(*stream.get(at)?);
    }
    if flags & 0x20 != 0 {
        at += 2;
    }
    body(stream.get(at..)?, DECODER_CONFIG)
}

pub fn setup(descriptor: &[u8]) -> Result<CodecSetup, FileError> {
    let corrupt = || FileError::damaged("the description of its audio is corrupt");
    let config = decoder_config(descriptor).ok_or_else(corrupt)?;
    match config.first().ok_or_else(corrupt)? {
        0x40 | 0x66..=0x68 => {
            let specific = config.get(13..).and_then(|rest| body(rest, DECODER_SPECIFIC));
            Ok(CodecSetup::Aac { config: specific.unwrap_or_default().to_vec() })
        }
        0x69 | 0x6b => Ok(CodecSetup::Mpeg),
        0xa5 | 0xa6 => Err(FileError::foreign("AC-3 or E-AC-3 (Dolby Digital)")),
        0xa9..=0xac => Err(FileError::foreign("DTS")),
        other => Err(FileError::foreign(format!("MPEG-4 audio of object type {other:#04x}"))),
    }
}
