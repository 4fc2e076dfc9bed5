use super::{Cell, Speech};
use crate::meter::gating::ABSOLUTE_GATE;
use crate::meter::level::Power;
use crate::meter::slice::{Peaks, WHOLE};

/// The extremes and sums of some cells. Totals of parts combine into that of the whole, which
/// keeps a query over a day of history short.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CellTotals {
    /// In the units of [`crate::meter::slice::Cover`].
    pub covered: u64,
    pub power: Power,
    pub peaks: Peaks,
    pub max_momentary: f32,
    /// The larger of the cells' two short-term values.
    pub max_short_term: f32,
    /// The least and the greatest of the cells that have one.
    pub block: [f32; 2],
    pub short_term: [f32; 2],
    pub unusable: u32,
    pub speech: u32,
    /// Whole cells on which the speech detector has not decided.
    pub undecided: u32,
    /// The speech above the absolute gate.
    pub gated_speech: u32,
    pub gated_speech_power: Power,
}

impl Default for CellTotals {
    fn default() -> Self {
        Self {
            covered: 0,
            power: Power::ZERO,
            peaks: Peaks::default(),
            max_momentary: 0.0,
            max_short_term: 0.0,
            block: [f32::MAX, 0.0],
            short_term: [f32::MAX, 0.0],
            unusable: 0,
            speech: 0,
            undecided: 0,
            gated_speech: 0,
            gated_speech_power: Power::ZERO,
        }
    }
}

impl From<&Cell> for CellTotals {
    #[inline]
    fn from(cell: &Cell) -> Self {
        let span = |value: f32| [if value > 0.0 { value } else { f32::MAX }, value];
        let speech = cell.speech == Speech::Present && cell.is_whole();
        let audible_speech = speech && Power::from(cell.block.max(cell.power)) > ABSOLUTE_GATE;
        Self {
            covered: cell.cover.length().into(),
            power: cell.power.into(),
            peaks: cell.peaks,
            max_momentary: cell.max_momentary,
            max_short_term: cell.max_short_term.max(cell.short_term),
            block: span(cell.block),
            short_term: span(cell.short_term),
            unusable: cell.unusable_ms.is_some().into(),
            speech: speech.into(),
            undecided: (cell.speech == Speech::Unknown && cell.is_whole()).into(),
            gated_speech: audible_speech.into(),
            gated_speech_power: if audible_speech { cell.power.into() } else { Power::ZERO },
        }
    }
}

impl CellTotals {
    pub fn of(cells: &[Cell]) -> Self {
        cells.iter().fold(Self::default(), |totals, cell| totals.plus(&cell.into()))
    }

    #[inline]
    pub fn plus(self, other: &Self) -> Self {
        let widen = |a: [f32; 2], b: [f32; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Self {
            covered: self.covered + other.covered,
            power: self.power + other.power,
            peaks: self.peaks.max(other.peaks),
            max_momentary: self.max_momentary.max(other.max_momentary),
            max_short_term: self.max_short_term.max(other.max_short_term),
            block: widen(self.block, other.block),
            short_term: widen(self.short_term, other.short_term),
            unusable: self.unusable + other.unusable,
            speech: self.speech + other.speech,
            undecided: self.undecided + other.undecided,
            gated_speech: self.gated_speech + other.gated_speech,
            gated_speech_power: self.gated_speech_power + other.gated_speech_power,
        }
    }

    /// How many slices' worth was played.
    pub fn played_slices(&self) -> f64 {
        self.covered as f64 / f64::from(WHOLE)
    }
}
