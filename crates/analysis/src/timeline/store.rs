//! The cells, in chunks, with the gating histograms kept in step.

use super::{Cell, CellTotals, Slices, SmallNumber, Speech};
use loudline_engine::meter::grid::{MOMENTARY_SLICES, SHORT_TERM_SLICES};
use loudline_engine::meter::loudness::{Gates, Maxima, WindowPowers};
use loudline_engine::meter::slice::{Peaks, Slice, WHOLE};
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

const CHUNK: i64 = 64;

/// The timeline holds 24 hours, and a spare chunk for each end.
const MAX_CHUNKS: usize = 864_000 / CHUNK as usize + 2;
pub const MAX_SLICES: usize = MAX_CHUNKS * CHUNK as usize;

/// A short-term window holds this many slices besides its last.
const REACH: usize = SHORT_TERM_SLICES - 1;

#[derive(Clone)]
struct Chunk {
    /// Copies of a timeline share their cells until one of them changes.
    cells: Arc<[Cell; CHUNK as usize]>,
    totals: CellTotals,
}

/// What history that no longer fits has contributed to the programme's figures.
#[derive(Clone, Default)]
pub struct Retired {
    pub gates: Gates,
    pub totals: CellTotals,
    pub had_gaps: bool,
    /// Where the retired history lay, in the order of retiring.
    pub places: Vec<Slices>,
    /// Some of it has been played again, and the old values could not be taken out.
    pub was_replayed: bool,
}

/// A run of neighbouring cells, and its totals if that is at hand.
pub struct CellRun<'a> {
    pub first: i64,
    pub cells: &'a [Cell],
    totals: Option<&'a CellTotals>,
}

impl CellRun<'_> {
    pub fn totals(&self) -> CellTotals {
        self.totals.copied().unwrap_or_else(|| CellTotals::of(self.cells))
    }
}

#[derive(Clone, Default)]
pub struct Timeline {
    chunks: BTreeMap<i64, Chunk>,
    /// The chunks' keys, from the one first written.
    by_age: VecDeque<i64>,
    /// The gates of the whole programme, the retired history included.
    pub(super) gates: Gates,
    retired: Option<Box<Retired>>,
    /// `revision` counts every change, and `rewrites` the changes other than growth at the end.
    revision: u64,
    rewrites: u64,
    /// No cell from here on has been written.
    unwritten: Option<i64>,
}

fn locate(index: i64) -> (i64, usize) {
    (index.div_euclid(CHUNK), index.rem_euclid(CHUNK) as usize)
}

impl Timeline {
    /// Makes a timeline that goes on from retired history.
    pub fn after(retired: Retired) -> Self {
        Self { gates: retired.gates.clone(), retired: Some(Box::new(retired)), ..Self::default() }
    }

    /// Counts another programme's figures in, without its history. No window reaches across the two.
    pub fn absorb(&mut self, other: &Self) {
        let retired = self.retired.get_or_insert_default();
        self.gates.absorb(&other.gates);
        retired.gates.absorb(&other.gates);
        for chunk in other.chunks.values() {
            retired.totals = retired.totals.plus(&chunk.totals);
        }
        if let Some(of_other) = other.retired() {
            retired.totals = retired.totals.plus(&of_other.totals);
        }
    }

    /// Places retired history that was saved without its places, as if play had run straight through it.
    pub fn assume_retired_lies_before(&mut self) {
        let Some(&first_key) = self.chunks.keys().next() else { return };
        if let Some(retired) = self.retired.as_mut().filter(|retired| retired.places.is_empty()) {
            let chunks = (retired.totals.played_slices() / CHUNK as f64).ceil() as i64;
            retired.places.push((first_key - chunks) * CHUNK..first_key * CHUNK);
        }
    }

    pub fn retired(&self) -> Option<&Retired> {
        self.retired.as_deref()
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn rewrites(&self) -> u64 {
        self.rewrites
    }

    pub fn cell(&self, index: i64) -> Cell {
        let (key, offset) = locate(index);
        self.chunks.get(&key).map_or_else(Cell::default, |chunk| chunk.cells[offset])
    }

    /// Returns from the first slice played to the last.
    pub fn extent(&self) -> Option<Slices> {
        let first = self.chunks.iter().find_map(|(key, chunk)| {
            Some(key * CHUNK + chunk.cells.iter().position(Cell::is_played)? as i64)
        })?;
        let last = self.chunks.iter().rev().find_map(|(key, chunk)| {
            Some(key * CHUNK + chunk.cells.iter().rposition(Cell::is_played)? as i64)
        })?;
        Some(first..last + 1)
    }

    /// Returns the stored cells within `range`, in order. What lies between runs was never played.
    pub fn runs(&self, range: Slices) -> impl Iterator<Item = CellRun<'_>> {
        let end = range.end.max(range.start);
        self.chunks.range(locate(range.start).0..=locate(end).0).map(move |(key, chunk)| {
            let base = key.saturating_mul(CHUNK);
            let [from, to] = [range.start, end].map(|index| index.saturating_sub(base).clamp(0, CHUNK));
            let totals = (to - from == CHUNK).then_some(&chunk.totals);
            CellRun { first: base + from, cells: &chunk.cells[from as usize..to as usize], totals }
        })
    }

