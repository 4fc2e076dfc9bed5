//! Integrated loudness (BS.1770 Annex 1) and loudness range (Tech 3342).

use super::histogram::Histogram;
use super::level::{Power, power_ratio};
use super::options::RangeOptions;

/// The absolute gate lies at -70 LUFS.
pub const ABSOLUTE_GATE: Power = Power(1.172_465_304_582_298e-7);

/// The relative gate lies 10 LU under the mean.
const RELATIVE_GATE: f64 = 0.1;

/// The 400 ms gating blocks of a programme.
#[derive(Clone, Default)]
pub struct Blocks(pub Histogram);

impl Blocks {
    pub fn add(&mut self, block: Power) {
        if block > ABSOLUTE_GATE {
            self.0.add(block);
        }
    }

    pub fn remove(&mut self, block: Power) {
        if block > ABSOLUTE_GATE {
            self.0.remove(block);
        }
    }

    pub fn relative_gate(&self) -> Option<Power> {
        Some(self.0.total().mean()? * RELATIVE_GATE)
    }

    pub fn integrated_lufs(&self) -> Option<f64> {
        self.0.above(self.relative_gate()?, Power::gt).mean()?.lufs()
    }
}

/// The short-term values of a programme.
#[derive(Clone)]
pub struct ShortTerms {
    pub histogram: Histogram,
    absolute_gate: Power,
    options: RangeOptions,
}

/// Where a loudness range lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub gate_lufs: f64,
    pub low_lufs: f64,
    pub high_lufs: f64,
}

impl Spread {
    pub fn range_lu(self) -> f64 {
        self.high_lufs - self.low_lufs
    }
}

impl Default for ShortTerms {
    fn default() -> Self {
        Self::new(RangeOptions::default())
    }
}

impl ShortTerms {
    pub fn new(options: RangeOptions) -> Self {
        Self {
            histogram: Histogram::default(),
            absolute_gate: Power::from_lufs(options.absolute_gate_lufs),
            options,
        }
    }

    pub fn add(&mut self, value: Power) {
        if value >= self.absolute_gate {
            self.histogram.add(value);
        }
    }

    pub fn remove(&mut self, value: Power) {
        if value >= self.absolute_gate {
            self.histogram.remove(value);
        }
    }

    pub fn spread(&self) -> Option<Spread> {
        let all = self.histogram.total();
        let gate = (all.mean()? * power_ratio(self.options.relative_gate_lu)).max(self.absolute_gate);
        let kept = self.histogram.above(gate, Power::ge).count;
        let last = kept.checked_sub(1)? as f64;
        let percentile = |percent: f64| {
            let rank = (last * percent / 100.0).round() as u64;
            self.histogram.ranked(all.count - kept + rank)?.lufs()
        };
        Some(Spread {
            gate_lufs: gate.lufs()?,
            low_lufs: percentile(self.options.low_percentile)?,
            high_lufs: percentile(self.options.high_percentile)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_absolute_gate_is_strict_and_at_minus_70() {
        assert!((ABSOLUTE_GATE.lufs().unwrap() + 70.0).abs() < 1e-9);
        let mut blocks = Blocks::default();
        blocks.add(ABSOLUTE_GATE);
        assert_eq!(blocks.integrated_lufs(), None);
        blocks.add(ABSOLUTE_GATE * 1.0001);
        assert!((blocks.integrated_lufs().unwrap() + 70.0).abs() < 0.001);
    }
}
