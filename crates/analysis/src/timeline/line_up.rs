//! Finds line-up tone.

use super::{Cell, Timeline};
use crate::time::Stretch;
use loudline_engine::meter::level::amplitude_db;
use std::ops::RangeInclusive;

/// Houses line up anywhere from -20 to -9 dBFS.
const LEVELS_DBFS: RangeInclusive<f64> = -21.0..=-8.0;
const SHORTEST_SLICES: usize = 40;

/// No tone lasts ten minutes.
const SEARCHED_SLICES: i64 = 6000;
const SILENT_AMPLITUDE: f32 = 0.001;

#[derive(Clone, Copy)]
pub struct LineUp {
    pub level_dbfs: f64,
    pub place: Stretch,
}

/// Returns how many of the first `cells` are a tone. The peak of 1 kHz at 48 kHz does not move at all, and an
/// ident that breaks one channel now and then leaves the power steady for most of the time.
fn tone_slices(cells: &[Cell]) -> usize {
    let is_near = |a: f32, b: f32| (a - b).abs() <= 0.02 * b;
    let Some(first) = cells.first() else { return 0 };
    let peak = first.peaks.sample_peak;
    let length = cells.iter().take_while(|cell| is_near(cell.peaks.sample_peak, peak)).count();
    let steady = cells[..length].array_windows().filter(|[a, b]| is_near(a.power, b.power)).count();
    if 10 * steady >= 7 * length { length } else { 0 }
}

impl Timeline {
    /// Finds each steady tone at a level of line-up, wherever it lies.
    pub fn line_up_tones(&self) -> Vec<Stretch> {
        let Some(extent) = self.extent() else { return Vec::new() };
        let cells: Vec<Cell> = self.cells(extent.clone()).map(|(_, &cell)| cell).collect();
        let (mut tones, mut start) = (Vec::new(), 0);
        while let Some(cell) = cells.get(start) {
            let has_the_level =
                amplitude_db(cell.peaks.sample_peak).is_some_and(|dbfs| LEVELS_DBFS.contains(&dbfs));
            let length = if has_the_level { tone_slices(&cells[start..]) } else { 0 };
            // Where it need not be told from a programme, a shorter tone counts.
            if length >= SHORTEST_SLICES / 2 {
                tones.push(Stretch::of(
                    &(extent.start + start as i64..extent.start + (start + length) as i64),
                ));
            }
            start += length.max(1);
        }
        tones
    }

    /// Finds line-up tone at the start. A file that is tones throughout is a test signal, and has none.
    pub fn line_up(&self) -> Option<LineUp> {
        let cells: Vec<Cell> = self.cells(0..SEARCHED_SLICES).map(|(_, &cell)| cell).collect();
        let is_silent = |cell: &Cell| cell.peaks.sample_peak < SILENT_AMPLITUDE;
        // The tone fills only part of its first slice, and of its last.
        let start = cells.iter().position(|cell| !is_silent(cell))? + 1;
        let length = tone_slices(&cells[start..]);
        let level_dbfs = amplitude_db(cells.get(start)?.peaks.sample_peak)?;
        let rest = cells.get(start + length + 1..)?;
        let sound = rest.iter().position(|cell| !is_silent(cell))?;
        let is_another_tone = sound == 0 && tone_slices(rest) >= 3;
        let is_line_up = length >= SHORTEST_SLICES && LEVELS_DBFS.contains(&level_dbfs) && !is_another_tone;
        is_line_up
            .then(|| LineUp { level_dbfs, place: Stretch::of(&(start as i64 - 1..(start + length) as i64)) })
    }
}
