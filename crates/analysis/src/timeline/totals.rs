use super::{Cell, Speech};
use loudline_engine::meter::level::Power;
use loudline_engine::meter::loudness::{Energy, Maxima};
use loudline_engine::meter::slice::WHOLE;

/// The least and the greatest of some powers, leaving out those that are 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extremes {
    pub least: f32,
    pub most: f32,
}

impl Default for Extremes {
    fn default() -> Self {
        Self { least: f32::MAX, most: 0.0 }
    }
}

impl Extremes {
    fn of(power: f32) -> Self {
        Self { least: if power > 0.0 { power } else { f32::MAX }, most: power }
    }

    fn with(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

/// The extremes and sums of some cells. Those of parts combine into those of the whole, which
/// keeps a query over a day of history short.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CellTotals {
    /// How much was played, in the units of [`loudline_engine::meter::slice::Cover`].
    pub covered: u64,
    pub power: Power,
    pub maxima: Maxima,
    pub block: Extremes,
    pub short_term: Extremes,
    /// These four count cells.
    pub unusable: u32,
    /// This counts speech as the detector heard it, before it is weighed against the programme. Retired history
    /// has only this.
    pub speech: u32,
    /// Whole cells on which the speech detector has not decided.
    pub undecided: u32,
    /// The speech above the absolute gate.
    pub gated_speech: u32,
    pub gated_speech_power: Power,
}

impl From<&Cell> for CellTotals {
    #[inline]
    fn from(cell: &Cell) -> Self {
        let speech = cell.speech.is_likely() && cell.is_whole();
        let audible_speech = speech && cell.is_audible();
        Self {
            covered: cell.cover.length().into(),
            power: cell.power.into(),
            maxima: Maxima {
                momentary: cell.max_momentary,
                block: cell.windows.block,
                short_term: cell.max_short_term.max(cell.windows.short_term),
                peaks: cell.peaks,
            },
            block: Extremes::of(cell.windows.block),
            short_term: Extremes::of(cell.windows.short_term),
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
        Self {
            covered: self.covered + other.covered,
            power: self.power + other.power,
            maxima: self.maxima.max(other.maxima),
            block: self.block.with(other.block),
            short_term: self.short_term.with(other.short_term),
            unusable: self.unusable + other.unusable,
            speech: self.speech + other.speech,
            undecided: self.undecided + other.undecided,
            gated_speech: self.gated_speech + other.gated_speech,
            gated_speech_power: self.gated_speech_power + other.gated_speech_power,
        }
    }

    /// Returns how many slices' worth was played.
    pub fn played_slices(&self) -> f64 {
        self.covered as f64 / f64::from(WHOLE)
    }

    pub fn energy(&self) -> Energy {
        Energy { power: self.power, slices: self.played_slices() }
    }
}
