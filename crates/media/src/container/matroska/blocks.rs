//! One track's packets. Elements are read one after another, without regard to nesting, which suits
//! clusters that state no size.

use super::ebml::{self, CLUSTER, Header, MAX_HEADER_BYTES, TRACKS, variable_number};
use super::track_entry::frames_in;
use crate::FileError;
use crate::container::tags;
use crate::decoded::{DecodedSoFar, Next, Packets};
use crate::io::source::{MAX_PIECE_BYTES, Source};
use loudline_analysis::findings::{Detail, Findings, Mismatch};
use std::collections::VecDeque;

pub const BLOCK_GROUP: u64 = 0xa0;
pub const BLOCK: u64 = 0xa1;
pub const SIMPLE_BLOCK: u64 = 0xa3;
pub const INFO: u64 = 0x1549_a966;
const TIMESTAMP_SCALE: u64 = 0x2a_d7b1;
const DURATION: u64 = 0x4489;
const CLUSTER_TIMESTAMP: u64 = 0xe7;
/// The last block begins less than this before the stated end.
const LONGEST_LAST_BLOCK_S: f64 = 1.0;
pub const DISCARD_PADDING: u64 = 0x75a2;

/// All else that a segment, a cluster or a block group may hold. Any other id is damage.
const PASSED_OVER: [u64; 19] = [
    0x114d_9b74,
    TRACKS,
    0x1c53_bb6b,
    0x1941_a469,
    0x1043_a770,
    0x1254_c367,
    0xec,
    0xbf,
    0x5854,
    0xa7,
    0xab,
    0x75a1,
    0x9b,
    0xfa,
    0xfb,
    0xfd,
    0xa4,
    0x8e,
    0xa2,
];

/// Returns the unit of the timestamps, given the segment's information.
pub fn unit_s(info: &[u8]) -> f64 {
    ebml::child(info, TIMESTAMP_SCALE).map_or(1e-3, |scale| ebml::unsigned(scale) as f64 * 1e-9)
}

pub struct Blocks {
    source: Source,
    track_number: u64,
    segment_end: Option<u64>,
    cluster_end: u64,
    /// The sizes of the packets that are still to come in this block.
    laced: VecDeque<u64>,
    last_block_is_ours: bool,
    padding_ns: u64,
    times: Times,
}

/// What the timestamps have said so far.
#[derive(Default)]
struct Times {
    unit_s: f64,
    duration_s: Option<f64>,
    cluster_units: f64,
    /// The earliest and the latest block of any track.
    earliest_s: Option<f64>,
    latest_s: f64,
    /// The timestamp of this track's latest block, until it is taken.
    own_s: Option<f64>,
}

impl Blocks {
    pub fn new(source: Source, track_number: u64, segment_end: Option<u64>) -> Self {
        let laced = VecDeque::new();
        Self {
            source,
            track_number,
            segment_end,
            cluster_end: 0,
            laced,
            last_block_is_ours: false,
            padding_ns: 0,
            times: Times { unit_s: 1e-3, ..Times::default() },
        }
    }

    /// Reads as far as this track's first block, and returns how long after the file's first that comes.
    pub fn late_s(mut self) -> f64 {
        let (progress, mut findings) = (DecodedSoFar { frames: 0, rate_hz: 1 }, Findings::default());
        // Any fault here is met again, and reported, when the track is read.
        while self.times.own_s.is_none() && self.step(progress, &mut findings).unwrap_or(false) {}
        self.times.own_s.zip(self.times.earliest_s).map_or(0.0, |(own_s, earliest_s)| own_s - earliest_s)
    }

    /// A segment that states no size can be cut between two blocks, and only its duration shows that.
    fn check_duration(&self, progress: DecodedSoFar) -> Result<(), FileError> {
        match self.times.duration_s.filter(|_| self.segment_end.is_none()) {
            Some(duration_s) if duration_s > self.times.latest_s + LONGEST_LAST_BLOCK_S => {
                Err(progress.truncated(Some((duration_s * f64::from(progress.rate_hz)) as u64)))
            }
            _ => Ok(()),
        }
    }

