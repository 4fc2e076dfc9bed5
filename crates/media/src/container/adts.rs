//! AAC as a stream of frames.

use super::frames::{Frame, Framed, Preface};
use crate::codec::{CodecSetup, aac};
use crate::decoded::EncodedStream;

pub struct Adts;

impl Framed for Adts {
    fn frame(header: &[u8]) -> Option<Frame> {
        let &[0xff, kind @ (0xf0 | 0xf1 | 0xf8 | 0xf9), config, a, b, c] = header.first_chunk()? else {
            return None;
        };
        let bytes = usize::from(a & 3) << 11 | usize::from(b) << 3 | usize::from(c >> 5);
        let header_bytes = if kind & 1 == 0 { 9 } else { 7 };
        let identity = u32::from_be_bytes([0, 0, config & 0xfd, a & 0xc0]);
        (bytes > header_bytes && config >> 2 & 15 < 13).then_some(Frame { bytes, header_bytes, identity })
    }

    fn preface(_: &[u8]) -> Option<Preface> {
        None
    }

    fn part(frame: &[u8]) -> EncodedStream {
        let channel_configuration = (frame[2] & 1) << 2 | frame[3] >> 6;
        CodecSetup::Aac {
            config: aac::plain_config((frame[2] >> 6) + 1, frame[2] >> 2 & 15, channel_configuration),
        }
        .into()
    }
}