    pub fn cells(&self, range: Slices) -> impl Iterator<Item = (i64, &Cell)> {
        self.runs(range).flat_map(|run| (run.first..).zip(run.cells))
    }

    pub fn totals(&self, range: Slices) -> CellTotals {
        self.runs(range).fold(CellTotals::default(), |totals, run| totals.plus(&run.totals()))
    }

    /// Stores a slice over whatever was at its position. Returns the old peaks if that lowered one.
    pub fn put(&mut self, slice: &Slice) -> Option<Peaks> {
        let mut new = Cell::from(slice);
        let (key, offset) = locate(slice.index - 1);
        // What rings ahead of a sudden loud sound goes with that sound, and leaves when it is fixed.
        let rings_ahead = |before: &Cell| {
            slice.peaks.sample_peak > slice.late_true_peak.max(2.0 * before.peaks.sample_peak)
        };
        let before = self
            .chunks
            .get_mut(&key)
            .filter(|chunk| chunk.cells[offset].is_played() && !rings_ahead(&chunk.cells[offset]));
        if let Some(chunk) = before {
            for peaks in [&mut Arc::make_mut(&mut chunk.cells)[offset].peaks, &mut chunk.totals.maxima.peaks]
            {
                peaks.true_peak = peaks.true_peak.max(slice.late_true_peak);
            }
        } else {
            new.peaks.true_peak = new.peaks.true_peak.max(slice.late_true_peak);
        }
        let old = self.cell(slice.index);
        let merged = old.replayed(new);
        // The same audio has a lower true peak until the next slice brings its last frames.
        let is_lower = !merged.peaks.reaches_sample_peak(old.peaks)
            || (!merged.peaks.reaches_true_peak(old.peaks) && old.differs_from(&merged));
        self.write(slice.index, merged);
        self.close_seam_before(slice.index);
        self.close_seam_before(slice.index + 1);
        is_lower.then_some(old.peaks)
    }

    fn close_seam_before(&mut self, index: i64) {
        let (mut before, mut after) = (self.cell(index - 1), self.cell(index));
        if before.nearly_meets(&after) {
            if !before.cover.has_hole() {
                before.cover.to = WHOLE;
            }
            if !after.cover.has_hole() {
                after.cover.from = 0;
            }
            self.write(index - 1, before);
            self.write(index, after);
        }
    }

    /// Sets a cell, and renews the windows that it is part of.
    pub fn write(&mut self, index: i64, cell: Cell) {
        self.revision += 1;
        let (key, offset) = locate(index);
        self.make_room(key);
        let appended = self.unwritten.is_none_or(|unwritten| index >= unwritten);
        self.unwritten = self.unwritten.max(Some(index + 1));
        let Some(chunk) = self.chunks.get_mut(&key) else { return };
        let old = chunk.cells[offset];
        Arc::make_mut(&mut chunk.cells)[offset] = Cell { windows: old.windows, ..cell };

        let mut powers = [None; 2 * REACH + 1];
        let first = index - REACH as i64;
        let affected = index..index + if appended { 1 } else { SHORT_TERM_SLICES as i64 };
        for (at, cell) in self.cells(first..affected.end) {
            powers[(at - first) as usize] = cell.is_whole().then_some(cell.power);
        }
        let stale = old.is_played() && old.differs_from(&cell);
        for (key, chunk) in self.chunks.range_mut(key..=locate(affected.end - 1).0) {
            let cells = Arc::make_mut(&mut chunk.cells);
            for at in affected.start.max(key * CHUNK)..affected.end.min((key + 1) * CHUNK) {
                let (cell, after) = (&mut cells[locate(at).1], (at - index) as usize);
                let backwards = powers[..after + SHORT_TERM_SLICES].iter().rev().map_while(|&power| power);
                let mut windows = WindowPowers::ending(backwards, SHORT_TERM_SLICES);
                if after >= MOMENTARY_SLICES {
                    // Its block does not hold this cell, and may have been retired.
                    windows.block = cell.windows.block;
                }
                self.gates.remove(std::mem::replace(&mut cell.windows, windows));
                self.gates.add(windows);
                if stale && after > 0 {
                    cell.max_short_term = 0.0;
                    if after <= MOMENTARY_SLICES {
                        cell.max_momentary = 0.0;
                    }
                }
            }
            chunk.totals = if appended {
                chunk.totals.plus(&(&chunk.cells[offset]).into())
            } else {
                CellTotals::of(&*chunk.cells)
            };
        }
        if stale {
            // A window at tick resolution reaches one slice further back than one of whole cells.
            self.edit(index + SHORT_TERM_SLICES as i64, |cell| cell.max_short_term = 0.0);
        }
        self.rewrites += u64::from(!appended);
    }

