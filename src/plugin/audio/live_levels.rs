//! The readings that always move: made on the audio thread, shown by the editor.

use crate::meter::MAX_CHANNELS;
use crate::meter::clock::TICKS_PER_SECOND;
use crate::meter::level::{Power, amplitude_db, difference};
use crate::meter::options::Ballistics;
use crate::meter::slice::{Peaks, Slice};
use crate::meter::slicer::RecentPeak;
use crate::meter::windows::Windows;
use crate::plugin::shared::controls::Generation;
use atomic_float::AtomicF32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

/// BS.1771 PLI-2.
pub const OVERLOAD_DBTP: f64 = -2.0;
const OVERLOAD: f32 = 0.794_328_2;

/// 64 times a second.
const TICKS_PER_UPDATE: u32 = 5;

/// The peak bars fall 20 dB in 1.7 s.
const FALL_PER_TICK: f32 = 1.0 - 1.3545 / TICKS_PER_SECOND as f32;

#[derive(Default)]
pub struct SharedLevels {
    generation: AtomicU64,
    momentary: AtomicF32,
    short_term: AtomicF32,
    recent_peak: AtomicF32,
    peaks: [AtomicF32; MAX_CHANNELS],
    /// These two count, so that a reader who looks rarely misses nothing.
    overloads: AtomicU32,
    updates: AtomicU32,
    pub measuring: AtomicBool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Levels {
    pub momentary_lufs: Option<f64>,
    pub short_term_lufs: Option<f64>,
    pub peak_to_short_term_lu: Option<f64>,
    pub peaks_dbtp: [Option<f64>; MAX_CHANNELS],
    pub overloads: u32,
    pub measuring: bool,
}

impl SharedLevels {
    pub fn updates(&self) -> u32 {
        self.updates.load(Relaxed)
    }

    /// Levels from before a reset are not shown.
    pub fn read(&self, generation: Generation, host_is_calling: bool) -> Levels {
        let (overloads, measuring) =
            (self.overloads.load(Relaxed), self.measuring.load(Relaxed) && host_is_calling);
        if self.generation.load(Relaxed) != generation.0 || !host_is_calling {
            return Levels { overloads, measuring, ..Levels::default() };
        }
        let short_term_lufs = Power::from(self.short_term.load(Relaxed)).lufs();
        Levels {
            momentary_lufs: Power::from(self.momentary.load(Relaxed)).lufs(),
            short_term_lufs,
            peak_to_short_term_lu: difference(amplitude_db(self.recent_peak.load(Relaxed)), short_term_lufs),
            peaks_dbtp: self.peaks.each_ref().map(|peak| amplitude_db(peak.load(Relaxed))),
            overloads,
            measuring,
        }
    }
}

pub struct LiveLevels {
    windows: Windows,
    recent_peak: RecentPeak,
    /// The bars, and the peaks of slices that ended since they were last moved.
    bars: [f32; MAX_CHANNELS],
    fresh: [f32; MAX_CHANNELS],
    ticks: u32,
}

impl LiveLevels {
    pub fn new(ballistics: Ballistics) -> Self {
        Self {
            windows: Windows::new(ballistics),
            recent_peak: RecentPeak::default(),
            bars: [0.0; MAX_CHANNELS],
            fresh: [0.0; MAX_CHANNELS],
            ticks: 0,
        }
    }

    #[inline]
    pub fn tick(&mut self, power: Power) {
        self.windows.push(power);
        self.ticks += 1;
    }

    pub fn slice(&mut self, slice: &Slice, channels: &[Peaks]) {
        self.recent_peak.push(slice);
        self.fresh.iter_mut().zip(channels).for_each(|(fresh, peaks)| *fresh = fresh.max(peaks.true_peak));
    }

    pub fn is_due(&self) -> bool {
        self.ticks >= TICKS_PER_UPDATE
    }

    /// `running` is each channel's peaks in the slice that is still open.
    pub fn publish(
        &mut self,
        running: impl Iterator<Item = Peaks>,
        generation: Generation,
        shared: &SharedLevels,
    ) {
        let fall = FALL_PER_TICK.powi(std::mem::take(&mut self.ticks) as i32);
        let mut highest: f32 = 0.0;
        for (((bar, fresh), peaks), shown) in
            self.bars.iter_mut().zip(&mut self.fresh).zip(running).zip(&shared.peaks)
        {
            let peak = std::mem::take(fresh).max(peaks.true_peak);
            *bar = peak.max(if *bar < 1e-7 { 0.0 } else { *bar * fall });
            shown.store(*bar, Relaxed);
            highest = highest.max(peak);
        }
        // This thread is the counters' only writer.
        let count = |counter: &AtomicU32, more: bool| {
            counter.store(counter.load(Relaxed).wrapping_add(more.into()), Relaxed)
        };
        count(&shared.overloads, highest > OVERLOAD);
        count(&shared.updates, true);
        shared.momentary.store(self.windows.momentary().unwrap_or_default().0 as f32, Relaxed);
        shared.short_term.store(self.windows.short_term().unwrap_or_default().0 as f32, Relaxed);
        shared.recent_peak.store(self.recent_peak.including(highest), Relaxed);
        shared.generation.store(generation.0, Relaxed);
    }
}
