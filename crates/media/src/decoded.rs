//! A container's packets through a codec, less the encoder's delay and padding.

use super::FileError;
use super::codec::batch::Batch;
use super::codec::{self, Codec, CodecSetup};
use super::track::{Block, Reader, Track, TrackFormat};
use super::track_coding::TrackCoding;
use crate::coded::{CodedTrack, Packet};
use crate::timing::timestamps::{Mark, Timestamps};
use loudline_analysis::findings::{Detail, Findings, Mismatch};
use std::io;

/// No encoder adds more at either end: it is the longest Opus packet. What a header would have us
/// cut beyond this is measured.
pub const MAX_PADDING_FRAMES: u64 = 5760;

/// A stream from one encoder. Files that were joined end to end have several.
pub struct EncodedStream {
    pub setup: CodecSetup,
    pub delay_frames: u64,
}

impl EncodedStream {
    /// RFC 7845 has every player drop Opus's pre-skip, whatever its size.
    pub fn believed_delay_frames(&self, findings: &mut Findings) -> u64 {
        if matches!(self.setup, CodecSetup::Opus { .. }) {
            self.delay_frames
        } else {
            real(self.delay_frames, findings)
        }
    }
}

impl From<CodecSetup> for EncodedStream {
    fn from(setup: CodecSetup) -> Self {
        Self { setup, delay_frames: 0 }
    }
}

pub enum Next<'a> {
    Packet(&'a [u8]),
    /// The padding is that of the part that ends.
    Restart {
        padding_frames: u64,
        part: EncodedStream,
    },
    End {
        padding_frames: u64,
    },
}

/// How much of the present part has been decoded, its delay included.
#[derive(Clone, Copy)]
pub struct DecodedSoFar {
    pub frames: u64,
    pub rate_hz: u32,
}

impl DecodedSoFar {
    pub fn truncated(self, promised_frames: Option<u64>) -> FileError {
        match promised_frames {
            Some(promised_frames) => {
                FileError::Truncated { promised_frames, found_frames: self.frames, rate_hz: self.rate_hz }
            }
            None => self.damaged("it is truncated"),
        }
    }

    /// Says where in the track a codec's error arose.
    pub fn placed(self, error: FileError) -> FileError {
        match error {
            FileError::Damaged(cause) => self.damaged(&cause).into_undecodable(),
            other => other,
        }
    }

    pub fn damaged(self, cause: &str) -> FileError {
        FileError::damaged(format!("{cause} after {:.2} s", self.frames as f64 / f64::from(self.rate_hz)))
    }
}

pub trait Packets {
    fn next(&mut self, progress: DecodedSoFar, findings: &mut Findings) -> Result<Next<'_>, FileError>;

    /// Returns the timestamp of the packet that was just given, or of the end, if the container has one there.
    fn take_timestamp_s(&mut self) -> Option<f64> {
        None
    }

    /// Returns where in the file the packet that was just given ends.
    fn end_of_packet(&self) -> u64;

    /// Passes over packets that lie end to end after that one, if they can be known without reading them.
    fn leap(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Returns the bytes before that packet that the codec must not see.
    fn header(&self) -> &[u8] {
        &[]
    }
}

struct DecodedTrack<P> {
    packets: P,
    /// The first part, and any packet that was taken to open its codec.
    start: (EncodedStream, Option<Packet>),
    format: TrackFormat,
    codec: Box<dyn Codec>,
    batch: Batch,
    /// Its codec is opened with its first packet.
    next_part: Option<EncodedStream>,
    delay_left_frames: u64,
    part_frames: u64,
    /// Until the part ends, any of its last frames may prove to be padding.
    held: Block,
    timestamps: Timestamps,
    bit_rate: BitRate,
    has_ended: bool,
}

/// Counts the packets' bytes against the frames that they decode to.
struct BitRate {
    coding: TrackCoding,
    bytes: u64,
    frames: u64,
}

impl BitRate {
    fn count(&mut self, packet: &[u8], frames: u64, rate_hz: u32) {
        let [least, most] = self.coding.packet_bytes.get().unwrap_or([packet.len(); 2]);
        self.coding.packet_bytes.set(Some([least.min(packet.len()), most.max(packet.len())]));
        self.bytes += packet.len() as u64;
        self.frames += frames;
        let seconds = self.frames as f64 / f64::from(rate_hz);
        self.coding.bits_per_second.set((self.frames > 0).then(|| 8.0 * self.bytes as f64 / seconds));
    }
}

pub fn track(part: EncodedStream, packets: impl Packets + 'static) -> Track {
    try_track(part, packets).unwrap_or_else(Track::unreadable)
}

fn try_track(part: EncodedStream, mut packets: impl Packets + 'static) -> Result<Track, FileError> {
    let mut findings = Findings::default();
    // Some codecs give their format only in the audio.
    let mut first = None;
    if part.setup.needs_a_packet() {
        let Next::Packet(packet) = packets.next(DecodedSoFar { frames: 0, rate_hz: 1 }, &mut findings)?
        else {
            return Err(FileError::damaged("its audio track is empty"));
        };
        let mut packet = Packet { bytes: packet.to_vec(), ..Packet::default() };
        packet.place_by(&packets);
        first = Some(packet);
    }
    let first_bytes = first.as_ref().map(|packet| packet.bytes.clone());
    let (codec, format) = codec::open(&part.setup, first_bytes.as_deref().unwrap_or_default())
        .map_err(FileError::into_undecodable)?;
    let coding = part.setup.coding(first_bytes.as_deref().unwrap_or_default());
    let mut decoded = DecodedTrack {
        bit_rate: BitRate { coding: coding.clone(), bytes: 0, frames: 0 },
        packets,
        format: format.clone(),
        codec,
        batch: Batch::default(),
        next_part: None,
        delay_left_frames: part.believed_delay_frames(&mut findings),
        part_frames: 0,
        held: vec![Vec::new(); format.channels()],
        timestamps: Timestamps::default(),
        has_ended: false,
        start: (part, first),
    };
    if let Some(first) = first_bytes {
        let mut block = decoded.held.clone();
        decoded.codec.decode(&first, &mut block).map_err(FileError::into_undecodable)?;
        decoded.bit_rate.count(&first, block[0].len() as u64, format.rate_hz);
        decoded.note_timestamp(0, &mut findings);
        decoded.hold(&block);
    }
    Ok(Track { findings, codings: vec![coding], ..Track::new(format, decoded) })
}

/// Returns a claimed delay or padding, if an encoder could have made it.
fn real(claimed_frames: u64, findings: &mut Findings) -> u64 {
    if claimed_frames <= MAX_PADDING_FRAMES {
        return claimed_frames;
    }
    findings.add(Detail::LengthMismatch { mismatch: Mismatch::ExtraFrames(claimed_frames) });
    0
}

fn append(block: &Block, delay_left_frames: &mut u64, held: &mut Block) {
    let skipped = (block[0].len() as u64).min(*delay_left_frames);
    *delay_left_frames -= skipped;
    for (held, samples) in held.iter_mut().zip(block) {
        held.extend(&samples[skipped as usize..]);
    }
}

impl<P: Packets> DecodedTrack<P> {
    fn note_timestamp(&mut self, decoded_frames: u64, findings: &mut Findings) {
        if let Some(stated_s) = self.packets.take_timestamp_s() {
            let decoded_s = decoded_frames as f64 / f64::from(self.format.rate_hz);
            self.timestamps.note(Mark { decoded_s, stated_s }, findings);
        }
    }

