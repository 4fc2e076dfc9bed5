//! The statistics of BS.2103 section 7.1.

use crate::meter::histogram::{Bin, Histogram};
use crate::meter::level::{Power, amplitude_db};

/// How one meter's indication was spread over time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The level that it stayed under for half the time.
    pub median_db: Option<f64>,
    /// The level that it stayed under for 75 % of the time.
    pub percentile_75_db: Option<f64>,
    /// The level that it stayed under for 95 % of the time.
    pub percentile_95_db: Option<f64>,
    /// The highest level.
    pub max_db: Option<f64>,
}

/// VU, PPM and loudness on the same audio. A full-scale 1 kHz sine in one channel reads -3, 0 and -3.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The highest channel's VU.
    pub vu: Statistics,
    /// The highest channel's Type II PPM.
    pub ppm: Statistics,
    /// Momentary loudness, in LUFS.
    pub loudness: Statistics,
    /// The mean of the loudness as power: BS.1770's figure without a gate.
    pub arithmetic_mean_lufs: Option<f64>,
    /// The mean of the momentary loudness as a level, leaving out digital silence.
    pub geometric_mean_lufs: Option<f64>,
}

#[derive(Default)]
pub struct Comparer {
    /// The histograms of the squared envelopes.
    histograms: [Histogram; 3],
    maxima: [f32; 3],
    power: Bin,
    level_sum_lufs: f64,
    levels: u64,
}

impl Comparer {
    /// Loudness counts only once its window has filled.
    pub fn push(&mut self, envelopes: [f32; 3], has_loudness: bool, tick: Power) {
        let each = self.histograms.iter_mut().zip(&mut self.maxima).zip(envelopes);
        for ((histogram, max), envelope) in each.take(2 + usize::from(has_loudness)) {
            histogram.add(Power(f64::from(envelope).powi(2)));
            *max = max.max(envelope);
        }
        self.power = self.power.plus(Bin { count: 1, sum: tick });
        if let Some(lufs) = amplitude_db(envelopes[2]) {
            self.level_sum_lufs += lufs;
            self.levels += 1;
        }
    }

    pub fn clear(&mut self) {
        self.histograms.iter_mut().for_each(Histogram::clear);
        self.maxima = Default::default();
        self.power = Default::default();
        self.level_sum_lufs = Default::default();
        self.levels = Default::default();
    }

    pub fn comparison(&self) -> Comparison {
        let [vu, ppm, loudness] = [0, 1, 2].map(|n| {
            let last = self.histograms[n].total().count.saturating_sub(1) as f64;
            let percentile = |fraction: f64| {
                let square = self.histograms[n].ranked((last * fraction).round() as u64)?;
                // The histogram does not tell apart what lies under -80 dB.
                amplitude_db(square.0.sqrt() as f32).filter(|&db| db >= -80.0)
            };
            Statistics {
                median_db: percentile(0.5),
                percentile_75_db: percentile(0.75),
                percentile_95_db: percentile(0.95),
                max_db: amplitude_db(self.maxima[n]),
            }
        });
        Comparison {
            vu,
            ppm,
            loudness,
            arithmetic_mean_lufs: self.power.mean().and_then(Power::lufs),
            geometric_mean_lufs: (self.levels > 0).then(|| self.level_sum_lufs / self.levels as f64),
        }
    }
}
