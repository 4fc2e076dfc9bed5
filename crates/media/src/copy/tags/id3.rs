//! The ID3 and APE tags at the ends of a file.

use super::is_stale;
use crate::FileError;
use crate::container::tags;
use crate::io::bytes::Endian::{Big, Little};
use crate::io::source::Source;

const HEADER_BYTES: usize = 10;
const APE_FOOTER_BYTES: usize = 32;
const GAIN_FRAMES: [&[u8]; 5] = [b"RVA2", b"RVAD", b"RVA", b"RGAD", b"XRVA"];

fn seven_bit_size(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |size, &byte| size << 7 | usize::from(byte & 0x7f))
}

fn is_stale_frame(id: &[u8], body: &[u8]) -> bool {
    let is_wide = matches!(body.first(), Some(1 | 2));
    let (rest, is_wide) = match id {
        b"TXXX" | b"TXX" => (body.get(1..), is_wide),
        b"COMM" | b"COM" => (body.get(4..), is_wide),
        b"GEOB" => return is_stale(&body[..body.len().min(48)]),
        b"PRIV" => (Some(body), false),
        _ => return GAIN_FRAMES.contains(&id),
    };
    let letters = rest.unwrap_or_default().chunks(if is_wide { 2 } else { 1 });
    is_stale(&Vec::from_iter(
        letters.take_while(|letter| letter.iter().any(|&byte| byte != 0)).flatten().copied(),
    ))
}

/// Turns the stale frames of an ID3v2 tag into padding, so that its length stays.
pub fn drop_stale(tag: &mut [u8]) {
    const UNSYNCHRONISED: u8 = 0x80;
    const EXTENDED: u8 = 0x40;
    let Some((&mut [b'I', b'D', b'3', version @ 2..=4, _, flags, ref mut size @ ..], rest)) =
        tag.split_first_chunk_mut::<HEADER_BYTES>()
    else {
        return;
    };
    let length = seven_bit_size(size).min(rest.len());
    let (room, mut body) = (&mut rest[..length], Vec::new());
    let is_whole_tag_escaped = flags & UNSYNCHRONISED != 0 && version < 4;
    for (at, &byte) in room.iter().enumerate() {
        if !(is_whole_tag_escaped && byte == 0 && at > 0 && room[at - 1] == 0xff) {
            body.push(byte);
        }
    }
    let size_of = |bytes: &[u8]| {
        if version == 4 {
            seven_bit_size(bytes)
        } else {
            Big.number(bytes, 0, bytes.len()).unwrap_or(0) as usize
        }
    };
    let extension_bytes = match body.get(..4).filter(|_| flags & EXTENDED != 0) {
        Some(size) => size_of(size).saturating_add(if version == 3 { 4 } else { 0 }),
        None => 0,
    };
    let (id_bytes, header_bytes) = if version == 2 { (3, 6) } else { (4, 10) };
    let (mut frames, mut kept, mut has_dropped) =
        (body.get(extension_bytes..).unwrap_or_default(), Vec::new(), false);
    while let Some(header) = frames.get(..header_bytes).filter(|header| header[0] != 0)
        && let Some((frame, after)) =
            frames.split_at_checked(header_bytes + size_of(&header[id_bytes..2 * id_bytes]))
    {
        if is_stale_frame(&header[..id_bytes], &frame[header_bytes..]) {
            has_dropped = true;
        } else {
            kept.extend(frame);
        }
        frames = after;
    }
    if has_dropped {
        kept.extend(frames);
        kept.resize(length, 0);
        room.copy_from_slice(&kept);
        tag[5] &= !(EXTENDED | if is_whole_tag_escaped { UNSYNCHRONISED } else { 0 });
    }
}

/// Returns the tags that the source begins with, and leaves it after them.
pub fn leading(source: &mut Source) -> Result<Vec<u8>, FileError> {
    let mut all = Vec::new();
    loop {
        let mut start = source.twin_at(source.position())?;
        if !tags::skip_one(source)? {
            return Ok(all);
        }
        let mut tag = start.whole(source.position() - start.position())?;
        drop_stale(&mut tag);
        all.extend(tag);
    }
}

/// Returns the APE tag and the ID3v1 tag that the file ends with.
pub fn trailing(source: &Source) -> Result<Vec<u8>, FileError> {
    let length = source.length().unwrap_or(0);
    let end = tags::start_of_last_id3v1(source)?.unwrap_or(length);
    let id3v1 = source.twin_at(end)?.whole(length - end)?;
    let mut footer =
        source.twin_at(end.saturating_sub(APE_FOOTER_BYTES as u64))?.peek(APE_FOOTER_BYTES)?.to_vec();
    let size = Little.number(&footer, 12, 4).unwrap_or(0);
    if !footer.starts_with(b"APETAGEX")
        || footer.len() < APE_FOOTER_BYTES
        || !(APE_FOOTER_BYTES as u64..=end).contains(&size)
    {
        return Ok(id3v1);
    }
    let items = source.twin_at(end - size)?.whole(size - APE_FOOTER_BYTES as u64)?;
    let (mut rest, mut kept) = (&items[..], Vec::new());
    while let Some(name) = rest.get(8..).and_then(|named| named.split(|&byte| byte == 0).next())
        && let Some((item, after)) =
            rest.split_at_checked(9 + name.len() + Little.number(rest, 0, 4)? as usize)
    {
        kept.extend(Some(item).filter(|_| !is_stale(name)));
        rest = after;
    }
    if kept.is_empty() {
        return Ok(id3v1);
    }
    let (count, items) = (kept.len() as u32, kept.concat());
    footer[12..20]
        .copy_from_slice(&[(items.len() + APE_FOOTER_BYTES) as u32, count].map(u32::to_le_bytes).concat());
    // These flags say that the tag has a header, and that this is it.
    let with_flags = |flags: u32| [&footer[..20], &flags.to_le_bytes(), &footer[24..]].concat();
    Ok([with_flags(0xa000_0000), items, with_flags(0x8000_0000), id3v1].concat())
}
