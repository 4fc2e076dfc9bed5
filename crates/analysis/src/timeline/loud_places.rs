//! Where a programme is at its loudest: the places to go to when it is over a limit.

use super::{Cell, CellTotals, Slices, Timeline};
use loudline_engine::meter::grid::MOMENTARY_SLICES;
use loudline_engine::meter::level::Power;

/// A passage counts as loud from this far above the programme's loudness.
const LOUD_ABOVE_LU: f64 = 1.0;

/// A passage has ended once it has gained nothing for this many slices.
const LONGEST_LULL_SLICES: i64 = 20;

/// A passage that raises the loudness by less is not worth going to.
const LEAST_RAISE_LU: f64 = 0.1;

/// A slice that is higher than any near it.
#[derive(Clone, Copy)]
pub struct HighPoint {
    pub index: i64,
    pub level: f32,
    pub cell: Cell,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LoudPassage {
    pub slices: Slices,
    pub lufs: f64,
    /// Integrated loudness would be this much lower without the passage.
    pub raise_lu: f64,
}

impl Timeline {
    /// Returns at most `limit` points whose level reaches `least`, from the highest, and `apart` slices or more from
    /// one another.
    pub fn high_points(
        &self,
        range: Slices,
        level: fn(&CellTotals) -> f32,
        least: f64,
        apart: i64,
        limit: usize,
    ) -> Vec<HighPoint> {
        let mut runs: Vec<_> = self.runs(range).map(|run| (level(&run.totals()), run)).collect();
        runs.retain(|(level, _)| f64::from(*level) >= least);
        runs.sort_by(|a, b| b.0.total_cmp(&a.0));
        // One point can hide the top of no more than two runs, so the other runs hold none of the highest.
        runs.truncate(2 * limit);
        let cells = runs.iter().flat_map(|(_, run)| (run.first..).zip(run.cells));
        let mut candidates: Vec<_> = cells
            .map(|(index, cell)| HighPoint { index, level: level(&cell.into()), cell: *cell })
            .filter(|point| f64::from(point.level) >= least)
            .collect();
        candidates.sort_by(|a, b| b.level.total_cmp(&a.level).then(a.index.cmp(&b.index)));
        let mut points: Vec<HighPoint> = Vec::new();
        for candidate in candidates {
            if points.len() < limit
                && points.iter().all(|point| (point.index - candidate.index).abs() >= apart)
            {
                points.push(candidate);
            }
        }
        points
    }

    /// Returns the `limit` passages that most raise the integrated loudness of `range`, or with `None` of the whole.
    pub fn loud_passages(&self, range: Option<Slices>, limit: usize) -> Vec<LoudPassage> {
        let slices = range.clone().or_else(|| self.extent()).unwrap_or_default();
        let blocks = self.blocks_of(range);
        let Some(integrated_lufs) = blocks.integrated_lufs() else { return Vec::new() };
        let mut found = self.above(slices.clone(), Power::from_lufs(integrated_lufs + LOUD_ABOVE_LU));
        found.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut passages = Vec::new();
        for (passage, _) in found.into_iter().take(limit) {
            let (mut without, reach) = (blocks.clone().into_owned(), MOMENTARY_SLICES as i64 - 1);
            let ends = passage.start.max(slices.start + reach)..(passage.end + reach).min(slices.end);
            for (_, cell) in self.cells(ends) {
                without.remove(cell.windows.block.into());
            }
            let totals = self.totals(passage.clone());
            let both = (totals.power / totals.played_slices()).lufs().zip(without.integrated_lufs());
            passages.extend(both.map(|(lufs, rest_lufs)| LoudPassage {
                slices: passage,
                lufs,
                raise_lu: integrated_lufs - rest_lufs,
            }));
        }
        passages.retain(|passage| passage.raise_lu >= LEAST_RAISE_LU);
        passages.sort_by(|a, b| b.raise_lu.total_cmp(&a.raise_lu));
        passages
    }

    /// Returns the stretches whose power is above `threshold` on the whole, each with its energy above it.
    fn above(&self, slices: Slices, threshold: Power) -> Vec<(Slices, f64)> {
        let mut found: Vec<(Slices, f64)> = Vec::new();
        // This is the energy of the last stretch together with the lull since its end, while it can still go on.
        let mut running = 0.0;
        for (index, cell) in self.cells(slices) {
            let excess = f64::from(cell.power) - threshold.0;
            match found.last_mut().filter(|(last, _)| running > 0.0 && index < last.end + LONGEST_LULL_SLICES)
            {
                Some((last, best)) => {
                    running += excess;
                    if running > *best {
                        *best = running;
                        last.end = index + 1;
                    }
                }
                None if excess > 0.0 => {
                    running = excess;
                    found.push((index..index + 1, excess));
                }
                None => {}
            }
        }
        found
    }
}