    /// Changes a played cell's true peak alone, for a peak that was found across a cut.
    pub fn set_true_peak(&mut self, index: i64, true_peak: f32) {
        self.revision += 1;
        self.edit(index, |cell| cell.peaks.true_peak = true_peak);
    }

    /// Notes which channel had the peak of a slice that was just put, unless the cell kept a higher one.
    pub fn note_peak_channel(&mut self, slice: &Slice, channel: u8) {
        let (key, offset) = locate(slice.index);
        if let Some(chunk) = self.chunks.get_mut(&key) {
            let cell = &mut Arc::make_mut(&mut chunk.cells)[offset];
            if cell.is_played() && slice.peaks.sample_peak >= cell.peaks.sample_peak {
                cell.peak_channel = Some(SmallNumber::new(channel));
            }
        }
    }

    pub fn raise_peaks(&mut self, index: i64, peaks: Peaks) {
        self.revision += 1;
        self.edit(index, |cell| cell.peaks = cell.peaks.max(peaks));
    }

    pub fn mark_speech(&mut self, index: i64, speech: Speech) {
        let cell = self.cell(index);
        if cell.is_played() && cell.speech != speech {
            self.revision += 1;
            self.edit(index, |cell| cell.speech = speech);
        }
    }

    fn edit(&mut self, index: i64, change: impl FnOnce(&mut Cell)) {
        let (key, offset) = locate(index);
        if let Some(chunk) = self.chunks.get_mut(&key) {
            change(&mut Arc::make_mut(&mut chunk.cells)[offset]);
            chunk.totals = CellTotals::of(&*chunk.cells);
        }
    }

    fn make_room(&mut self, key: i64) {
        if self.chunks.contains_key(&key) {
            return;
        }
        if self.chunks.len() == MAX_CHUNKS
            && let Some(oldest) = self.by_age.pop_front()
        {
            self.retire(oldest);
        }
        if let Some(retired) = &mut self.retired {
            retired.was_replayed |= retired.places.iter().any(|place| place.contains(&(key * CHUNK)));
        }
        self.by_age.push_back(key);
        self.chunks.insert(
            key,
            Chunk { cells: Arc::new([Cell::default(); CHUNK as usize]), totals: CellTotals::default() },
        );
    }

    fn retire(&mut self, key: i64) {
        let start = self.extent().map_or(0, |extent| extent.start).max(key * CHUNK);
        let had_gaps = !self.gaps(start + 1..(key + 1) * CHUNK + 1, 1).is_empty();
        let Some(chunk) = self.chunks.remove(&key) else { return };
        let retired = self.retired.get_or_insert_default();
        retired.had_gaps |= had_gaps;
        match retired.places.last_mut().filter(|last| last.end == key * CHUNK) {
            Some(last) => last.end += CHUNK,
            None => retired.places.push(key * CHUNK..(key + 1) * CHUNK),
        }
        retired.totals = retired.totals.plus(&chunk.totals);
        for cell in chunk.cells.iter() {
            retired.gates.add(cell.windows);
        }
        // The next chunk's first windows cannot be computed again, so they retire too.
        if let Some(next) = self.chunks.get_mut(&(key + 1)) {
            let of_first = CellTotals::of(&next.cells[..REACH]).maxima;
            let retiring = Maxima { short_term: of_first.short_term, ..Maxima::default() };
            retired.totals.maxima = retired.totals.maxima.max(retiring);
            for (offset, cell) in Arc::make_mut(&mut next.cells)[..REACH].iter_mut().enumerate() {
                let block =
                    if offset < MOMENTARY_SLICES - 1 { std::mem::take(&mut cell.windows.block) } else { 0.0 };
                retired
                    .gates
                    .add(WindowPowers { block, short_term: std::mem::take(&mut cell.windows.short_term) });
                retired.totals.maxima.block = retired.totals.maxima.block.max(block);
            }
            next.totals = CellTotals::of(&*next.cells);
        }
    }
}
