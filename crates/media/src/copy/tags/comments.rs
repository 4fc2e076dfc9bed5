//! The Vorbis comments of FLAC and Ogg.

use super::is_stale;
use crate::FileError;
use crate::io::bytes::Endian::Little;
use crate::io::source::Source;
use std::collections::BTreeMap;

pub struct Comments<'a> {
    vendor: &'a [u8],
    /// Each is `NAME=value`.
    kept: Vec<&'a [u8]>,
}

fn counted<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8], FileError> {
    let length = Little.number(bytes, 0, 4)? as usize;
    let (text, rest) =
        bytes[4..].split_at_checked(length).ok_or_else(|| FileError::damaged("its tags are cut short"))?;
    *bytes = rest;
    Ok(text)
}

impl<'a> Comments<'a> {
    /// Reads all but the stale ones.
    pub fn parse(mut bytes: &'a [u8]) -> Result<Self, FileError> {
        let vendor = counted(&mut bytes)?;
        let count = Little.number(bytes, 0, 4)?;
        bytes = &bytes[4..];
        let mut kept = Vec::new();
        for _ in 0..count {
            let comment = counted(&mut bytes)?;
            kept.extend(
                Some(comment)
                    .filter(|comment| !comment.split(|&byte| byte == b'=').next().is_some_and(is_stale)),
            );
        }
        Ok(Self { vendor, kept })
    }

    pub fn bytes(&self) -> Vec<u8> {
        let with_length = |text: &[u8]| [&(text.len() as u32).to_le_bytes(), text].concat();
        let mut bytes = with_length(self.vendor);
        bytes.extend((self.kept.len() as u32).to_le_bytes());
        bytes.extend(self.kept.iter().flat_map(|comment| with_length(comment)));
        bytes
    }

    /// Returns them as a file for ffmpeg. It keeps one value for a name, so those of a repeated name are joined.
    pub fn for_ffmpeg(&self) -> String {
        let mut values = BTreeMap::<String, Vec<String>>::new();
        for comment in self.kept.iter().map(|comment| String::from_utf8_lossy(comment)) {
            if let Some((name, value)) = comment.split_once('=') {
                values.entry(name.to_uppercase()).or_default().push(value.to_owned());
            }
        }
        let escaped = |text: &str| {
            String::from_iter(
                text.chars().flat_map(|c| "=;#[\\\r\n".contains(c).then_some('\\').into_iter().chain([c])),
            )
        };
        let lines =
            values.iter().map(|(name, values)| format!("{}={}\n", escaped(name), escaped(&values.join(";"))));
        format!(";FFMETADATA1\n{}", String::from_iter(lines))
    }
}

/// Returns the comments of an Ogg file of one stream, which are its second packet.
pub fn of_ogg(source: &mut Source) -> Result<Vec<u8>, FileError> {
    const PAGE_HEADER_BYTES: u64 = 27;
    const FULL_SEGMENT: u8 = 255;
    let mut packets = vec![Vec::new()];
    while packets.len() <= 2 {
        let segments = source.whole(PAGE_HEADER_BYTES)?[PAGE_HEADER_BYTES as usize - 1];
        for length in source.whole(segments.into())? {
            let last = packets.len() - 1;
            packets[last].extend(source.whole(length.into())?);
            if length < FULL_SEGMENT {
                packets.push(Vec::new());
            }
        }
    }
    let packet = &packets[1];
    // FLAC has the header of a metadata block in place of a name.
    let named = packet.strip_prefix(b"OpusTags").or(packet.strip_prefix(b"\x03vorbis"));
    Ok(named.or(packet.get(4..)).unwrap_or_default().to_vec())
}
