//! Packets whose places and sizes are listed in a table, as in MP4 and CAF.

use crate::FileError;
use crate::codec::pcm;
use crate::decoded::{DecodedSoFar, Next, Packets};
use crate::io::source::{MAX_PIECE_BYTES, Source};
use loudline_analysis::findings::{Detail, Findings, Mismatch};
use std::collections::VecDeque;

/// Packets that lie end to end.
#[derive(Clone, Copy)]
pub struct PacketRun {
    pub offset: u64,
    pub packets: u64,
    /// This is `None` where each has an entry in [`Table::sizes`].
    pub packet_bytes: Option<u32>,
}

#[derive(Default)]
pub struct Table {
    pub runs: Vec<PacketRun>,
    pub sizes: Vec<u32>,
    /// Some packets' numbers, in order, each with its timestamp in seconds.
    pub timestamps: VecDeque<(u64, f64)>,
    /// Each packet is one frame, and they are read many at a time.
    pub is_pcm: bool,
    /// The length that the file states, with the delay and without the padding.
    pub stated_s: Option<f64>,
}

impl Table {
    pub fn bytes(&self) -> u64 {
        let in_run = |run: &PacketRun| run.packets.saturating_mul(run.packet_bytes.unwrap_or(0).into());
        self.runs
            .iter()
            .map(in_run)
            .chain(self.sizes.iter().map(|&size| size.into()))
            .fold(0, u64::saturating_add)
    }
}

pub struct ListedPackets {
    source: Source,
    table: Table,
    next_run: usize,
    next_size: usize,
    handed_bytes: u64,
    handed_packets: u64,
    timestamp_s: Option<f64>,
}

impl ListedPackets {
    pub fn new(source: Source, table: Table) -> Self {
        Self {
            source,
            table,
            next_run: 0,
            next_size: 0,
            handed_bytes: 0,
            handed_packets: 0,
            timestamp_s: None,
        }
    }

    fn stated_frames(&self, progress: DecodedSoFar) -> Option<u64> {
        Some((self.table.stated_s? * f64::from(progress.rate_hz)).round() as u64)
    }

    fn end(&self, progress: DecodedSoFar) -> Next<'static> {
        Next::End {
            padding_frames: self
                .stated_frames(progress)
                .map_or(0, |frames| progress.frames.saturating_sub(frames)),
        }
    }
}

impl Packets for ListedPackets {
    fn end_of_packet(&self) -> u64 {
        self.source.place()
    }

    fn next(&mut self, progress: DecodedSoFar, findings: &mut Findings) -> Result<Next<'_>, FileError> {
        let corrupt = || progress.damaged("its table of packets is corrupt");
        while self.table.runs.get(self.next_run).is_some_and(|run| run.packets == 0) {
            self.next_run += 1;
        }
        let Some(&PacketRun { offset, packets, packet_bytes }) = self.table.runs.get(self.next_run) else {
            return Ok(self.end(progress));
        };
        let packet_bytes = packet_bytes.or_else(|| self.table.sizes.get(self.next_size).copied());
        let packet_bytes = u64::from(packet_bytes.filter(|&bytes| bytes > 0).ok_or_else(corrupt)?);
        let length = self.source.length().unwrap_or(0);
        let held_packets = length.saturating_sub(offset) / packet_bytes;
        if held_packets == 0 {
            let is_last_run = self.next_run + 1 == self.table.runs.len();
            let missing_bytes = packets.saturating_mul(packet_bytes);
            if !is_last_run || (packets > 1 && missing_bytes > super::tags::MAX_STRAY_BYTES) {
                return Err(progress.truncated(self.stated_frames(progress)));
            }
            findings.add(Detail::LengthMismatch { mismatch: Mismatch::JustShort });
            return Ok(self.end(progress));
        }
        while let Some((_, stated_s)) =
            self.table.timestamps.pop_front_if(|(packet, _)| *packet <= self.handed_packets)
        {
            self.timestamp_s = Some(stated_s);
        }
        let until_timestamp =
            self.table.timestamps.front().map_or(u64::MAX, |(packet, _)| packet - self.handed_packets);
        let count = if self.table.is_pcm {
            packets.min(held_packets).min(pcm::PACKET_BYTES / packet_bytes).min(until_timestamp)
        } else {
            1
        };
        let bytes = count * packet_bytes;
        // Packets that share their bytes could make a small file play for years.
        self.handed_bytes += bytes;
        self.handed_packets += count;
        if self.handed_bytes > length || bytes > MAX_PIECE_BYTES as u64 {
            return Err(corrupt());
        }
        let run = &mut self.table.runs[self.next_run];
        self.next_size += usize::from(run.packet_bytes.is_none());
        run.offset = offset + bytes;
        run.packets = packets - count;
        self.source.go_to(offset)?;
        Ok(Next::Packet(self.source.consume(bytes)?))
    }

    fn take_timestamp_s(&mut self) -> Option<f64> {
        self.timestamp_s.take()
    }
}
