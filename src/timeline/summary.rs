//! The figures of a programme, or of a range of it.

use super::{Cell, CellTotals, Slices, Speech, Stretch, Timeline};
use crate::meter::clock::{MOMENTARY_SLICES, SHORT_TERM_SLICES, SLICES_PER_SECOND};
use crate::meter::gating::{Blocks, ShortTerms, Spread};
use crate::meter::integrator::{Integrator, slices_in};
use crate::meter::level::{Power, amplitude_db, difference};
use crate::meter::options::{Ballistics, Options, RangeOptions};
use crate::meter::slice::seconds_at;
use std::borrow::Cow;

const MAX_GAPS: usize = 100;

/// While audio plays, the speech detector is always up to this far behind.
const DETECTOR_LAG_SLICES: u32 = 2;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// The slices that the figures describe, as far as they are still in the history.
    pub slices: Slices,
    pub duration_s: f64,
    pub integrated_lufs: Option<f64>,
    pub spread: Option<Spread>,
    pub max_momentary_lufs: Option<f64>,
    pub max_short_term_lufs: Option<f64>,
    pub true_peak_dbtp: Option<f64>,
    pub sample_peak_dbfs: Option<f64>,
    /// When the highest true peak came.
    pub true_peak_at_s: Option<f64>,
    pub has_unusable_samples: bool,
    pub first_unusable_s: Option<f64>,
    pub gaps: Vec<Stretch>,
    pub dialogue: Option<Dialogue>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dialogue {
    pub lufs: Option<f64>,
    pub percent: f64,
    pub range_lu: Option<f64>,
    /// Whether the detector has heard all of the programme.
    pub complete: bool,
}

impl Summary {
    pub fn range_lu(&self) -> Option<f64> {
        self.spread.map(Spread::range_lu)
    }

    pub fn peak_to_loudness_lu(&self) -> Option<f64> {
        difference(self.true_peak_dbtp, self.integrated_lufs)
    }

    pub fn loudness_to_dialogue_lu(&self) -> Option<f64> {
        difference(self.integrated_lufs, self.dialogue?.lufs)
    }
}

impl Timeline {
    /// The figures of `range`, or with `None` of everything since the measurement began.
    pub fn summary(&self, range: Option<Slices>, options: &Options, with_dialogue: bool) -> Summary {
        let slices = range.clone().or_else(|| self.extent()).unwrap_or_default();
        let (totals, max_momentary, max_short_term) = match &range {
            None => {
                let retired = self.retired().map(|retired| retired.totals).unwrap_or_default();
                // The ringing after the last frame can lie in the slice beyond it.
                let totals = self.totals(slices.start..slices.end + 1).plus(&retired);
                (totals, [totals.max_momentary, totals.block[1]], totals.max_short_term)
            }
            Some(range) => {
                // Only windows that lie wholly inside the range count.
                let inside = |span: usize| {
                    let first = range.start + span as i64 - 1;
                    (self.totals(first..range.end.min(first + 1)), self.totals(first + 1..range.end))
                };
                let ((first_m, rest_m), (first_s, rest_s)) =
                    (inside(MOMENTARY_SLICES), inside(SHORT_TERM_SLICES));
                let max_momentary = [rest_m.max_momentary, rest_m.block[1].max(first_m.block[1])];
                (self.totals(range.clone()), max_momentary, rest_s.max_short_term.max(first_s.short_term[1]))
            }
        };
        let [at_ticks, at_slices] = max_momentary;
        let max_momentary =
            if options.ballistics == Ballistics::Window { at_ticks.max(at_slices) } else { at_ticks };
        let rolled = |window_s: Option<f64>| self.rolled(&range, &slices, window_s);
        let integrated_lufs = match (options.ungated, rolled(options.integration_window_s)) {
            (false, part) => self.blocks_of(part).integrated_lufs(),
            (true, part) => {
                let totals = part.map_or(totals, |part| self.totals(part));
                (totals.power / totals.played_slices()).lufs()
            }
        };
        let spread = match rolled(options.range_window_s) {
            part if options.range == RangeOptions::default() => self.short_terms_of(part).spread(),
            part => self.integrator(part.unwrap_or(slices.clone()), options.range, |_| true).spread(),
        };
        let first_where = |holds: &dyn Fn(&CellTotals) -> bool| {
            let run = self
                .runs(slices.start..slices.end + i64::from(range.is_none()))
                .find(|run| holds(&run.totals()))?;
            (run.first..).zip(run.cells).find(|(_, cell)| holds(&(*cell).into()))
        };
        let highest =
            first_where(&|part| part.peaks.true_peak > 0.0 && part.peaks.true_peak == totals.peaks.true_peak);
        let unusable = first_where(&|part| part.unusable > 0);
        Summary {
            duration_s: totals.played_slices() / SLICES_PER_SECOND,
            integrated_lufs,
            spread,
            max_momentary_lufs: Power::from(max_momentary).lufs(),
            max_short_term_lufs: Power::from(max_short_term).lufs(),
            true_peak_dbtp: amplitude_db(totals.peaks.true_peak),
            sample_peak_dbfs: amplitude_db(totals.peaks.sample_peak),
            true_peak_at_s: highest.map(|(index, _)| seconds_at(index, 0)),
            has_unusable_samples: totals.unusable > 0,
            first_unusable_s: unusable
                .map(|(index, cell)| seconds_at(index, 0) + f64::from(cell.unusable_ms.unwrap_or(0)) / 1e3),
            gaps: self.gaps_of(&slices, range.is_some()),
            dialogue: with_dialogue.then(|| self.dialogue(&slices, &totals)),
            slices,
        }
    }

