//! Packets that are listed in `moof` boxes, as streams and some recorders write them.

use super::boxes::BoxPlace;
use super::sample_table::{Samples, corrupt};
use crate::FileError;
use crate::container::listed::PacketRun;
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;

/// The fields of a box, some of which its flags leave out.
struct Fields<'a> {
    flags: u64,
    rest: &'a [u8],
}

impl<'a> Fields<'a> {
    fn of(body: &'a [u8]) -> Result<Self, FileError> {
        Ok(Self { flags: Big.number(body, 1, 3)?, rest: &body[4..] })
    }

    fn next(&mut self, width: usize) -> Result<u64, FileError> {
        Big.number(self.rest.split_off(..width).ok_or_else(corrupt)?, 0, width)
    }

    fn optional(&mut self, flag: u64, width: usize) -> Result<Option<u64>, FileError> {
        (self.flags & flag != 0).then(|| self.next(width)).transpose()
    }
}

#[derive(Clone, Copy, Default)]
struct Defaults {
    units: u64,
    bytes: u64,
}

/// The time of a track's next packet.
#[derive(Clone, Copy)]
struct TrackTime {
    units: u64,
    units_per_second: u64,
}

impl TrackTime {
    fn stamp(self, packet: u64, samples: &mut Samples) {
        samples.table.timestamps.push_back((packet, self.units as f64 / self.units_per_second as f64));
    }
}

fn decode_time(traf: BoxPlace, source: &mut Source) -> Result<Option<u64>, FileError> {
    let body = traf.body_of(source, "tfdt")?;
    Ok(Big.number(&body, 4, if body.first() == Some(&1) { 8 } else { 4 }).ok())
}

/// Returns how many bytes a `sidx` box says come after it. That shows a file that ends between two fragments.
pub fn indexed_bytes(sidx: &[u8]) -> u64 {
    const REFERENCE_BYTES: usize = 12;
    let width = if sidx.first() == Some(&0) { 4 } else { 8 };
    let field = |offset, width| Big.number(sidx, offset, width).unwrap_or(0);
    let first_offset = field(12 + width, width);
    let references = field(14 + 2 * width, 2) as usize;
    // The top bit of a reference gives its kind, and the rest its size.
    let size = |reference: usize| field(16 + 2 * width + reference * REFERENCE_BYTES, 4) & 0x7fff_ffff;
    first_offset.saturating_add((0..references).map(size).sum())
}

pub struct Fragments<'a> {
    pub boxes: &'a [BoxPlace],
    /// The bodies of the `trex` boxes.
    extends: Vec<Vec<u8>>,
}

impl<'a> Fragments<'a> {
    pub fn new(moov: BoxPlace, boxes: &'a [BoxPlace], source: &mut Source) -> Result<Self, FileError> {
        let mut extends = Vec::new();
        if let Some(mvex) = moov.find(source, "mvex")? {
            for trex in mvex.all(source, b"trex")? {
                extends.push(trex.body(source)?);
            }
        }
        Ok(Self { boxes, extends })
    }

    pub fn add_to(
        &self,
        samples: &mut Samples,
        track_id: u64,
        units_per_second: u64,
        source: &mut Source,
    ) -> Result<(), FileError> {
        let mut time = TrackTime { units: samples.units, units_per_second };
        for moof in self.boxes {
            // With no base of its own, a track's bytes follow those of the track before.
            let mut offset = moof.header_start;
            for traf in moof.all(source, b"traf")? {
                let header = traf.body_of(source, "tfhd")?;
                let mut fields = Fields::of(&header)?;
                let id = fields.next(4)?;
                let is_from_moof = fields.flags & 0x2_0000 != 0;
                let base =
                    fields.optional(1, 8)?.unwrap_or(if is_from_moof { moof.header_start } else { offset });
                fields.optional(2, 4)?;
                let mut defaults = self.defaults(id);
                defaults.units = fields.optional(8, 4)?.unwrap_or(defaults.units);
                defaults.bytes = fields.optional(0x10, 4)?.unwrap_or(defaults.bytes);

                if id == track_id {
                    time.units = decode_time(traf, source)?.unwrap_or(time.units);
                }
                let mut others_time = time;
                let mut others = Samples::default();
                offset = base;
                for trun in traf.all(source, b"trun")? {
                    let (target, time) = if id == track_id {
                        (&mut *samples, &mut time)
                    } else {
                        (&mut others, &mut others_time)
                    };
                    target.fragment_runs.push((trun, base));
                    offset = add_run(&trun.body(source)?, base, offset, defaults, target, time)?;
                }
            }
        }
        Ok(())
    }

