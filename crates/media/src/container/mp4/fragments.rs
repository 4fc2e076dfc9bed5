//! Packets that are listed in `moof` boxes, as streams and some recorders write them.

use super::boxes::BoxPlace;
use super::sample_table::{Samples, corrupt};
use crate::FileError;
use crate::bytes::Endian::Big;
use crate::container::listed::PacketRun;
use crate::source::Source;
use loudline_analysis::findings::{Detail, Findings};

/// A live recorder's clock wanders by less than this.
const MAX_JUMP_S: f64 = 0.25;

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

pub struct Fragments<'a> {
    pub boxes: &'a [BoxPlace],
    /// The bodies of the `trex` boxes.
    pub extends: Vec<Vec<u8>>,
}

impl Fragments<'_> {
    pub fn add_to(
        &self,
        samples: &mut Samples,
        track_id: u64,
        units_per_second: u64,
        source: &mut Source,
        findings: &mut Findings,
    ) -> Result<(), FileError> {
        let mut due_time = None;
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

                let units_before = samples.units;
                let mut others = Samples::default();
                offset = base;
                for trun in traf.all(source, b"trun")? {
                    let target = if id == track_id { &mut *samples } else { &mut others };
                    offset = add_run(&trun.body(source)?, base, offset, defaults, target)?;
                }
                let time = traf.body_of(source, "tfdt")?;
                let time = Big.number(&time, 4, if time.first() == Some(&1) { 8 } else { 4 }).ok();
                if let Some(time) = time.filter(|_| id == track_id) {
                    let missing_s =
                        time.saturating_sub(due_time.unwrap_or(time)) as f64 / units_per_second as f64;
                    if missing_s > MAX_JUMP_S {
                        findings.add(Detail::MissingFragment { missing_s });
                    }
                    due_time = Some(time.saturating_add(samples.units - units_before));
                }
            }
        }
        Ok(())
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
) -> Result<u64, FileError> {
    const UNITS: u64 = 0x100;
    const BYTES: u64 = 0x200;
    let mut fields = Fields::of(trun)?;
    let packets = fields.next(4)?;
    let offset =
        fields.optional(1, 4)?.map_or(follows, |step| base.saturating_add_signed((step as i32).into()));
    fields.optional(4, 4)?;
    let lists_sizes = fields.flags & BYTES != 0;
    let (mut units, mut bytes) = (packets * defaults.units, packets * defaults.bytes);
    if fields.flags & (UNITS | BYTES) != 0 {
        units = 0;
        bytes = 0;
        for _ in 0..packets {
            units += fields.optional(UNITS, 4)?.unwrap_or(defaults.units);
            let size = fields.optional(BYTES, 4)?.unwrap_or(defaults.bytes);
            fields.optional(0x400, 4)?;
            fields.optional(0x800, 4)?;
            bytes += size;
            if lists_sizes && samples.pcm_frame_bytes.is_none() {
                samples.table.sizes.push(size as u32);
            }
        }
    }
    samples.units = samples.units.saturating_add(units);
    samples.table.runs.push(match samples.pcm_frame_bytes {
        Some(frame_bytes) => {
            PacketRun { offset, packets: bytes / u64::from(frame_bytes), packet_bytes: Some(frame_bytes) }
        }
        None => PacketRun { offset, packets, packet_bytes: (!lists_sizes).then_some(defaults.bytes as u32) },
    });
    Ok(offset.saturating_add(bytes))
}
