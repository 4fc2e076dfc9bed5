//! The Vorbis comments of FLAC, Vorbis and Opus, and FLAC's other blocks.

use super::{chunks, is_claim};
use crate::io::bytes::Endian::Little;

pub const BLOCK_HEADER_BYTES: usize = 4;
pub const IS_LAST_BLOCK: u8 = 0x80;
const PADDING: u8 = 1;
const APPLICATION: u8 = 2;
const COMMENTS: u8 = 4;

/// Takes a text from the front of `bytes`, with the length that comes before it.
fn counted<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    bytes.split_off(..4 + Little.number(bytes, 0, 4).ok()? as usize)
}

/// The comments begin `start` bytes in. Whatever lies before them and after them is kept.
fn without_claims(bytes: &[u8], start: usize) -> Option<Vec<u8>> {
    let (lead, mut rest) = bytes.split_at_checked(start)?;
    let vendor = counted(&mut rest)?;
    let (count, mut kept) = (Little.number(rest.split_off(..4)?, 0, 4).ok()?, Vec::new());
    for _ in 0..count {
        let comment = counted(&mut rest)?;
        kept.extend(
            Some(comment)
                .filter(|comment| !comment[4..].split(|&byte| byte == b'=').next().is_some_and(is_claim)),
        );
    }
    Some([lead, vendor, &(kept.len() as u32).to_le_bytes(), &kept.concat(), rest].concat())
}

fn block_header(flags: u8, body_bytes: usize) -> [u8; 4] {
    (u32::from(flags) << 24 | body_bytes as u32).to_be_bytes()
}

/// Returns a header packet of Vorbis or Opus, or a metadata block of FLAC, without its claims. It may be shorter.
pub fn cleaned(packet: &[u8]) -> Vec<u8> {
    if let Some(name) = [&b"OpusTags"[..], b"\x03vorbis"].into_iter().find(|name| packet.starts_with(name)) {
        return without_claims(packet, name.len()).unwrap_or_else(|| packet.to_vec());
    }
    let mut block = packet.to_vec();
    match (packet.first().map(|flags| flags & !IS_LAST_BLOCK), packet.get(4..8)) {
        (Some(COMMENTS), _) if let Some(shorter) = without_claims(packet, BLOCK_HEADER_BYTES) => {
            block = [
                &block_header(packet[0], shorter.len() - BLOCK_HEADER_BYTES),
                &shorter[BLOCK_HEADER_BYTES..],
            ]
            .concat();
        }
        // The flac program keeps each chunk of the file that it was made from in a block of its own.
        (Some(APPLICATION), Some(b"riff")) => chunks::clean(&mut block[8..], 8, b"JUNK"),
        (Some(APPLICATION), Some(b"aiff")) => chunks::clean(&mut block[8..], 8, b"FLLR"),
        (Some(APPLICATION), Some(b"w64 ")) => chunks::clean(&mut block[8..], 24, b"junk"),
        _ => {}
    }
    block
}

/// Cleans a block of FLAC where it lies. The room that its claims took becomes a block of padding.
pub fn clean_block(block: &mut [u8]) {
    let mut shorter = cleaned(block);
    if let Some(spare_bytes) = (block.len() - shorter.len()).checked_sub(BLOCK_HEADER_BYTES) {
        shorter[0] &= !IS_LAST_BLOCK;
        shorter.extend(block_header(PADDING | block[0] & IS_LAST_BLOCK, spare_bytes));
    }
    shorter.resize(block.len(), 0);
    block.copy_from_slice(&shorter);
}
