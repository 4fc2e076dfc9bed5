//! Audio that lies in one piece, in frames or blocks of one size.

use super::chunks::{self, Framing, SIGNATURE_BYTES};
use super::tags::MAX_STRAY_BYTES;
use crate::FileError;
use crate::codec::adpcm::Blocks;
use crate::codec::{CodecSetup, pcm};
use crate::decoded::{self, DecodedSoFar, Next, Packets};
use crate::io::source::Source;
use crate::track::{Track, TrackFormat};
use loudline_analysis::findings::{Detail, Findings, Mismatch};

/// Chunks after audio of no stated length are looked for in this many of the last bytes.
const TRAILER_BYTES: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub enum Samples {
    Plain(pcm::Coding),
    Adpcm(Blocks),
}

impl Samples {
    pub fn setup(self, format: &TrackFormat) -> CodecSetup {
        match self {
            Self::Plain(coding) => CodecSetup::Pcm(coding, format.clone()),
            Self::Adpcm(blocks) => CodecSetup::Adpcm(blocks, format.clone()),
        }
    }

    /// Returns the size of a frame, or of a block of ADPCM.
    pub fn unit_bytes(self, format: &TrackFormat) -> Result<u64, FileError> {
        match self {
            Self::Plain(coding) => coding.frame_bytes(format),
            Self::Adpcm(blocks) => Ok(blocks.block_bytes),
        }
    }
}

/// What a header says of the audio's length.
#[derive(Clone, Copy, Default)]
pub struct Claim {
    /// This is `None` if the writer did not know.
    pub bytes: Option<u64>,
    /// The stated frames, without the padding of the last block.
    pub frames: Option<u64>,
}

struct RawPackets {
    source: Source,
    samples: Samples,
    unit_bytes: u64,
    start: u64,
    claim: Claim,
    framing: Option<Framing>,
}

/// Makes a track from a source that is at the first sample. `framing` is that of any chunks that may follow the
/// audio.
pub fn track(
    source: Source,
    format: &TrackFormat,
    samples: Samples,
    claim: Claim,
    framing: Option<Framing>,
) -> Result<Track, FileError> {
    let (start, unit_bytes) = (source.position(), samples.unit_bytes(format)?);
    let stretch = RawPackets { source, samples, unit_bytes, start, claim, framing };
    if let Some(held_bytes) = stretch.source.left_bytes() {
        stretch.check_length(held_bytes, format.rate_hz, &mut Findings::default())?;
    }
    Ok(decoded::track(samples.setup(format).into(), stretch))
}

impl RawPackets {
    fn frames_in(&self, bytes: u64) -> u64 {
        let whole = bytes / self.unit_bytes;
        match self.samples {
            Samples::Plain(_) => whole,
            Samples::Adpcm(blocks) => {
                let in_whole_blocks = whole.saturating_mul(blocks.frames_in(self.unit_bytes));
                in_whole_blocks.saturating_add(blocks.frames_in(bytes % self.unit_bytes))
            }
        }
    }

    /// Some writers count the header in the audio's size.
    fn check_length(&self, held_bytes: u64, rate_hz: u32, findings: &mut Findings) -> Result<(), FileError> {
        let Some(claimed_bytes) = self.claim.bytes.filter(|&claimed| claimed > held_bytes) else {
            return Ok(());
        };
        let missing_bytes = claimed_bytes - held_bytes;
        let is_the_header = (self.start.saturating_sub(8)..=self.start).contains(&missing_bytes);
        if missing_bytes > self.start.min(MAX_STRAY_BYTES).max(self.unit_bytes) && !is_the_header {
            let found = DecodedSoFar { frames: self.frames_in(held_bytes), rate_hz };
            return Err(found.truncated(Some(self.frames_in(claimed_bytes))));
        }
        findings.add(Detail::LengthMismatch { mismatch: Mismatch::MissingBytes(missing_bytes) });
        Ok(())
    }

    /// With no length stated, the audio is known to end once another file, or this one's end, is in sight.
    fn look_for_the_end(&mut self, packet_bytes: u64) -> Result<(), FileError> {
        let Some(framing) = self.framing.filter(|_| self.claim.bytes.is_none()) else { return Ok(()) };
        let read_bytes = self.source.position() - self.start;
        let ahead = self.source.peek(packet_bytes as usize + SIGNATURE_BYTES)?;
        if let Some(start) = chunks::start_of_another_file(ahead) {
            self.claim.bytes = Some(read_bytes + start as u64);
            return Ok(());
        }
        let sight_bytes = packet_bytes + TRAILER_BYTES;
        if self.source.left_bytes().is_some_and(|left| left >= sight_bytes) {
            return Ok(());
        }
        let ahead = self.source.peek(sight_bytes as usize)?;
        if (ahead.len() as u64) < sight_bytes {
            let end = chunks::start_of_another_file(ahead).unwrap_or_else(|| framing.trailer_start(ahead));
            self.claim.bytes = Some(read_bytes + end as u64);
        }
        Ok(())
    }
}

impl Packets for RawPackets {
    fn leap(&mut self) -> std::io::Result<()> {
        self.claim.bytes.map_or(Ok(()), |bytes| self.source.go_to(self.start.saturating_add(bytes)))
    }

    fn end_of_packet(&self) -> u64 {
        self.source.place()
    }

    fn next(&mut self, progress: DecodedSoFar, findings: &mut Findings) -> Result<Next<'_>, FileError> {
        let packet_bytes = match self.samples {
            Samples::Plain(_) => pcm::PACKET_BYTES / self.unit_bytes * self.unit_bytes,
            Samples::Adpcm(_) => self.unit_bytes,
        };
        self.look_for_the_end(packet_bytes)?;
        let read_bytes = self.source.position() - self.start;
        let wanted = packet_bytes.min(self.claim.bytes.map_or(u64::MAX, |claimed| claimed - read_bytes));
        if !self.source.peek(wanted as usize)?.is_empty() {
            return Ok(Next::Packet(self.source.consume(wanted)?));
        }
        self.check_length(read_bytes, progress.rate_hz, findings)?;
        if let Some(framing) = self.framing {
            framing.walk_tail(&mut self.source, |_, _| Ok(()))?.report_unmeasured(findings);
        }
        let unclaimed = self.claim.frames.map_or(0, |frames| progress.frames.saturating_sub(frames));
        Ok(Next::End {
            padding_frames: if unclaimed < self.frames_in(self.unit_bytes) { unclaimed } else { 0 },
        })
    }
}
