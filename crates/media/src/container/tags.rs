//! Tags and padding, which any file may have at either end. They are neither audio nor damage.

use crate::io::bytes::Endian::Little;
use crate::io::source::Source;
use loudline_analysis::findings::{Detail, Effect, Findings, StrayPlace};
use std::io;

const ID3V1_BYTES: u64 = 128;
const APE_MARK: &[u8] = b"APETAGEX";
const APE_HEADER_BYTES: u64 = 32;
const LYRICS_MARK: &[u8] = b"LYRICSBEGIN";
const MAX_LYRICS_BYTES: usize = 1 << 20;

/// This many unexplained bytes are put down to a careless writer, and not to lost audio.
pub const MAX_STRAY_BYTES: u64 = 4096;

pub fn begins_here(bytes: &[u8]) -> bool {
    [&b"ID3"[..], b"TAG", APE_MARK, LYRICS_MARK].iter().any(|mark| bytes.starts_with(mark))
}

pub fn skip_zeros(source: &mut Source) -> io::Result<u64> {
    let start = source.position();
    loop {
        let zeros = source.peek(4096)?.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(source.position() - start);
        }
        source.skip(zeros as u64)?;
    }
}

/// Passes over any tags and zeros.
pub fn skip_all(source: &mut Source) -> io::Result<()> {
    while skip_one(source)? || skip_zeros(source)? > 0 {}
    Ok(())
}

pub fn skip_one(source: &mut Source) -> io::Result<bool> {
    let left_bytes = source.left_bytes().unwrap_or(u64::MAX);
    let Some(bytes) = length(source)?.filter(|&bytes| bytes <= left_bytes) else { return Ok(false) };
    source.skip(bytes)?;
    Ok(true)
}

fn length(source: &mut Source) -> io::Result<Option<u64>> {
    let start = source.peek(APE_HEADER_BYTES as usize)?;
    Ok(match *start {
        [b'I', b'D', b'3', 2..=4, _, flags, a, b, c, d, ..] if (a | b | c | d) < 0x80 => {
            let size = [a, b, c, d].into_iter().fold(0, |size, byte| size << 7 | u64::from(byte));
            Some(size + if flags & 0x10 == 0 { 10 } else { 20 })
        }
        [b'T', b'A', b'G', ..] => {
            // An extended tag lies before the plain one.
            let is_extended = start.get(3) == Some(&b'+') && source.peek(230)?.ends_with(b"TAG");
            Some(if is_extended { 227 } else { ID3V1_BYTES })
        }
        _ if start.starts_with(APE_MARK) => {
            let is_header = Little.number(start, 20, 4).is_ok_and(|flags| flags >> 29 & 1 == 1);
            Little.number(start, 12, 4).ok().map(|size| APE_HEADER_BYTES + if is_header { size } else { 0 })
        }
        _ if start.starts_with(LYRICS_MARK) => {
            let mut ends = source.peek(MAX_LYRICS_BYTES)?.windows(9);
            ends.position(|end| end == b"LYRICS200" || end == b"LYRICSEND").map(|at| at as u64 + 9)
        }
        _ => length_of_headless_ape(source)?,
    })
}

pub fn start_of_last_id3v1(source: &Source) -> io::Result<Option<u64>> {
    let Some(start) = source.length().and_then(|length| length.checked_sub(ID3V1_BYTES)) else {
        return Ok(None);
    };
    Ok(source.twin_at(start)?.peek(3)?.starts_with(b"TAG").then_some(start))
}

/// An APE tag need have only a footer, at the end of the file or before an ID3v1 tag.
pub fn length_of_headless_ape(source: &Source) -> io::Result<Option<u64>> {
    let Some(length) = source.length() else { return Ok(None) };
    for end in [length, length.saturating_sub(ID3V1_BYTES)] {
        let mut footer = source.twin_at(end.saturating_sub(APE_HEADER_BYTES))?;
        let footer = footer.peek(APE_HEADER_BYTES as usize)?;
        let size = Little.number(footer, 12, 4).ok().filter(|_| footer.starts_with(APE_MARK));
        if let Some(size) = size.filter(|&size| size > 0 && end.checked_sub(size) == Some(source.position()))
        {
            return Ok(Some(size));
        }
    }
    Ok(None)
}

/// Reports all the bytes that are left once the container has ended.
pub fn report_the_rest(source: &mut Source, findings: &mut Findings) -> io::Result<()> {
    skip_all(source)?;
    let start = source.position();
    source.go_to(u64::MAX)?;
    report_strays(source.position() - start, StrayPlace::AtEnd, findings);
    Ok(())
}

pub fn report_strays(bytes: u64, place: StrayPlace, findings: &mut Findings) {
    let effect = if bytes > MAX_STRAY_BYTES { Effect::Unreliable } else { Effect::Note };
    if bytes > 0 {
        findings.add(Detail::StrayBytes { bytes, place }.with_effect(effect));
    }
}
