//! Finding where on the timeline something holds.

use super::{CellTotals, Slices, Timeline};
use crate::time::{ProgrammeClock, Stretch};
use loudline_engine::meter::slice::{WHOLE, seconds_at};

/// Events less than a second apart are listed as one.
pub const NEAR_SLICES: i64 = 10;

impl Timeline {
    /// Returns the first `limit` stretches where `holds`. That must also hold for the totals of any group that
    /// contains such a cell.
    pub fn stretches(
        &self,
        range: Slices,
        limit: usize,
        holds: impl Fn(&CellTotals) -> bool,
    ) -> Vec<Stretch> {
        let mut found: Vec<Slices> = Vec::new();
        let runs = self.runs(range).filter(|run| holds(&run.totals()));
        for (index, _) in
            runs.flat_map(|run| (run.first..).zip(run.cells)).filter(|(_, cell)| holds(&(*cell).into()))
        {
            if let Some(last) = found.last_mut().filter(|last| index < last.end + NEAR_SLICES) {
                last.end = index + 1;
            } else if found.len() < limit {
                found.push(index..index + 1);
            } else {
                break;
            }
        }
        found.iter().map(Stretch::of).collect()
    }

    /// Returns the first `limit` parts of `range` that were not played. Retired history was played.
    pub fn gaps(&self, range: Slices, limit: usize) -> Vec<Stretch> {
        let mut gaps = Vec::new();
        let mut played_to_s = seconds_at(range.start, 0);
        let mut played = |start_s: f64, end_s: f64| {
            if start_s > played_to_s && gaps.len() < limit {
                gaps.extend(self.without_retired(ProgrammeClock::stretch(played_to_s, start_s)));
                gaps.truncate(limit);
            }
            played_to_s = end_s;
        };
        for run in self.runs(range.clone()) {
            if run.totals().covered == run.cells.len() as u64 * u64::from(WHOLE) {
                if !run.cells.is_empty() {
                    played(seconds_at(run.first, 0), seconds_at(run.first + run.cells.len() as i64, 0));
                }
                continue;
            }
            for (index, cell) in (run.first..).zip(run.cells).filter(|(_, cell)| cell.is_played()) {
                for part in cell.cover.parts() {
                    played(seconds_at(index, part.from), seconds_at(index, part.to));
                }
            }
        }
        played(seconds_at(range.end, 0), 0.0);
        gaps
    }

    fn without_retired(&self, stretch: Stretch) -> Vec<Stretch> {
        let mut parts = vec![stretch];
        for retired in self.retired().iter().flat_map(|retired| &retired.places).map(Stretch::of) {
            let outside = |part: &Stretch| {
                let before = ProgrammeClock::stretch(part.start_s, part.end_s.min(retired.start_s));
                [before, ProgrammeClock::stretch(part.start_s.max(retired.end_s), part.end_s)]
            };
            parts = parts.iter().flat_map(outside).filter(|part| part.start_s < part.end_s).collect();
        }
        parts
    }
}
