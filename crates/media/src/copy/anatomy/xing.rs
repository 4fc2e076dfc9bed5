//! The frame before an MP3's audio, which holds a Xing and a LAME header, or a VBRI one.

use super::fields::{Checksum, ChecksumKind, Form};
use super::walk::{PartPlace, Walk};
use crate::FileError;
use crate::codec::mpeg::FrameHeader;
use crate::container::frames::Framed;
use crate::container::mpeg::{Mpeg, VBRI_AT, Xing};
use crate::container::tags;
use crate::copy::CopyError;
use crate::copy::draft::write_at;
use crate::copy::sound::Renewal;
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;
use std::fs::File;
use std::ops::Range;
use std::path::Path;

const MAX_FRAME_BYTES: u64 = 2881;

/// The places of LAME's fields. Its levels are a peak and two ReplayGains.
const LAME_LEVELS: Range<usize> = 11..19;
const LAME_LENGTH_AT: usize = 28;
const LAME_AUDIO_CHECKSUM_AT: usize = 32;
const LAME_OWN_CHECKSUM_AT: usize = 34;

/// `gap` is what lies before the part.
pub fn walk(walk: &mut Walk, gap: Range<u64>, part: &PartPlace) -> Result<(), FileError> {
    let before = walk.source.bytes_at(gap.start.max(gap.end.saturating_sub(MAX_FRAME_BYTES))..gap.end)?;
    let is_preface = |frame: &&[u8]| {
        FrameHeader::parse(frame).is_some_and(|header| header.bytes == frame.len())
            && Mpeg::preface(frame).is_some()
    };
    let Some(frame) = (0..before.len()).map(|at| &before[at..]).find(is_preface) else { return Ok(()) };
    let start = gap.end - frame.len() as u64;
    let size_field = |walk: &mut Walk, at: usize| {
        if let Ok(bytes @ 1..) = Big.number(frame, at, 4) {
            walk.pointer(start + at as u64..start + at as u64 + 4, Form::Unsigned, start, start + bytes);
        }
    };
    let Some(xing) = Xing::in_frame(frame) else {
        size_field(walk, VBRI_AT + 10);
        vbri_index(walk, start, frame, part);
        return Ok(());
    };
    xing.size_at.into_iter().for_each(|at| size_field(walk, at));
    if let Some(at) = xing.index_at.filter(|_| walk.scope.resizes()) {
        let (packets, frame_bytes, at) = (part.packets.clone(), frame.len() as u64, start + at as u64);
        walk.table(at..at + Xing::INDEX_BYTES as u64, 0, move |renewal| {
            xing_index(renewal, packets.clone(), frame_bytes)
        });
    }
    if let Some(at) = xing.lame_at.filter(|at| at + LAME_OWN_CHECKSUM_AT + 2 <= frame.len()) {
        let field = |offset: usize| start + (at + offset) as u64;
        walk.clean(field(LAME_LEVELS.start)..field(LAME_LEVELS.end), |levels| levels.fill(0))?;
        size_field(walk, at + LAME_LENGTH_AT);
        for (offset, over) in [
            (LAME_AUDIO_CHECKSUM_AT, part.place.clone()),
            (LAME_OWN_CHECKSUM_AT, start..field(LAME_OWN_CHECKSUM_AT)),
        ] {
            walk.anatomy.checksums.push(Checksum { start: field(offset), kind: ChecksumKind::Lame, over });
        }
    }
    Ok(())
}

/// Makes the padding of an MPEG-1 file that ffmpeg wrote leave just `frames`. ffmpeg states too little where it spans two packets.
pub fn state_length(path: &Path, frames: u64) -> Result<(), CopyError> {
    const PACKET_FRAMES: u64 = 1152;
    let mut source = Source::open(path)?;
    tags::skip_all(&mut source)?;
    let start = source.position();
    let frame = source.peek(MAX_FRAME_BYTES as usize)?.to_vec();
    let Some(Xing { count_at: Some(count_at), lame_at: Some(at), .. }) = Xing::in_frame(&frame) else {
        return Ok(());
    };
    let delay = Big.number(&frame, at + Xing::LAME_TRIM_AT, 3)? >> 12;
    let padding = (Big.number(&frame, count_at, 4)? * PACKET_FRAMES).saturating_sub(delay + frames);
    let (file, own_checksum_at) =
        (File::options().write(true).open(path)?, start + (at + LAME_OWN_CHECKSUM_AT) as u64);
    write_at(
        &file,
        start + (at + Xing::LAME_TRIM_AT) as u64,
        &(delay << 12 | padding.min(0xfff)).to_be_bytes()[5..],
    )?;
    let checksum = ChecksumKind::Lame.of(&mut Source::open(path)?, start..own_checksum_at)?;
    Ok(write_at(&file, own_checksum_at, &checksum)?)
}

/// For each hundredth of the time, the index has the place in 256ths of the stream.
fn xing_index(renewal: Option<&Renewal>, packets: Range<usize>, lead_bytes: u64) -> Vec<u8> {
    let Some(renewal) = renewal else { return Vec::new() };
    let bytes_of = |packets: Range<usize>| Renewal::sizes(Some(renewal), packets).map(u64::from).sum::<u64>();
    let packet_at = |percent: usize| packets.start + packets.len() * percent / Xing::INDEX_BYTES;
    let (all_bytes, mut place) = (lead_bytes + bytes_of(packets.clone()), 0);
    let entry = |percent: usize| {
        let entry = if percent == 0 { 0 } else { 256 * (lead_bytes + place) / all_bytes };
        place += bytes_of(packet_at(percent)..packet_at(percent + 1));
        entry.min(255) as u8
    };
    (0..Xing::INDEX_BYTES).map(entry).collect()
}

/// Each entry has the bytes of so many frames, divided by a scale.
fn vbri_index(walk: &mut Walk, frame_start: u64, frame: &[u8], part: &PartPlace) {
    const ENTRIES_AT: usize = VBRI_AT + 26;
    let [count, scale, width, step] =
        [18, 20, 22, 24].map(|at| Big.number(frame, VBRI_AT + at, 2).unwrap_or(0) as usize);
    if !walk.scope.resizes()
        || scale == 0
        || !(1..=4).contains(&width)
        || ENTRIES_AT + count * width > frame.len()
    {
        return;
    }
    let (start, packets) = (frame_start + ENTRIES_AT as u64, part.packets.clone());
    walk.table(start..start + (count * width) as u64, 0, move |renewal| {
        let entry = |number: usize| {
            let [first, end] =
                [number, number + 1].map(|number| packets.end.min(packets.start + number * step));
            let bytes = Renewal::sizes(renewal, first..end).map(u64::from).sum::<u64>();
            (bytes / scale as u64).min((1 << (8 * width)) - 1).to_be_bytes()[8 - width..].to_vec()
        };
        (0..count).flat_map(entry).collect()
    });
}
