//! The atomics through which the audio thread and the others command one another.

use super::generation::Generation;
use super::levels::SharedLevels;
use atomic_float::AtomicF64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

/// Where a measurement that was brought back goes on.
#[derive(Clone, Copy)]
pub struct Cue {
    pub setup_key: u64,
    pub end_s: f64,
    pub host_stop_s: Option<f64>,
}

#[derive(Default)]
pub struct Controls {
    generation: AtomicU64,
    cued_generation: AtomicU64,
    cued_setup_key: AtomicU64,
    cued_end_s: AtomicF64,
    /// NaN for none.
    cued_host_stop_s: AtomicF64,
    paused: AtomicBool,
    pub host_has_played: AtomicBool,
    /// Slices that found the ring full.
    pub lost_slices: AtomicU32,
    pub wants_audio: AtomicBool,
    /// One more than the last generation in which the audio tap overflowed.
    pub tap_overflowed: AtomicU64,
    /// The user's own spec judges dialogue.
    pub own_spec_needs_speech: AtomicBool,
    pub levels: SharedLevels,
}

impl Controls {
    pub fn generation(&self) -> Generation {
        Generation(self.generation.load(Acquire))
    }

    pub fn reset(&self) {
        self.generation.fetch_add(1, AcqRel);
    }

    /// Moves on from `current`, unless someone else already has.
    pub fn follow(&self, current: Generation) -> Option<Generation> {
        self.generation
            .compare_exchange(current.0, current.0 + 1, AcqRel, Acquire)
            .ok()
            .map(|_| Generation(current.0 + 1))
    }

    /// Begins a generation that goes on from `cue`. One caller at a time.
    pub fn resume(&self, cue: Option<Cue>) -> Generation {
        loop {
            let current = self.generation();
            if let Some(cue) = cue {
                self.cued_setup_key.store(cue.setup_key, Relaxed);
                self.cued_end_s.store(cue.end_s, Relaxed);
                self.cued_host_stop_s.store(cue.host_stop_s.unwrap_or(f64::NAN), Relaxed);
                self.cued_generation.store(current.0 + 1, Release);
            }
            if let Some(next) = self.follow(current) {
                return next;
            }
        }
    }

    pub fn cue(&self, generation: Generation) -> Option<Cue> {
        (self.cued_generation.load(Acquire) == generation.0).then(|| Cue {
            setup_key: self.cued_setup_key.load(Relaxed),
            end_s: self.cued_end_s.load(Relaxed),
            host_stop_s: Some(self.cued_host_stop_s.load(Relaxed)).filter(|s| s.is_finite()),
        })
    }

    pub fn is_paused(&self) -> bool {
        self.paused.load(Relaxed)
    }

    pub fn set_paused(&self, paused: bool) {
        self.paused.store(paused, Relaxed);
    }
}