    /// Reads one element, or enters it. Returns false at the end of the segment.
    fn step(&mut self, progress: DecodedSoFar, findings: &mut Findings) -> Result<bool, FileError> {
        let corrupt = || progress.damaged("a Matroska cluster is corrupt");
        let (start, length) = (self.source.position(), self.source.length().unwrap_or(0));
        if self.segment_end.is_some_and(|end| start >= end) {
            return Ok(false);
        }
        let header = Header::parse(self.source.peek(MAX_HEADER_BYTES)?);
        let known = [CLUSTER, BLOCK_GROUP, BLOCK, SIMPLE_BLOCK, DISCARD_PADDING, INFO, CLUSTER_TIMESTAMP];
        let Some(header) =
            header.filter(|header| known.contains(&header.id) || PASSED_OVER.contains(&header.id))
        else {
            let is_claimed = start < self.cluster_end.max(self.segment_end.unwrap_or(0));
            if is_claimed && length - start < MAX_HEADER_BYTES as u64 {
                return self.cut_short(progress, findings);
            }
            if is_claimed {
                return Err(corrupt());
            }
            return Ok(false);
        };
        self.source.skip(header.bytes)?;
        let end = self.source.position() + header.size.unwrap_or(0);
        match header.id {
            CLUSTER => self.cluster_end = end,
            BLOCK_GROUP => self.last_block_is_ours = false,
            _ if end > length => return self.cut_short(progress, findings),
            BLOCK | SIMPLE_BLOCK => self.enter_block(end)?.ok_or_else(corrupt)?,
            CLUSTER_TIMESTAMP => {
                self.times.cluster_units =
                    ebml::unsigned(self.source.consume(header.size.unwrap_or(0).min(8))?) as f64;
                self.source.go_to(end)?;
            }
            INFO => {
                let info = self.source.whole(header.size.unwrap_or(0))?;
                self.times.unit_s = unit_s(&info);
                self.times.duration_s =
                    ebml::child(&info, DURATION).map(|units| ebml::float(units) * self.times.unit_s);
            }
            DISCARD_PADDING if self.last_block_is_ours => {
                let body = self.source.consume(header.size.unwrap_or(0))?;
                self.padding_ns = if body.first() < Some(&0x80) { ebml::unsigned(body) } else { 0 };
            }
            _ => self.source.go_to(end)?,
        }
        Ok(true)
    }

    /// Where the segment states its size, the file is already known to fall short by very little.
    fn cut_short(&mut self, progress: DecodedSoFar, findings: &mut Findings) -> Result<bool, FileError> {
        if self.segment_end <= self.source.length()
            || self.source.left_bytes() > Some(16 * tags::MAX_STRAY_BYTES)
        {
            return Err(progress.truncated(None));
        }
        findings.add(Detail::LengthMismatch { mismatch: Mismatch::JustShort });
        self.source.go_to(u64::MAX)?;
        Ok(false)
    }

    /// Returns `None` if the block is corrupt.
    fn enter_block(&mut self, end: u64) -> Result<Option<()>, FileError> {
        let Some((number, width)) = variable_number(self.source.peek(8)?) else { return Ok(None) };
        let Some(&[high, low]) = self.source.peek(width + 2)?.get(width..) else { return Ok(None) };
        let time_s =
            (self.times.cluster_units + f64::from(i16::from_be_bytes([high, low]))) * self.times.unit_s;
        self.times.earliest_s =
            Some(self.times.earliest_s.map_or(time_s, |earliest_s| earliest_s.min(time_s)));
        self.times.latest_s = self.times.latest_s.max(time_s);
        self.last_block_is_ours = number == self.track_number;
        if !self.last_block_is_ours {
            self.source.go_to(end)?;
            return Ok(Some(()));
        }
        let size = (end - self.source.position()) as usize;
        let block = self.source.peek(size)?;
        let Some(sizes) = block.get(width + 2..).filter(|_| size <= MAX_PIECE_BYTES).and_then(packet_sizes)
        else {
            return Ok(None);
        };
        self.source.go_to(end - sizes.iter().sum::<u64>())?;
        self.laced = sizes.into_iter().filter(|&size| size > 0).collect();
        self.padding_ns = 0;
        self.times.own_s = Some(time_s).filter(|_| !self.laced.is_empty());
        Ok(Some(()))
    }
}

/// Returns the sizes of a block's packets, given the block from its flags on. The packets are its last bytes.
pub fn packet_sizes(block: &[u8]) -> Option<Vec<u64>> {
    const XIPH: u8 = 1;
    const FIXED: u8 = 2;
    let (flags, mut rest) = block.split_first()?;
    let lacing = flags >> 1 & 3;
    let more = if lacing == 0 { 0 } else { *rest.split_off_first()? };
    let mut sizes: Vec<u64> = Vec::new();
    for _ in 0..more {
        let size = match lacing {
            FIXED => rest.len() as u64 / (u64::from(more) + 1),
            XIPH => {
                let width = rest.iter().position(|&byte| byte < 255)? + 1;
                rest.split_off(..width)?.iter().map(|&byte| u64::from(byte)).sum()
            }
            _ => {
                let (number, width) = variable_number(rest)?;
                rest = &rest[width..];
                // After the first, each is a difference, with half the range added.
                sizes
                    .last()
                    .map_or(Some(number), |last| (last + number).checked_sub(ebml::all_ones(width) / 2))?
            }
        };
        sizes.push(Some(size).filter(|&size| size <= block.len() as u64)?);
    }
    sizes.push((rest.len() as u64).checked_sub(sizes.iter().sum())?);
    Some(sizes)
}

impl Packets for Blocks {
    fn end_of_packet(&self) -> u64 {
        self.source.place()
    }

    fn next(&mut self, progress: DecodedSoFar, findings: &mut Findings) -> Result<Next<'_>, FileError> {
        loop {
            if let Some(size) = self.laced.pop_front() {
                return Ok(Next::Packet(self.source.consume(size)?));
            }
            if !self.step(progress, findings)? {
                self.check_duration(progress)?;
                tags::report_the_rest(&mut self.source, findings)?;
                return Ok(Next::End { padding_frames: frames_in(self.padding_ns, progress.rate_hz) });
            }
        }
    }

    fn take_timestamp_s(&mut self) -> Option<f64> {
        self.times.own_s.take()
    }
}
