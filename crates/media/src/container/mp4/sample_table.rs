//! Where a track's packets are: the `stbl` box.

use super::boxes::BoxPlace;
use crate::FileError;
use crate::container::listed::{PacketRun, Table};
use crate::io::bytes::Endian::Big;
use crate::io::source::Source;

#[derive(Default)]
pub struct Samples {
    pub table: Table,
    /// The samples' length on the track's clock.
    pub units: u64,
    pub packets: u64,
    /// The size of a frame, if they are PCM. Old QuickTime files give it as 1.
    pub pcm_frame_bytes: Option<u32>,
    /// The `trun` boxes that list them, each with the place that its offset counts from.
    pub fragment_runs: Vec<(BoxPlace, u64)>,
}

pub fn corrupt() -> FileError {
    FileError::damaged("a table of its packets is corrupt")
}

/// Returns the entries that follow a count at `count_at`, as words.
fn entries<const WORDS: usize>(body: &[u8], count_at: usize) -> Result<Vec<[u32; WORDS]>, FileError> {
    if body.is_empty() {
        return Ok(Vec::new());
    }
    let count = Big.number(body, count_at, 4)? as usize;
    let entries = body[count_at + 4..].chunks_exact(4 * WORDS);
    if entries.len() < count {
        return Err(corrupt());
    }
    let words = |entry: &[u8]| std::array::from_fn(|n| u32::from_be_bytes(entry.as_chunks().0[n]));
    Ok(entries.take(count).map(words).collect())
}

pub fn read(
    stbl: BoxPlace,
    source: &mut Source,
    units_per_second: u64,
    pcm_frame_bytes: Option<u32>,
) -> Result<Samples, FileError> {
    if stbl.find(source, "stz2")?.is_some() {
        return Err(FileError::foreign("an MP4 track with compact sample sizes"));
    }
    let mut body = |name: &str| stbl.body_of(source, name);
    let short = entries(&body("stco")?, 4)?.into_iter().map(|[offset]| u64::from(offset));
    let long =
        entries(&body("co64")?, 4)?.into_iter().map(|[high, low]| u64::from(high) << 32 | u64::from(low));
    let sizes = body("stsz")?;
    let common_bytes = Big.number(&sizes, 4, 4).ok().filter(|&bytes| bytes > 0).map(|bytes| bytes as u32);
    // Some writers put several frames of PCM in a packet. Their sizes are then read as any codec's are.
    let lists_sizes = common_bytes.is_none() && Big.number(&sizes, 8, 4).is_ok_and(|count| count > 0);
    let pcm_frame_bytes =
        pcm_frame_bytes.filter(|&frame_bytes| !lists_sizes && common_bytes <= Some(frame_bytes));
    let packet_bytes = pcm_frame_bytes.or(common_bytes);
    let mut table = Table { is_pcm: pcm_frame_bytes.is_some(), ..Table::default() };
    if packet_bytes.is_none() {
        table.sizes = entries::<1>(&sizes, 8)?.into_flattened();
    }
    // Each entry gives its first chunk, from 1, and the packets in every chunk up to the next entry's.
    let mut counts = entries::<3>(&body("stsc")?, 4)?.into_iter().peekable();
    let mut packets = 0;
    for (number, offset) in (1..).zip(short.chain(long)) {
        while let Some([_, count, _]) = counts.next_if(|&[first, ..]| first <= number) {
            packets = count.into();
        }
        table.runs.push(PacketRun { offset, packets, packet_bytes });
    }
    let listed: u64 = table.runs.iter().map(|run| run.packets).sum();
    if pcm_frame_bytes.is_none() && listed != Big.number(&sizes, 8, 4).unwrap_or(0) {
        return Err(corrupt());
    }
    let mut samples = Samples { table, pcm_frame_bytes, ..Samples::default() };
    for [count, units] in entries(&body("stts")?, 4)? {
        if count > 0 {
            samples
                .table
                .timestamps
                .push_back((samples.packets, samples.units as f64 / units_per_second as f64));
        }
        samples.packets += u64::from(count);
        samples.units = samples.units.saturating_add(u64::from(count) * u64::from(units));
    }
    Ok(samples)
}
