//! The timeline's cells, packed small.
//!
//! A cell is nine 16-bit words, and was eight until version 6. In a segment each word is stored as its change from the cell
//! before; the high and the low bytes of each are compressed apart, each with zlib's checksum.

use base64::prelude::{BASE64_STANDARD, Engine};
use loudline_analysis::timeline::{Cell, MAX_SLICES, SmallNumber, Speech, SpeechOdds, Timeline};
use loudline_engine::meter::level::Power;
use loudline_engine::meter::slice::{Cover, Peaks, WHOLE};
use serde::{Deserialize, Serialize};

const WORDS: usize = 9;
type Row = [u16; WORDS];

/// A segment holds ten minutes, which is the most that one damaged byte can cost.
const MAX_CELLS: usize = 6000;
const MAX_GAP_CELLS: i64 = 600;
const MAX_INDEX: i64 = 1 << 32;

/// A level is kept as the step that it lies in, and read back as that step's middle. The edges
/// include those of rounding to one or two decimals, so reopening changes no peak's digits.
const STEPS_PER_DB: f64 = 200.0;
const LOWEST_DB: f64 = -200.0;

#[derive(Serialize, Deserialize)]
pub struct Segment {
    first: i64,
    cells: usize,
    planes: Vec<String>,
}

fn step(magnitude: f64) -> u16 {
    ((20.0 * magnitude.log10() - LOWEST_DB) * STEPS_PER_DB) as u16
}

fn magnitude(step: u16) -> f64 {
    if step == 0 { 0.0 } else { 10_f64.powf(((f64::from(step) + 0.5) / STEPS_PER_DB + LOWEST_DB) / 20.0) }
}

/// Packs speech into the lowest two bits of the flags, and into the highest seven how far its odds are from
/// certain. Version 1 left those at zero.
fn pack_speech(speech: Speech) -> u16 {
    match speech {
        Speech::Unknown => 0,
        Speech::Absent => 1,
        Speech::Heard(odds) => 2 | u16::from(SpeechOdds::CERTAIN.0.abs_diff(odds.0)) << 9,
    }
}

fn unpack_speech(flags: u16) -> Speech {
    match flags & 3 {
        1 => Speech::Absent,
        2 => Speech::Heard(SpeechOdds(SpeechOdds::CERTAIN.0 - (flags >> 9) as i8)),
        _ => Speech::Unknown,
    }
}

fn pack(cell: &Cell) -> Row {
    let [power, max_momentary, max_short_term] = [cell.power, cell.max_momentary, cell.max_short_term]
        .map(|power| step(Power::from(power).magnitude()));
    let [true_peak, sample_peak] =
        [cell.peaks.true_peak, cell.peaks.sample_peak].map(|peak| step(peak.into()));
    let flags = cell.unusable_ms.map_or(0, |ms| u16::from(ms.get()) + 1) << 2 | pack_speech(cell.speech);
    [
        cell.cover.from,
        cell.cover.to,
        flags,
        power,
        max_momentary,
        max_short_term,
        sample_peak,
        true_peak.wrapping_sub(sample_peak),
        cell.peak_channel.map_or(0, |channel| u16::from(channel.get()) + 1),
    ]
}

fn unpack(
    [from, to, flags, power, max_momentary, max_short_term, sample_peak, overshoot, channel]: Row,
) -> Cell {
    let [power, max_momentary, max_short_term] =
        [power, max_momentary, max_short_term].map(|step| Power::from_magnitude(magnitude(step)).0 as f32);
    let [true_peak, sample_peak] =
        [sample_peak.wrapping_add(overshoot), sample_peak].map(|step| magnitude(step) as f32);
    Cell {
        cover: Cover { from: from.min(WHOLE), to: to.min(WHOLE) },
        power,
        max_momentary,
        max_short_term,
        peaks: Peaks { true_peak, sample_peak },
        unusable_ms: (flags >> 2 & 0x7f).checked_sub(1).map(|ms| SmallNumber::new(ms.min(99) as u8)),
        peak_channel: channel.checked_sub(1).map(|channel| SmallNumber::new(channel as u8)),
        speech: unpack_speech(flags),
        ..Cell::default()
    }
}

