//! What the formats that ffmpeg reads say of their own size. ffmpeg does not hold them to it.

use super::tags::MAX_STRAY_BYTES;
use crate::FileError;
use crate::io::bytes::Endian::{Big, Little};
use crate::io::source::Source;

/// ffmpeg shortens a cut AVI file's stated length to fit, so only its size shows the cut.
pub fn check_avi(source: &mut Source) -> Result<(), FileError> {
    while source.peek(4)? == b"RIFF" {
        let size = Little.number(source.peek(8)?, 4, 4)?;
        let (end, length) = (source.position() + 8 + size, source.length().unwrap_or(u64::MAX));
        if size != u64::from(u32::MAX) && end > length {
            return Err(FileError::short_of_bytes(end, length));
        }
        source.go_to(end)?;
    }
    Ok(())
}

/// ASF's data object follows its header object, and each states its size. A broadcast leaves the second at 50 or 0.
pub fn check_asf(source: &mut Source) -> Result<(), FileError> {
    const SIZE_AT: usize = 16;
    let header_bytes = Little.number(source.peek(24)?, SIZE_AT, 8)?;
    source.skip(header_bytes)?;
    let end = source.position().saturating_add(Little.number(source.peek(24)?, SIZE_AT, 8)?);
    match source.length() {
        Some(length) if end > length => Err(FileError::short_of_bytes(end, length)),
        _ => Ok(()),
    }
}

/// FLV's first tag may state the file's size and its duration. Each later tag states its own size and time.
pub fn check_flv(source: &mut Source) -> Result<(), FileError> {
    const TAG_HEADER_BYTES: usize = 11;
    /// The last tag begins less than this before the stated end.
    const LONGEST_LAST_TAG_S: f64 = 1.0;
    let length = source.length().unwrap_or(u64::MAX);
    let start = source.peek(MAX_STRAY_BYTES as usize)?;
    let stated = |key: &[u8]| {
        let value_at = memchr::memmem::find(start, key)? + key.len();
        Some(f64::from_bits(Big.number(start, value_at, 8).ok()?)).filter(|&value| value > 0.0)
    };
    let (bytes, duration_s) = (stated(b"\0\x08filesize\0"), stated(b"\0\x08duration\0"));
    let first_tag = Big.number(start, 5, 4)? + 4;
    source.skip(first_tag)?;
    let mut latest_s = 0.0_f64;
    while let tag @ [8 | 9 | 18, ..] = source.peek(TAG_HEADER_BYTES)? {
        let tag_bytes = TAG_HEADER_BYTES as u64 + Big.number(tag, 1, 3)?;
        latest_s = latest_s.max((Big.number(tag, 7, 1)? << 24 | Big.number(tag, 4, 3)?) as f64 / 1e3);
        if source.left_bytes() < Some(tag_bytes) {
            return Err(FileError::damaged("it is truncated"));
        }
        source.skip(tag_bytes + 4)?;
    }
    match (bytes, duration_s) {
        // Tools that edit the metadata leave the size a little out.
        (Some(bytes), _) if bytes as u64 > length.saturating_add(MAX_STRAY_BYTES) => {
            Err(FileError::short_of_bytes(bytes as u64, length))
        }
        (_, Some(duration_s))
            if duration_s > latest_s + LONGEST_LAST_TAG_S && bytes != Some(length as f64) =>
        {
            Err(FileError::damaged(format!(
                "it is truncated: its metadata promises {duration_s:.2} s, and it holds {latest_s:.2} s"
            )))
        }
        _ => Ok(()),
    }
}
