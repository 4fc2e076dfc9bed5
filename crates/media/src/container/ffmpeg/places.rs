//! The packets of PCM or AC-3 in a container that we have no reader for, found where ffprobe says that they lie.

use super::command::Input;
use super::log::ProbeLog;
use super::probe::FFPROBE;
use super::process::{Output, Process};
use super::stream::StreamInfo;
use crate::FileError;
use crate::codec::CodecSetup;
use crate::codec::pcm::Coding;
use crate::coded::CodedTrack;
use crate::decoded::{DecodedSoFar, Next, Packets};
use crate::io::bytes::Endian::{Big, Little};
use crate::io::source::Source;
use loudline_analysis::findings::Findings;
use std::io::{BufRead, BufReader, Lines};
use symphonia::core::checksum::Crc16Ansi;
use symphonia::core::io::Monitor;

/// In MXF a key and a length come before the bytes (SMPTE ST 336).
const KEY_START: &[u8] = b"\x06\x0e\x2b\x34";
const KEY_BYTES: usize = 16;
/// The key of D-10's sound ends in these, and its value begins with a header (SMPTE ST 386).
const AES3_KEY_END: &[u8] = b"\x06\x01\x10\x00";
const AES3_HEADER_BYTES: u64 = 4;

/// In Matroska, ffprobe gives the place of the block, whose header is shorter than this.
const MAX_BLOCK_HEADER_BYTES: usize = 1024;

struct Listed {
    time_s: Option<f64>,
    bytes: u64,
    place: Option<u64>,
}

struct ProbedPackets {
    lines: Lines<BufReader<Output>>,
    _ffprobe: Process<ProbeLog>,
    first: Option<Listed>,
    source: Source,
    is_mxf: bool,
    is_ac3: bool,
}

fn pcm_coding(codec: &str) -> Option<Coding> {
    let (kind, rest) = codec.strip_prefix("pcm_")?.split_at_checked(1)?;
    let (bits, endian) = match (rest.strip_suffix("le"), rest.strip_suffix("be")) {
        (_, Some(bits)) => (bits, Big),
        (bits, None) => (bits.unwrap_or(rest), Little),
    };
    match (kind, bits.parse::<usize>().ok()? / 8) {
        ("u", 1) => Some(Coding::Unsigned8),
        ("s", width) => Some(Coding::Signed(width, endian)),
        ("f", width) => Some(Coding::Float(width, endian)),
        _ => None,
    }
}

/// Returns `None` for any other codec.
pub fn coded_track(input: &Input, info: &StreamInfo) -> Result<Option<CodedTrack>, FileError> {
    let subject = &info.subject;
    let mut setup = match pcm_coding(&subject.codec) {
        Some(coding) => CodecSetup::Pcm(coding, info.format.clone()),
        None if subject.codec == "ac3" => CodecSetup::Ac3,
        None => return Ok(None),
    };
    let index = subject.index.to_string();
    let options = ["-of", "compact", "-select_streams", &index, "-show_entries", "packet=pts_time,size,pos"];
    let (ffprobe, output) =
        Process::start(input.command("ffprobe", &options)?, FFPROBE, ProbeLog::default())?;
    let mut packets = ProbedPackets {
        lines: BufReader::new(output).lines(),
        _ffprobe: ffprobe,
        first: None,
        source: Source::open(input.location.path())?,
        is_mxf: subject.format_name == "mxf",
        is_ac3: subject.codec == "ac3",
    };
    let Some(first) = packets.next_listed()? else { return Ok(None) };
    packets.source.go_to(first.place.unwrap_or(0))?;
    if packets.is_mxf && packets.source.peek(KEY_BYTES)?.ends_with(AES3_KEY_END) {
        setup = CodecSetup::Aes3;
    }
    let early_s = info.start_s.zip(first.time_s).map_or(0.0, |(start_s, first_s)| start_s - first_s);
    packets.first = Some(first);
    let mut track = CodedTrack::new(setup.into(), info.format.clone(), None, Box::new(packets));
    track.first_frame = -(early_s * f64::from(info.format.rate_hz)).round() as i64;
    Ok(Some(track))
}

impl ProbedPackets {
    fn next_listed(&mut self) -> Result<Option<Listed>, FileError> {
        for line in &mut self.lines {
            let line = line?;
            let field = |name: &str| line.split('|').find_map(|field| field.strip_prefix(name));
            if let Some(bytes) = field("size=").and_then(|size| size.parse().ok()) {
                let time_s = field("pts_time=").and_then(|time| time.parse().ok());
                return Ok(Some(Listed {
                    time_s,
                    bytes,
                    place: field("pos=").and_then(|place| place.parse().ok()),
                }));
            }
        }
        Ok(None)
    }

    /// Passes over any key and length, and returns the size of the packet that follows.
    fn enter_value(&mut self, listed_bytes: u64) -> Result<u64, FileError> {
        let ahead = self.source.peek(KEY_BYTES + 9)?;
        let Some(&lead) = ahead.get(KEY_BYTES).filter(|_| ahead.starts_with(KEY_START)) else {
            return Ok(listed_bytes);
        };
        let (is_aes3, width) =
            (ahead[..KEY_BYTES].ends_with(AES3_KEY_END), usize::from(lead.saturating_sub(0x80)));
        let value_bytes = if width == 0 { lead.into() } else { Big.number(ahead, KEY_BYTES + 1, width)? };
        self.source.skip((KEY_BYTES + 1 + width) as u64 + if is_aes3 { AES3_HEADER_BYTES } else { 0 })?;
        Ok(if is_aes3 { value_bytes.saturating_sub(AES3_HEADER_BYTES) } else { listed_bytes })
    }

    /// An AC-3 frame is known by its sync word, and by a checksum over all the rest.
    fn find_ac3_frame(&mut self, bytes: usize) -> Result<(), FileError> {
        let ahead = self.source.peek(MAX_BLOCK_HEADER_BYTES + bytes)?;
        let is_whole = |&start: &usize| {
            let mut checksum = Crc16Ansi::new(0);
            ahead.get(start + 2..start + bytes).is_some_and(|frame| {
                checksum.process_buf_bytes(frame);
                checksum.crc() == 0
            })
        };
        let start = memchr::memmem::find_iter(ahead, b"\x0b\x77").find(is_whole);
        let start =
            start.ok_or_else(|| FileError::unsupported("its AC-3 frames do not lie whole in the file"))?;
        Ok(self.source.skip(start as u64)?)
    }
}

impl Packets for ProbedPackets {
    fn end_of_packet(&self) -> u64 {
        self.source.place()
    }

    fn next(&mut self, _: DecodedSoFar, _: &mut Findings) -> Result<Next<'_>, FileError> {
        let listed = if self.first.is_some() { self.first.take() } else { self.next_listed()? };
        let Some(Listed { mut bytes, place, .. }) = listed else {
            return Ok(Next::End { padding_frames: 0 });
        };
        // Frames that share a block are all listed at its start, or at no place.
        let place = place.filter(|&place| !self.is_ac3 || place > self.source.position());
        self.source.go_to(place.unwrap_or(self.source.position()))?;
        if self.is_mxf {
            bytes = self.enter_value(bytes)?;
        }
        if self.is_ac3 {
            self.find_ac3_frame(bytes as usize)?;
        }
        Ok(Next::Packet(self.source.consume(bytes)?))
    }
}
