//! Makes the readings that always move, and publishes them for the editor.

use crate::plugin::shared::generation::Generation;
use crate::plugin::shared::levels::SharedLevels;
use loudline_engine::meter::MAX_CHANNELS;
use loudline_engine::meter::grid::TICKS_PER_SECOND;
use loudline_engine::meter::level::Power;
use loudline_engine::meter::options::Ballistics;
use loudline_engine::meter::slice::{Peaks, Slice};
use loudline_engine::meter::slicer::RecentPeak;
use loudline_engine::meter::windows::Windows;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// The levels are published 64 times a second.
const TICKS_PER_UPDATE: u32 = 5;

/// The peak bars fall 20 dB in 1.7 s.
const FALL_PER_TICK: f32 = 1.0 - 1.3545 / TICKS_PER_SECOND as f32;

pub struct LiveLevels {
    windows: Windows,
    recent_peak: RecentPeak,
    /// The bars, and the peaks of slices that ended since they were last moved.
    bars: [f32; MAX_CHANNELS],
    fresh: [Peaks; MAX_CHANNELS],
    ticks: u32,
}

impl LiveLevels {
    pub fn new(ballistics: Ballistics) -> Self {
        Self {
            windows: Windows::new(ballistics),
            recent_peak: RecentPeak::default(),
            bars: [0.0; MAX_CHANNELS],
            fresh: Default::default(),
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
        self.fresh.iter_mut().zip(channels).for_each(|(fresh, &peaks)| *fresh = fresh.max(peaks));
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
        let mut highest = Peaks::default();
        for (((bar, fresh), peaks), shown) in
            self.bars.iter_mut().zip(&mut self.fresh).zip(running).zip(&shared.peaks)
        {
            let peaks = std::mem::take(fresh).max(peaks);
            *bar = peaks.true_peak.max(if *bar < 1e-7 { 0.0 } else { *bar * fall });
            shown.store(*bar, Relaxed);
            highest = highest.max(peaks);
        }
        // This thread is the counters' only writer.
        let count = |counter: &AtomicU32, more: bool| {
            counter.store(counter.load(Relaxed).wrapping_add(more.into()), Relaxed)
        };
        let [true_peak, sample_peak] = shared.overload_peaks.each_ref().map(|peak| peak.load(Relaxed));
        let reaches = |peak: f32, limit: f32| limit > 0.0 && peak >= limit;
        count(
            &shared.overloads,
            reaches(highest.true_peak, true_peak) || reaches(highest.sample_peak, sample_peak),
        );
        count(&shared.updates, true);
        shared.momentary.store(self.windows.momentary().unwrap_or_default().0 as f32, Relaxed);
        shared.short_term.store(self.windows.short_term().unwrap_or_default().0 as f32, Relaxed);
        shared.recent_peak.store(self.recent_peak.including(highest.true_peak), Relaxed);
        shared.hold_lowest_psr(generation);
        shared.generation.store(generation.0, Relaxed);
    }
}
