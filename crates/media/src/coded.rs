//! A track's packets as they lie in its file, for a copy. Nothing is trimmed from what they decode to.

use crate::FileError;
use crate::codec::mpeg::FrameHeader;
use crate::codec::{self, Codec, CodecSetup};
use crate::decoded::{DecodedSoFar, EncodedStream, MAX_PADDING_FRAMES, Next, Packets};
use crate::track::{Block, TrackFormat};
use loudline_analysis::findings::Findings;
use std::ops::Range;

#[derive(Default)]
pub struct Packet {
    /// Where the header and the bytes lie. In Ogg, whose packets run across pages, it means nothing.
    pub place: Range<u64>,
    /// ADTS puts this before each packet.
    pub header: Vec<u8>,
    pub bytes: Vec<u8>,
}

impl Packet {
    /// Notes where the bytes came from. They must be the last that `packets` gave.
    pub fn place_by(&mut self, packets: &dyn Packets) {
        self.header.clear();
        self.header.extend(packets.header());
        let end = packets.end_of_packet();
        self.place = end.saturating_sub((self.header.len() + self.bytes.len()) as u64)..end;
    }
}

/// Files that were joined end to end have several *parts*, each from an encoder of its own.
pub struct CodedTrack {
    pub setup: CodecSetup,
    pub format: TrackFormat,
    pub packet: Packet,
    /// The frame of the programme at which this part's first packet begins.
    pub first_frame: i64,
    /// This is known once the part has ended.
    pub padding_frames: u64,
    packets: Box<dyn Packets>,
    is_packet_waiting: bool,
    next_part: Option<EncodedStream>,
    codec: Option<Box<dyn Codec>>,
    /// The frames of the part before the packet, and those of the packet as far as they are known.
    earlier_frames: u64,
    packet_frames: u64,
}

impl CodedTrack {
    /// `first` is a packet that has already been taken from `packets`.
    pub fn new(
        part: EncodedStream,
        format: TrackFormat,
        first: Option<Packet>,
        packets: Box<dyn Packets>,
    ) -> Self {
        Self {
            first_frame: -part.believed_delay_frames(&mut Findings::default()).cast_signed(),
            setup: part.setup,
            format,
            is_packet_waiting: first.is_some(),
            packet: first.unwrap_or_default(),
            padding_frames: 0,
            packets,
            next_part: None,
            codec: None,
            earlier_frames: 0,
            packet_frames: 0,
        }
    }

    /// Moves to the part's next packet. Returns false at the part's end.
    pub fn next_packet(&mut self) -> Result<bool, FileError> {
        self.earlier_frames += std::mem::take(&mut self.packet_frames);
        if !std::mem::take(&mut self.is_packet_waiting) {
            let progress = DecodedSoFar { frames: self.earlier_frames, rate_hz: self.format.rate_hz };
            let padding_frames = match self.packets.next(progress, &mut Findings::default())? {
                Next::Packet(bytes) => {
                    bytes.clone_into(&mut self.packet.bytes);
                    None
                }
                Next::Restart { padding_frames, part } => {
                    self.next_part = Some(part);
                    Some(padding_frames)
                }
                Next::End { padding_frames } => Some(padding_frames),
            };
            if let Some(frames) = padding_frames {
                self.padding_frames = if frames <= MAX_PADDING_FRAMES { frames } else { 0 };
                return Ok(false);
            }
            self.packet.place_by(&*self.packets);
        }
        self.packet_frames = match &self.setup {
            CodecSetup::Pcm(coding, format) => self.packet.bytes.len() as u64 / coding.frame_bytes(format)?,
            CodecSetup::Aes3 => (self.packet.bytes.len() / codec::pcm::AES3_FRAME_BYTES) as u64,
            CodecSetup::Mpeg => {
                FrameHeader::parse(&self.packet.bytes).map_or(0, |header| header.frames as u64)
            }
            _ => 0,
        };
        Ok(true)
    }

    /// Returns the place of the packet and of any that can be passed over with it. They are not counted.
    pub fn leap(&mut self) -> Result<Range<u64>, FileError> {
        self.packets.leap()?;
        Ok(self.packet.place.start..self.packets.end_of_packet())
    }

    /// Moves on from the end of a part. Returns false if it was the last.
    pub fn next_part(&mut self) -> bool {
        let Some(part) = self.next_part.take() else { return false };
        let heard_frames = std::mem::take(&mut self.earlier_frames).saturating_sub(self.padding_frames);
        let delay_frames = part.believed_delay_frames(&mut Findings::default());
        self.first_frame += heard_frames.cast_signed() - delay_frames.cast_signed();
        self.setup = part.setup;
        self.codec = None;
        true
    }

    /// Moves to the next packet of any part.
    pub fn next_of_any_part(&mut self) -> Result<bool, FileError> {
        while !self.next_packet()? {
            if !self.next_part() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Returns the frame of the programme at which the packet begins. Any before it must have been decoded.
    pub fn frame(&self) -> i64 {
        self.first_frame.saturating_add_unsigned(self.earlier_frames)
    }

    pub fn decode(&mut self, block: &mut Block) -> Result<(), FileError> {
        let codec = match &mut self.codec {
            Some(codec) => codec,
            None => self.codec.insert(codec::open(&self.setup, &self.packet.bytes)?.0),
        };
        block.resize(self.format.channels(), Vec::new());
        codec.decode(&self.packet.bytes, block)?;
        self.packet_frames = block[0].len() as u64;
        Ok(())
    }
}
