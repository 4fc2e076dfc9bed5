//! Matroska's blocks, with new packets in them.

use super::{Anatomy, Repacked};
use crate::FileError;
use crate::container::matroska::blocks::{BLOCK, BLOCK_GROUP, DISCARD_PADDING, SIMPLE_BLOCK, packet_sizes};
use crate::container::matroska::ebml::{self, Header, MAX_HEADER_BYTES};
use crate::copy::CopyError;
use crate::copy::scope::{Packing, Scope};
use crate::copy::sound::Renewal;
use crate::io::source::Source;

pub const CRC_32: u64 = 0xbf;

const LACING: u8 = 0b110;
const XIPH_LACING: u8 = 0b010;
const IS_KEYFRAME: u8 = 0x80;

pub struct OldBlock<'a> {
    /// The body of its group, if it has one.
    group: Option<&'a [u8]>,
    /// The track's number, as it is stored.
    track: &'a [u8],
    pub time: i16,
    flags: u8,
    packets: usize,
}

impl<'a> OldBlock<'a> {
    pub fn parse(id: u64, body: &'a [u8]) -> Option<Self> {
        let group = (id == BLOCK_GROUP).then_some(body);
        let block = group.map_or(Some(body), |group| ebml::child(group, BLOCK))?;
        let (track, rest) = block.split_at(ebml::variable_number(block)?.1);
        let (&time, rest) = rest.split_first_chunk()?;
        let packets = packet_sizes(rest)?.into_iter().filter(|&size| size > 0).count();
        Some(Self { group, track, time: i16::from_be_bytes(time), flags: rest[0] & !LACING, packets })
    }

    /// Returns the whole element with a stand-in for each packet, which is the same whatever the packets hold.
    pub fn framing(&self) -> Vec<u8> {
        self.with(&vec![vec![0]; self.packets])
    }

    fn block(&self, time: i16, flags: u8, packets: &[Vec<u8>]) -> Vec<u8> {
        let mut block =
            [self.track, &time.to_be_bytes(), &[flags | if packets.len() > 1 { XIPH_LACING } else { 0 }]]
                .concat();
        if let [listed @ .., _] = packets
            && !listed.is_empty()
        {
            block.push(listed.len() as u8);
            block.extend(listed.iter().flat_map(|packet| {
                std::iter::repeat_n(255, packet.len() / 255).chain([(packet.len() % 255) as u8])
            }));
        }
        block.extend(packets.iter().flatten());
        block
    }

    fn with(&self, packets: &[Vec<u8>]) -> Vec<u8> {
        let block = self.block(self.time, self.flags, packets);
        let Some(group) = self.group else { return ebml::element(SIMPLE_BLOCK, &block) };
        let children = ebml::elements(group).filter(|&(id, _)| id != CRC_32);
        let children =
            children.flat_map(|(id, body)| ebml::element(id, if id == BLOCK { &block } else { body }));
        ebml::element(BLOCK_GROUP, &Vec::from_iter(children))
    }
}

/// How far a track's old packets and its new ones have come.
#[derive(Clone, Default)]
struct Progress {
    old_packets: usize,
    old_frames: u64,
    new_frames: u64,
}

pub fn repack(
    mut source: Source,
    scope: &Scope,
    anatomy: &Anatomy,
    renewals: &mut [Renewal],
    repacked: &mut Repacked,
) -> Result<(), CopyError> {
    let mut progress = vec![Progress::default(); renewals.len()];
    for place in &anatomy.sound {
        source.go_to(place.start).map_err(FileError::from)?;
        while source.position() < place.end {
            let start = source.position();
            let header = Header::parse(source.peek(MAX_HEADER_BYTES).map_err(FileError::from)?)
                .ok_or_else(CopyError::input_changed)?;
            let body =
                source.bytes_at(start + header.bytes..start + header.bytes + header.size.unwrap_or(0))?;
            let old = OldBlock::parse(header.id, &body).ok_or_else(CopyError::input_changed)?;
            let number = ebml::variable_number(old.track).map(|(number, _)| number);
            let track = anatomy
                .block_tracks
                .iter()
                .position(|&own| Some(own) == number)
                .ok_or_else(CopyError::input_changed)?;
            let renewal = &mut renewals[track];
            let bytes = match scope.tracks[track].packing {
                Packing::Resized => old.with(
                    &(0..old.packets)
                        .map(|_| Ok(renewal.take()?.0))
                        .collect::<Result<Vec<_>, CopyError>>()?,
                ),
                Packing::Reframed => reframed(&old, renewal, &mut progress[track], anatomy.unit_s)?,
                Packing::Kept | Packing::InPlace => continue,
            };
            repacked.replace(start..source.position(), &bytes)?;
        }
    }
    Ok(())
}

/// Returns a block for each new packet that begins while the old block plays. Its time counts from the old block's, so
/// any gap in the timestamps stays where it was.
fn reframed(
    old: &OldBlock,
    renewal: &mut Renewal,
    progress: &mut Progress,
    unit_s: f64,
) -> Result<Vec<u8>, CopyError> {
    let (start_frames, rate_hz, mut blocks) = (progress.old_frames, f64::from(renewal.rate_hz), Vec::new());
    progress.old_frames += renewal
        .old_frames
        .iter()
        .skip(progress.old_packets)
        .take(old.packets)
        .map(|&frames| u64::from(frames))
        .sum::<u64>();
    progress.old_packets += old.packets;
    // The first packet of Vorbis decodes to nothing.
    while renewal.taken() < renewal.packets.len()
        && (progress.new_frames < progress.old_frames || renewal.taken() == 0)
    {
        let later_units =
            (progress.new_frames.saturating_sub(start_frames) as f64 / rate_hz / unit_s).round();
        let (time, (packet, frames)) = (old.time.saturating_add(later_units as i16), renewal.take()?);
        progress.new_frames += u64::from(frames);
        let padding_frames =
            if renewal.taken() == renewal.packets.len() { renewal.parts[0].padding_frames } else { 0 };
        blocks.extend(if padding_frames == 0 {
            ebml::element(SIMPLE_BLOCK, &old.block(time, IS_KEYFRAME, &[packet]))
        } else {
            let padding_ns = (1e9 * padding_frames as f64 / rate_hz).round() as u64;
            let children = [
                ebml::element(BLOCK, &old.block(time, 0, &[packet])),
                ebml::element(DISCARD_PADDING, &padding_ns.to_be_bytes()),
            ];
            ebml::element(BLOCK_GROUP, &children.concat())
        });
    }
    Ok(blocks)
}
