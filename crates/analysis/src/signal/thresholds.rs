//! Where each check begins to speak. A spec file can change these.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thresholds {
    /// The shortest dropout. The detector finds none under 2 ms.
    pub dropout_ms: f64,
    pub silence_s: f64,
    pub dc_offset_dbfs: f64,
    /// The shortest passage with one of a pair inverted.
    pub polarity_s: f64,
    pub imbalance_lu: f64,
    /// The most that the mean frequency of an LFE may be, by RMS.
    pub lfe_bandwidth_hz: f64,
    /// An end counts as cut off if it is within this of the seconds before it.
    pub cut_off_lu: f64,
    pub band_limited_hz: f64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            dropout_ms: 2.0,
            silence_s: 3.0,
            dc_offset_dbfs: -50.0,
            polarity_s: 10.0,
            imbalance_lu: 6.0,
            lfe_bandwidth_hz: 300.0,
            cut_off_lu: 8.0,
            band_limited_hz: 19_000.0,
        }
    }
}

impl Thresholds {
    /// Returns each threshold with its key in a spec file, and the values that it may take.
    pub fn keyed(&mut self) -> [(&'static str, RangeInclusive<f64>, &mut f64); 8] {
        [
            ("dropout_ms", 2.0..=1000.0, &mut self.dropout_ms),
            ("silence_s", 0.2..=3600.0, &mut self.silence_s),
            ("dc_offset_dbfs", -90.0..=0.0, &mut self.dc_offset_dbfs),
            ("polarity_s", 2.0..=3600.0, &mut self.polarity_s),
            ("imbalance_lu", 0.5..=60.0, &mut self.imbalance_lu),
            ("lfe_bandwidth_hz", 100.0..=20_000.0, &mut self.lfe_bandwidth_hz),
            ("cut_off_lu", 0.0..=40.0, &mut self.cut_off_lu),
            ("band_limited_hz", 3000.0..=21_000.0, &mut self.band_limited_hz),
        ]
    }

    /// Returns the thresholds that find whatever either of the two would.
    pub fn stricter(self, other: Self) -> Self {
        Self {
            dropout_ms: self.dropout_ms.min(other.dropout_ms),
            silence_s: self.silence_s.min(other.silence_s),
            dc_offset_dbfs: self.dc_offset_dbfs.min(other.dc_offset_dbfs),
            polarity_s: self.polarity_s.min(other.polarity_s),
            imbalance_lu: self.imbalance_lu.min(other.imbalance_lu),
            lfe_bandwidth_hz: self.lfe_bandwidth_hz.min(other.lfe_bandwidth_hz),
            cut_off_lu: self.cut_off_lu.max(other.cut_off_lu),
            band_limited_hz: self.band_limited_hz.max(other.band_limited_hz),
        }
    }
}
