//! The frames of an ID3v2 tag.

use super::{is_claim, xml};
use crate::container::id3::{EXTENDED, HEADER_BYTES, Id3Frame, Id3Tag, UNSYNCHRONISED};

const GAIN_FRAMES: [&[u8]; 5] = [b"RVA2", b"RVAD", b"RVA", b"RGAD", b"XRVA"];
/// These index the old frames of the audio by their bytes.
const SEEK_FRAMES: [&[u8]; 4] = [b"MLLT", b"MLL", b"ASPI", b"SEEK"];

fn is_a_claim(frame: &Id3Frame) -> bool {
    match frame.id {
        b"GEOB" => is_claim(&frame.fields[..frame.fields.len().min(48)]),
        b"PRIV" => frame.fields.split(|&byte| byte == 0).next().is_some_and(is_claim),
        id => GAIN_FRAMES.contains(&id) || frame.named_text().is_some_and(|[name, _]| is_claim(&name)),
    }
}

/// Turns the claims of a tag into padding, so that its length stays.
pub fn clean(bytes: &mut [u8], has_audio_moved: bool) {
    let Some(tag) = Id3Tag::parse(bytes) else { return };
    let (mut kept, mut end) = (Vec::new(), tag.frames_start());
    for frame in tag.frames() {
        end = frame.place.end;
        if !(is_a_claim(&frame) || (has_audio_moved && SEEK_FRAMES.contains(&frame.id))) {
            let start = kept.len();
            kept.extend(&tag.body[frame.place]);
            if frame.id == b"PRIV" && frame.fields.starts_with(b"XMP\0") {
                xml::clean(&mut kept[start..]);
            }
        }
    }
    if kept != tag.body[tag.frames_start()..end] {
        kept.extend(&tag.body[end..]);
        kept.resize(tag.stated_bytes, 0);
        bytes[HEADER_BYTES..][..kept.len()].copy_from_slice(&kept);
        // An extended header would state the old padding and checksum.
        bytes[5] &= !(EXTENDED | if tag.is_escaped_as_a_whole() { UNSYNCHRONISED } else { 0 });
    }
}
