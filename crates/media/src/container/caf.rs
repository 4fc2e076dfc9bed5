//! Core Audio Format.

use super::chunks::{Chunk, Framing, IFF};
use super::listed::{ListedPackets, PacketRun, Table};
use super::raw::{self, Claim, Samples};
use super::{esds, tags};
use crate::FileError;
use crate::codec::CodecSetup;
use crate::codec::adpcm::Blocks;
use crate::codec::pcm::Coding;
use crate::contents::Contents;
use crate::decoded::{self, EncodedStream};
use crate::io::bytes::Endian::{Big, Little};
use crate::io::bytes::code;
use crate::io::source::Source;
use crate::layout::core_audio;
use crate::track::TrackFormat;
use loudline_analysis::findings::StrayPlace;
use std::collections::BTreeMap;

pub const CAF: Framing = Framing { header_bytes: 12, size_bytes: 8, alignment: 1, ..IFF };
const IS_FLOAT: u64 = 1;
const IS_LITTLE_ENDIAN: u64 = 2;
const EDIT_COUNT_BYTES: u64 = 4;

type Kept = BTreeMap<[u8; 4], Vec<u8>>;

fn keep(kept: &mut Kept, source: &mut Source, chunk: Chunk) -> Result<(), FileError> {
    if matches!(&chunk.id, b"desc" | b"chan" | b"kuki" | b"pakt") {
        kept.insert(chunk.id, source.whole(chunk.size)?);
    }
    Ok(())
}

fn needed<'a>(kept: &'a Kept, id: &[u8; 4]) -> Result<&'a [u8], FileError> {
    let missing = || FileError::damaged(format!("it has no {} chunk, or is truncated", id.escape_ascii()));
    kept.get(id).map(Vec::as_slice).ok_or_else(missing)
}

pub fn open(mut source: Source) -> Result<Contents, FileError> {
    source.skip(8)?;
    let (mut kept, mut contents) = (Kept::new(), Contents::default());
    let data = loop {
        let chunk = CAF
            .peek(&mut source)?
            .ok_or_else(|| FileError::damaged("it has no data chunk, or is truncated"))?;
        source.go_to(chunk.start)?;
        if &chunk.id == b"data" {
            break chunk;
        }
        keep(&mut kept, &mut source, chunk)?;
        CAF.go_past(&mut source, chunk)?;
    };
    source.skip(EDIT_COUNT_BYTES)?;
    // A size of -1 runs to the end.
    let data_bytes = (data.size != u64::MAX).then_some(data.size.saturating_sub(EDIT_COUNT_BYTES));
    let mut after = source.twin_at(data.start.saturating_add(data.size))?;
    let tail = CAF.walk_tail(&mut after, |tail, chunk| keep(&mut kept, tail, chunk))?;

    let description = needed(&kept, b"desc")?;
    let field = |offset, width| Big.number(description, offset, width);
    let format = TrackFormat::new(f64::from_bits(field(0, 8)?).round() as u64, field(24, 4)?)?;
    let roles = core_audio::roles(needed(&kept, b"chan").unwrap_or_default(), format.channels());
    let setup = match &description[8..12] {
        b"alac" => CodecSetup::Alac { cookie: needed(&kept, b"kuki")?.to_vec() },
        b"aac " => esds::setup(needed(&kept, b"kuki")?)?,
        b".mp1" | b".mp2" | b".mp3" => CodecSetup::Mpeg,
        _ => {
            let (samples, claim) =
                (samples(description, &format)?, Claim { bytes: data_bytes, frames: None });
            return Ok(raw::track(source, &format, samples, claim, Some(CAF))?.labelled(roles).into());
        }
    };
    let held_bytes = data_bytes.or(source.left_bytes()).unwrap_or(0);
    let (table, delay_frames) = table(&kept, source.position(), held_bytes)?;
    tags::report_strays(
        held_bytes.saturating_sub(table.bytes()),
        StrayPlace::InNoPacket,
        &mut contents.findings,
    );
    tail.report_unmeasured(&mut contents.findings);
    contents.tracks.push(
        decoded::track(EncodedStream { setup, delay_frames }, ListedPackets::new(source, table))
            .labelled(roles),
    );
    Ok(contents)
}

fn samples(description: &[u8], format: &TrackFormat) -> Result<Samples, FileError> {
    let (flags, width) =
        (Big.number(description, 12, 4)?, Big.number(description, 16, 4)? as usize / format.channels());
    let endian = if flags & IS_LITTLE_ENDIAN == 0 { Big } else { Little };
    Ok(Samples::Plain(match &description[8..12] {
        b"lpcm" if flags & IS_FLOAT == 0 => Coding::Signed(width, endian),
        b"lpcm" => Coding::Float(width, endian),
        b"alaw" => Coding::ALaw,
        b"ulaw" => Coding::MuLaw,
        b"ima4" => return Ok(Samples::Adpcm(Blocks::quicktime(format)?)),
        other => return Err(FileError::foreign(format!("CAF with the codec {}", code(other)))),
    }))
}

/// Returns the table of packets, and the delay in frames.
fn table(kept: &Kept, offset: u64, held_bytes: u64) -> Result<(Table, u64), FileError> {
    let description = needed(kept, b"desc")?;
    let (packet_bytes, packet_frames) = (Big.number(description, 16, 4)?, Big.number(description, 20, 4)?);
    if let Some(packets) = held_bytes.checked_div(packet_bytes) {
        let run = PacketRun { offset, packets, packet_bytes: Some(packet_bytes as u32) };
        return Ok((Table { runs: vec![run], ..Table::default() }, 0));
    }
    let list = needed(kept, b"pakt")?;
    let (packets, valid_frames, delay_frames) =
        (Big.number(list, 0, 8)?, Big.number(list, 8, 8)?, Big.number(list, 16, 4)?);
    // Each number has seven bits a byte, and its last byte has the top bit clear.
    let numbers = list.get(24..).unwrap_or_default().split_inclusive(|&byte| byte < 0x80);
    let sizes = numbers
        .step_by(if packet_frames == 0 { 2 } else { 1 })
        .map(|bytes| bytes.iter().fold(0_u32, |size, &byte| size << 7 | u32::from(byte & 0x7f)))
        .take(usize::try_from(packets).unwrap_or(usize::MAX))
        .collect();
    let rate_hz = f64::from_bits(Big.number(description, 0, 8)?);
    let stated_s = (valid_frames > 0).then(|| valid_frames.saturating_add(delay_frames) as f64 / rate_hz);
    Ok((
        Table {
            runs: vec![PacketRun { offset, packets, packet_bytes: None }],
            sizes,
            stated_s,
            ..Table::default()
        },
        delay_frames,
    ))
}