pub fn encode(timeline: &Timeline) -> Vec<Segment> {
    let mut runs: Vec<(i64, Vec<Row>)> = Vec::new();
    for (index, row) in timeline
        .cells(-MAX_INDEX..MAX_INDEX)
        .map(|(index, cell)| (index, pack(cell)))
        .filter(|(_, row)| *row != Row::default())
    {
        match runs.last_mut() {
            Some((first, rows))
                if index - *first < (MAX_CELLS as i64).min(rows.len() as i64 + MAX_GAP_CELLS) =>
            {
                rows.resize((index - *first) as usize, Row::default());
                rows.push(row);
            }
            _ => runs.push((index, vec![row])),
        }
    }
    let segment = |(first, rows): (i64, Vec<Row>)| {
        let plane = |n: usize| {
            let changes = rows.iter().scan(0_u16, |last, row| {
                Some(row[n / 2].wrapping_sub(std::mem::replace(last, row[n / 2])) as i16)
            });
            // In zigzag coding, small changes of either sign have a high byte of zero.
            let bytes: Vec<_> =
                changes.map(|change| ((change << 1) ^ (change >> 15)).to_le_bytes()[n % 2]).collect();
            BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(&bytes, 4))
        };
        Segment { first, cells: rows.len(), planes: (0..2 * WORDS).map(plane).collect() }
    };
    runs.into_iter().map(segment).collect()
}

impl Segment {
    fn rows(&self) -> Option<Vec<Row>> {
        if self.cells > MAX_CELLS
            || !(-MAX_INDEX..MAX_INDEX).contains(&self.first)
            || ![2 * WORDS - 2, 2 * WORDS].contains(&self.planes.len())
        {
            return None;
        }
        let plane = |text: &String| {
            let bytes = miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(
                &BASE64_STANDARD.decode(text).ok()?,
                MAX_CELLS,
            )
            .ok();
            bytes.filter(|bytes| bytes.len() == self.cells)
        };
        let planes: Vec<_> = self.planes.iter().map(plane).collect::<Option<_>>()?;
        let rows = (0..self.cells).scan(Row::default(), |row, cell| {
            for (word, [low, high]) in row.iter_mut().zip(planes.as_chunks().0) {
                let zigzag = u16::from_le_bytes([low[cell], high[cell]]);
                *word = word.wrapping_add((zigzag >> 1) ^ (zigzag & 1).wrapping_neg());
            }
            Some(*row)
        });
        Some(rows.collect())
    }
}

/// Returns the number of segments that could not be read.
pub fn decode(segments: impl Iterator<Item = Option<Segment>>, timeline: &mut Timeline) -> usize {
    let (mut unread, mut written, mut next) = (0, 0, i64::MIN);
    for segment in segments {
        // Segments in order, and no more than a timeline holds, keep the time to load bounded.
        let Some((first, rows)) = segment
            .filter(|segment| segment.first >= next && written <= MAX_SLICES)
            .and_then(|segment| Some((segment.first, segment.rows()?)))
        else {
            unread += 1;
            continue;
        };
        next = first + rows.len() as i64;
        for (index, row) in (first..).zip(rows).filter(|(_, row)| *row != Row::default()) {
            timeline.write(index, unpack(row));
            written += 1;
        }
    }
    unread
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odds_of_speech_are_kept_whole_and_those_of_version_1_are_certain() {
        for quarters in -8..=70_i8 {
            let speech = Speech::at_log_odds(f32::from(quarters) / 4.0);
            let cell =
                unpack(pack(&Cell { speech, unusable_ms: Some(SmallNumber::new(99)), ..Cell::default() }));
            assert_eq!((cell.speech, cell.unusable_ms), (speech, Some(SmallNumber::new(99))));
        }
        assert_eq!(unpack_speech(2), Speech::Heard(SpeechOdds::CERTAIN));
        assert_eq!(unpack_speech(0x7802), Speech::at_log_odds(1.0));
    }
}