    fn hold(&mut self, block: &Block) {
        self.part_frames += block[0].len() as u64;
        append(block, &mut self.delay_left_frames, &mut self.held);
    }

    /// Holds the audio of the packets that wait in the batch.
    fn decode_batch(&mut self) -> Result<(), FileError> {
        let delay_left_frames = if self.codec.pads() { &mut self.delay_left_frames } else { &mut 0 };
        self.batch.decode(|block| append(block, delay_left_frames, &mut self.held))
    }

    /// Hands on all but the last `kept_frames`.
    fn release(&mut self, kept_frames: u64, block: &mut Block) {
        let frames = self.held[0].len().saturating_sub(kept_frames as usize);
        for (held, out) in self.held.iter_mut().zip(block) {
            std::mem::swap(held, out);
            held.clear();
            held.extend(out.drain(frames..));
        }
    }

    fn end_part(
        &mut self,
        padding_frames: u64,
        block: &mut Block,
        findings: &mut Findings,
    ) -> Result<bool, FileError> {
        self.decode_batch()?;
        self.batch = Batch::default();
        self.note_timestamp(self.part_frames, findings);
        std::mem::take(&mut self.timestamps).settle(findings);
        let padding_frames = real(padding_frames, findings);
        self.release(if self.codec.pads() { padding_frames } else { 0 }, block);
        self.held.iter_mut().for_each(Vec::clear);
        self.part_frames = 0;
        Ok(true)
    }
}

impl<P: Packets + 'static> Reader for DecodedTrack<P> {
    fn into_coded(self: Box<Self>) -> Result<Option<CodedTrack>, FileError> {
        Ok(Some(CodedTrack::new(self.start.0, self.format, self.start.1, Box::new(self.packets))))
    }

    fn read(&mut self, block: &mut Block, findings: &mut Findings) -> Result<bool, FileError> {
        if self.has_ended {
            return Ok(false);
        }
        while (self.held[0].len() as u64) < 3 * MAX_PADDING_FRAMES {
            let progress = DecodedSoFar { frames: self.part_frames, rate_hz: self.format.rate_hz };
            let packet = match self.packets.next(progress, findings) {
                // A fault in an earlier packet is the one to tell.
                Err(error) => return self.decode_batch().and(Err(error)),
                Ok(Next::Packet(packet)) => packet,
                Ok(Next::Restart { padding_frames, part }) => {
                    self.next_part = Some(part);
                    return self.end_part(padding_frames, block, findings);
                }
                Ok(Next::End { padding_frames }) => {
                    self.has_ended = true;
                    return self.end_part(padding_frames, block, findings);
                }
            };
            if let Some(part) = self.next_part.take() {
                let (codec, format) = codec::open(&part.setup, packet)?;
                if format != self.format {
                    return Err(FileError::format_changes());
                }
                self.codec = codec;
                self.delay_left_frames = part.believed_delay_frames(findings);
            }
            if let Some(frames) = self.batch.take(&*self.codec, packet, progress, block.len()) {
                self.bit_rate.count(packet, frames, self.format.rate_hz);
                self.note_timestamp(progress.frames, findings);
                self.part_frames += frames;
                if self.batch.is_full() {
                    self.decode_batch()?;
                }
                continue;
            }
            let decoded = self.codec.decode(packet, block);
            self.bit_rate.count(packet, block[0].len() as u64, self.format.rate_hz);
            self.decode_batch()?;
            decoded.map_err(|error| progress.placed(error))?;
            self.note_timestamp(progress.frames, findings);
            if !self.codec.pads() && self.held[0].is_empty() {
                self.part_frames += block[0].len() as u64;
                return Ok(true);
            }
            self.hold(block);
        }
        self.release(if self.codec.pads() { MAX_PADDING_FRAMES } else { 0 }, block);
        Ok(true)
    }
}
