//! MP3 and its kin, and the Xing, LAME and VBRI headers.

use super::frames::{self, Frame, Framed, Preface};
use super::id3::Id3Tag;
use crate::FileError;
use crate::codec::CodecSetup;
use crate::codec::mpeg::FrameHeader;
use crate::contents::Contents;
use crate::decoded::EncodedStream;
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;
use crate::timing::itunes::{self, Gapless};

/// Every decoder adds this to the delay that the encoder states.
const DECODER_DELAY_FRAMES: u64 = 529;
const VBRI_AT: usize = 36;

pub struct Mpeg;

pub fn open(source: Source) -> Result<Contents, FileError> {
    let tagged = from_itunes(source.twin_at(0)?.peek(source.position() as usize)?);
    frames::open::<Mpeg>(source, tagged)
}

/// iTunes writes no LAME header, and keeps the same figures in the ID3 tag.
fn from_itunes(tag: &[u8]) -> Option<Preface> {
    let [_, value] = Id3Tag::parse(tag)?
        .frames()
        .filter_map(|frame| frame.named_text())
        .find(|[name, _]| name == itunes::NAME)?;
    let Gapless { delay_frames, padding_frames, frames } = Gapless::parse(&value)?;
    let moved_frames = padding_frames.min(DECODER_DELAY_FRAMES);
    Some(Preface {
        delay_frames: delay_frames.checked_add(moved_frames)?,
        padding_frames: padding_frames - moved_frames,
        tagged_frames: Some(frames?.checked_add(delay_frames)?.checked_add(padding_frames)?),
        ..Preface::default()
    })
}

impl Framed for Mpeg {
    fn frame(header: &[u8]) -> Option<Frame> {
        let FrameHeader { bytes, channels, .. } = FrameHeader::parse(header)?;
        let identity = u32::from_be_bytes([0, header[1] & 0x1e, header[2] & 0x0c, channels as u8]);
        Some(Frame { bytes, header_bytes: 0, identity })
    }

    fn preface(frame: &[u8]) -> Option<Preface> {
        let header = FrameHeader::parse(frame)?;
        let packet_frames = header.frames as u64;
        let stated = |count: Option<u64>| count.filter(|&count| count > 0).map(|count| count * packet_frames);
        let tag = frame.get(header.main_data_at?..)?;
        // Audio that happens to spell the tag's name has side information, and a tag has none.
        if frame[6..frame.len() - tag.len()].iter().any(|&byte| byte != 0) {
            return None;
        }
        if frame.get(VBRI_AT..)?.starts_with(b"VBRI") {
            let stated_frames = stated(Big.number(frame, VBRI_AT + 14, 4).ok());
            return Some(Preface { stated_frames, packet_frames, ..Preface::default() });
        }
        if !tag.starts_with(b"Xing") && !tag.starts_with(b"Info") {
            return None;
        }
        // The flags say which of the count, the size, the index and the quality follow.
        let flags = Big.number(tag, 4, 4).ok()?;
        let stated_frames = stated(Big.number(tag, 8, 4).ok().filter(|_| flags & 1 == 1));
        let fields = [4, 4, 100, 4].into_iter().enumerate().filter(|(bit, _)| flags >> bit & 1 == 1);
        let lame = tag.get(8 + fields.map(|(_, bytes)| bytes).sum::<usize>()..).unwrap_or_default();
        let mut preface = Preface { stated_frames, packet_frames, ..Preface::default() };
        if let (Some(b"LAME" | b"Lavf" | b"Lavc" | b"L3.9"), Ok(both)) =
            (lame.get(..4), Big.number(lame, 21, 3))
        {
            preface.delay_frames = (both >> 12) + DECODER_DELAY_FRAMES;
            preface.padding_frames = (both & 0xfff).saturating_sub(DECODER_DELAY_FRAMES);
        }
        Some(preface)
    }

    fn part(_: &[u8]) -> EncodedStream {
        CodecSetup::Mpeg.into()
    }
}