    /// Returns the time of a track's first fragment, on the track's own clock.
    pub fn first_time(&self, track_id: u64, source: &mut Source) -> Result<Option<u64>, FileError> {
        for moof in self.boxes {
            for traf in moof.all(source, b"traf")? {
                if Big.number(&traf.body_of(source, "tfhd")?, 4, 4).ok() == Some(track_id) {
                    return decode_time(traf, source);
                }
            }
        }
        Ok(None)
    }

    fn defaults(&self, track_id: u64) -> Defaults {
        let own = self.extends.iter().find(|body| Big.number(body, 4, 4).ok() == Some(track_id));
        let field = |offset| own.and_then(|body| Big.number(body, offset, 4).ok()).unwrap_or(0);
        Defaults { units: field(12), bytes: field(16) }
    }
}

/// Returns the offset at which the run ends. `follows` is where the one before did.
fn add_run(
    trun: &[u8],
    base: u64,
    follows: u64,
    defaults: Defaults,
    samples: &mut Samples,
    time: &mut TrackTime,
) -> Result<u64, FileError> {
    const UNITS: u64 = 0x100;
    const BYTES: u64 = 0x200;
    let mut fields = Fields::of(trun)?;
    let packets = fields.next(4)?;
    let offset =
        fields.optional(1, 4)?.map_or(follows, |step| base.saturating_add_signed((step as i32).into()));
    fields.optional(4, 4)?;
    time.stamp(samples.packets, samples);
    let lists_sizes = fields.flags & BYTES != 0;
    let (mut units, mut bytes) = (packets * defaults.units, packets * defaults.bytes);
    if fields.flags & (UNITS | BYTES) != 0 {
        units = 0;
        bytes = 0;
        for packet in 1..=packets {
            let duration = fields.optional(UNITS, 4)?.unwrap_or(defaults.units);
            units += duration;
            let size = fields.optional(BYTES, 4)?.unwrap_or(defaults.bytes);
            fields.optional(0x400, 4)?;
            fields.optional(0x800, 4)?;
            bytes += size;
            // A muxer shows a gap as one long packet.
            if duration > time.units_per_second / 16 && packet < packets {
                let next =
                    samples.pcm_frame_bytes.map_or(packet, |frame_bytes| bytes / u64::from(frame_bytes));
                TrackTime { units: time.units.saturating_add(units), ..*time }
                    .stamp(samples.packets.saturating_add(next), samples);
            }
            if lists_sizes && samples.pcm_frame_bytes.is_none() {
                samples.table.sizes.push(size as u32);
            }
        }
    }
    samples.units = samples.units.saturating_add(units);
    time.units = time.units.saturating_add(units);
    let run = match samples.pcm_frame_bytes {
        Some(frame_bytes) => {
            PacketRun { offset, packets: bytes / u64::from(frame_bytes), packet_bytes: Some(frame_bytes) }
        }
        None => PacketRun { offset, packets, packet_bytes: (!lists_sizes).then_some(defaults.bytes as u32) },
    };
    samples.packets = samples.packets.saturating_add(run.packets);
    samples.table.runs.push(run);
    Ok(offset.saturating_add(bytes))
}
