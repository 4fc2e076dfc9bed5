//! The readings that always move. The audio thread writes them, and the editor reads them.

use super::generation::Generation;
use atomic_float::AtomicF32;
use loudline_engine::meter::MAX_CHANNELS;
use loudline_engine::meter::level::{Power, amplitude_db, difference};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

#[derive(Default)]
pub struct SharedLevels {
    pub generation: AtomicU64,
    pub momentary: AtomicF32,
    pub short_term: AtomicF32,
    pub recent_peak: AtomicF32,
    /// The lowest ratio of the recent peak's power to short-term power, while measuring. It is 0 until there is one.
    pub lowest_psr: AtomicF32,
    pub peaks: [AtomicF32; MAX_CHANNELS],
    /// These two are counters, so that a reader who looks rarely misses nothing.
    pub overloads: AtomicU32,
    pub updates: AtomicU32,
    pub measuring: AtomicBool,
    /// An overload is a true peak or a sample peak of at least this magnitude. The editor sets them, and 0 is none.
    pub overload_peaks: [AtomicF32; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Levels {
    pub momentary_lufs: Option<f64>,
    pub short_term_lufs: Option<f64>,
    pub peak_to_short_term_lu: Option<f64>,
    pub lowest_psr_lu: Option<f64>,
    pub peaks_dbtp: [Option<f64>; MAX_CHANNELS],
    pub overloads: u32,
    pub measuring: bool,
}

impl SharedLevels {
    pub fn set_overload_levels(&self, true_peak_dbtp: Option<f64>, sample_peak_dbfs: Option<f64>) {
        for (shared, level_db) in self.overload_peaks.iter().zip([true_peak_dbtp, sample_peak_dbfs]) {
            shared.store(level_db.map_or(0.0, |db| 10_f64.powf(db / 20.0) as f32), Relaxed);
        }
    }

    /// The audio thread calls this once it has stored the short-term power and the recent peak.
    pub fn hold_lowest_psr(&self, generation: Generation) {
        /// This is the power of the absolute gate, near enough.
        const LEAST_POWER: f32 = 1e-7;
        let (power, peak) = (self.short_term.load(Relaxed), self.recent_peak.load(Relaxed));
        let held = Some(self.lowest_psr.load(Relaxed))
            .filter(|&held| held > 0.0 && self.generation.load(Relaxed) == generation.0);
        let now = (self.measuring.load(Relaxed) && power > LEAST_POWER).then(|| peak * peak / power);
        self.lowest_psr.store(held.into_iter().chain(now).reduce(f32::min).unwrap_or(0.0), Relaxed);
    }

    pub fn updates(&self) -> u32 {
        self.updates.load(Relaxed)
    }

    /// Levels from before a reset are not shown.
    pub fn read(&self, generation: Generation, host_is_calling: bool) -> Levels {
        let (overloads, measuring) =
            (self.overloads.load(Relaxed), self.measuring.load(Relaxed) && host_is_calling);
        let is_current = self.generation.load(Relaxed) == generation.0;
        let lowest_psr = Some(self.lowest_psr.load(Relaxed)).filter(|&ratio| is_current && ratio > 0.0);
        let lowest_psr_lu =
            lowest_psr.and_then(|ratio| difference(amplitude_db(ratio.sqrt()), Power(1.0).lufs()));
        if !is_current || !host_is_calling {
            return Levels { overloads, measuring, lowest_psr_lu, ..Levels::default() };
        }
        let short_term_lufs = Power::from(self.short_term.load(Relaxed)).lufs();
        Levels {
            momentary_lufs: Power::from(self.momentary.load(Relaxed)).lufs(),
            short_term_lufs,
            peak_to_short_term_lu: difference(amplitude_db(self.recent_peak.load(Relaxed)), short_term_lufs),
            lowest_psr_lu,
            peaks_dbtp: self.peaks.each_ref().map(|peak| amplitude_db(peak.load(Relaxed))),
            overloads,
            measuring,
        }
    }
}
