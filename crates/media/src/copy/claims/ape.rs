//! The items of an APE tag.

use super::is_claim;
use crate::io::bytes::Endian::Little;
use std::ops::Range;

const MARK: &[u8] = b"APETAGEX";
const FOOTER_BYTES: usize = 32;
const IS_HEADER: u64 = 1 << 29;

/// Returns the place of each tag in `bytes` that has a claim, and the tag without it.
pub fn without_claims(bytes: &[u8]) -> impl Iterator<Item = (Range<usize>, Vec<u8>)> {
    memchr::memmem::find_iter(bytes, MARK).filter_map(|footer_at| before_footer(bytes, footer_at))
}

fn before_footer(bytes: &[u8], footer_at: usize) -> Option<(Range<usize>, Vec<u8>)> {
    let footer = bytes.get(footer_at..footer_at + FOOTER_BYTES)?;
    Little.number(footer, 20, 4).ok().filter(|flags| flags & IS_HEADER == 0)?;
    let start = (footer_at + FOOTER_BYTES).checked_sub(Little.number(footer, 12, 4).ok()? as usize)?;
    let (mut rest, mut kept) = (bytes.get(start..footer_at)?, Vec::new());
    while let Some(name) = rest.get(8..).and_then(|named| named.split(|&byte| byte == 0).next())
        && let Some(item) = rest.split_off(..9 + name.len() + Little.number(rest, 0, 4).ok()? as usize)
    {
        kept.extend(Some(item).filter(|_| !is_claim(name)));
    }
    let items = [&kept.concat(), rest].concat();
    if start + items.len() == footer_at {
        return None;
    }
    let sizes = [items.len() + FOOTER_BYTES, kept.len()].map(|number| (number as u32).to_le_bytes()).concat();
    let restated = |end: &[u8]| [&end[..12], &sizes, &end[20..]].concat();
    let header = bytes[..start].last_chunk::<FOOTER_BYTES>().filter(|header| header.starts_with(MARK));
    let tag = [header.map_or(Vec::new(), |header| restated(header)), items, restated(footer)].concat();
    Some((start - header.map_or(0, |header| header.len())..footer_at + FOOTER_BYTES, tag))
}
