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
pub const VBRI_AT: usize = 36;

pub struct Mpeg;

/// Where the fields of a Xing header lie in its frame, for those that it has.
pub struct Xing {
    pub count_at: Option<usize>,
    pub size_at: Option<usize>,
    pub index_at: Option<usize>,
    pub lame_at: Option<usize>,
}

impl Xing {
    pub const INDEX_BYTES: usize = 100;
    /// LAME's header has the delay and the padding here, in twelve bits each.
    pub const LAME_TRIM_AT: usize = 21;

    pub fn in_frame(frame: &[u8]) -> Option<Self> {
        let start = FrameHeader::parse(frame)?.main_data_at?;
        frame.get(start..).filter(|tag| tag.starts_with(b"Xing") || tag.starts_with(b"Info"))?;
        // The flags say which of the count, the size, the index and the quality follow.
        let (flags, mut end) = (Big.number(frame, start + 4, 4).ok()?, start + 8);
        let [count_at, size_at, index_at, _] =
            [(1, 4), (2, 4), (4, Self::INDEX_BYTES), (8, 4)].map(|(flag, bytes)| {
                end += if flags & flag == 0 { 0 } else { bytes };
                (flags & flag != 0 && end <= frame.len()).then(|| end - bytes)
            });
        let has_lame = matches!(frame.get(end..end + 4), Some(b"LAME" | b"Lavf" | b"Lavc" | b"L3.9"));
        Some(Self { count_at, size_at, index_at, lame_at: has_lame.then_some(end) })
    }
}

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
        let xing = Xing::in_frame(frame)?;
        let stated_frames = stated(xing.count_at.and_then(|at| Big.number(frame, at, 4).ok()));
        let mut preface = Preface { stated_frames, packet_frames, ..Preface::default() };
        if let Some(both) = xing.lame_at.and_then(|at| Big.number(frame, at + Xing::LAME_TRIM_AT, 3).ok()) {
            preface.delay_frames = (both >> 12) + DECODER_DELAY_FRAMES;
            preface.padding_frames = (both & 0xfff).saturating_sub(DECODER_DELAY_FRAMES);
        }
        Some(preface)
    }

    fn part(_: &[u8]) -> EncodedStream {
        CodecSetup::Mpeg.into()
    }
}
