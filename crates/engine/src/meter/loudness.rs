//! From slices to I, LRA and the maxima: the one way, for the library, the command and the plugin.
//!
//! Those differ only in how they keep slices. A `Meter` lets them go as they come, and a timeline
//! keeps them so that a replay can take them out again.

use super::gating::{Blocks, ShortTerms, Spread};
use super::grid::MOMENTARY_SLICES;
use super::level::{Power, amplitude_db};
use super::options::{Ballistics, Options, RangeOptions};
use super::slice::Peaks;

/// The gating block and the short-term window that end with a slice. Each is 0 unless all its
/// slices are whole.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WindowPowers {
    pub block: f32,
    pub short_term: f32,
}

impl WindowPowers {
    /// `powers` are those of that slice and the ones before it, back to the first that is not whole.
    pub fn ending(powers: impl Iterator<Item = f32>, short_term_slices: usize) -> Self {
        let mut windows = Self::default();
        let mut sum = 0.0;
        for (count, power) in (1..=short_term_slices.max(MOMENTARY_SLICES)).zip(powers) {
            sum += f64::from(power);
            if count == MOMENTARY_SLICES {
                windows.block = (sum / count as f64) as f32;
            }
            if count == short_term_slices {
                windows.short_term = (sum / count as f64) as f32;
            }
        }
        windows
    }
}

/// The windows of a programme, as the gates of I and of LRA need them.
#[derive(Clone, Default)]
pub struct Gates {
    pub blocks: Blocks,
    pub short_terms: ShortTerms,
}

impl Gates {
    pub fn new(range: RangeOptions) -> Self {
        Self { blocks: Blocks::default(), short_terms: ShortTerms::new(range) }
    }

    pub fn add(&mut self, windows: WindowPowers) {
        self.blocks.add(windows.block.into());
        self.short_terms.add(windows.short_term.into());
    }

    /// Takes out what was added.
    pub fn remove(&mut self, windows: WindowPowers) {
        self.blocks.remove(windows.block.into());
        self.short_terms.remove(windows.short_term.into());
    }

    pub fn absorb(&mut self, other: &Self) {
        for bin in other.blocks.0.occupied() {
            self.blocks.0.add_bin(bin);
        }
        for bin in other.short_terms.histogram.occupied() {
            self.short_terms.histogram.add_bin(bin);
        }
    }
}

/// The sum of some slices' powers, and how many slices' worth of audio that is.
#[derive(Clone, Copy, Default)]
pub struct Energy {
    pub power: Power,
    pub slices: f64,
}

/// The highest levels of some slices.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Maxima {
    /// The highest momentary power at the resolution of ticks, with the chosen ballistics.
    pub momentary: f32,
    /// The highest momentary power at the resolution of slices. It stands in across the seam between two passes.
    pub block: f32,
    pub short_term: f32,
    pub peaks: Peaks,
}

impl Maxima {
    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self {
            momentary: self.momentary.max(other.momentary),
            block: self.block.max(other.block),
            short_term: self.short_term.max(other.short_term),
            peaks: self.peaks.max(other.peaks),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Loudness {
    pub integrated_lufs: Option<f64>,
    pub spread: Option<Spread>,
    pub max_momentary_lufs: Option<f64>,
    pub max_short_term_lufs: Option<f64>,
    pub true_peak_dbtp: Option<f64>,
    pub sample_peak_dbfs: Option<f64>,
}

impl Loudness {
    pub fn of(
        blocks: &Blocks,
        short_terms: &ShortTerms,
        energy: Energy,
        maxima: Maxima,
        options: &Options,
    ) -> Self {
        let block = if options.ballistics == Ballistics::Window { maxima.block } else { 0.0 };
        Self {
            integrated_lufs: if options.ungated {
                (energy.power / energy.slices).lufs()
            } else {
                blocks.integrated_lufs()
            },
            spread: short_terms.spread(),
            max_momentary_lufs: Power::from(maxima.momentary.max(block)).lufs(),
            max_short_term_lufs: Power::from(maxima.short_term).lufs(),
            true_peak_dbtp: amplitude_db(maxima.peaks.true_peak),
            sample_peak_dbfs: amplitude_db(maxima.peaks.sample_peak),
        }
    }
}