    /// The part that a rolling window leaves.
    pub fn rolled(&self, range: &Option<Slices>, slices: &Slices, window_s: Option<f64>) -> Option<Slices> {
        let end = slices.end - i64::from(!self.cell(slices.end - 1).is_whole());
        window_s.map(|s| (end - slices_in(s) as i64).max(slices.start)..end).or(range.clone())
    }

    /// A programme begins and ends where it was played; a range that was set must be full.
    fn gaps_of(&self, slices: &Slices, range_is_set: bool) -> Vec<Stretch> {
        let mut gaps = self.gaps(slices.clone(), MAX_GAPS);
        if !range_is_set {
            gaps.retain(|gap| {
                gap.start_s > seconds_at(slices.start, 0) && gap.end_s < seconds_at(slices.end, 0)
            });
        }
        gaps
    }

    pub fn blocks_of(&self, range: Option<Slices>) -> Cow<'_, Blocks> {
        range.map_or(Cow::Borrowed(&self.blocks), |range| {
            let mut blocks = Blocks::default();
            self.cells(range.start + MOMENTARY_SLICES as i64 - 1..range.end)
                .for_each(|(_, cell)| blocks.add(cell.block.into()));
            Cow::Owned(blocks)
        })
    }

    pub fn short_terms_of(&self, range: Option<Slices>) -> Cow<'_, ShortTerms> {
        range.map_or(Cow::Borrowed(&self.short_terms), |range| {
            let mut values = ShortTerms::default();
            self.cells(range.start + SHORT_TERM_SLICES as i64 - 1..range.end)
                .for_each(|(_, cell)| values.add(cell.short_term.into()));
            Cow::Owned(values)
        })
    }

    /// Integrates the `wanted` cells as if they followed one another, apart from gaps.
    fn integrator(&self, slices: Slices, range: RangeOptions, wanted: impl Fn(&Cell) -> bool) -> Integrator {
        let mut integrator = Integrator::new(&Options { range, ..Options::default() });
        let mut next = slices.start;
        for (index, cell) in self.cells(slices).filter(|(_, cell)| cell.is_whole()) {
            if index != next {
                integrator.gap();
            }
            next = index + 1;
            if wanted(cell) {
                integrator.push(cell.power.into());
            }
        }
        integrator
    }

    fn dialogue(&self, slices: &Slices, totals: &CellTotals) -> Dialogue {
        let speech =
            self.integrator(slices.clone(), RangeOptions::default(), |cell| cell.speech == Speech::Present);
        Dialogue {
            lufs: (totals.gated_speech_power / f64::from(totals.gated_speech)).lufs(),
            percent: 100.0 * f64::from(totals.speech) / totals.played_slices().max(1.0),
            range_lu: speech.spread().map(Spread::range_lu),
            complete: totals.undecided <= DETECTOR_LAG_SLICES,
        }
    }
}
