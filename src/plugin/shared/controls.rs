//! The atomics through which the audio thread and the others command one another.

use super::fork::ProcessMark;
use super::generation::{Cause, Generation};
use super::levels::SharedLevels;
use crate::delivery::Needs;
use atomic_float::AtomicF64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};

/// Where a measurement that was brought back goes on.
#[derive(Clone, Copy)]
pub struct Cue {
    pub setup_key: u64,
    pub end_s: f64,
    pub host_stop_s: Option<f64>,
    pub is_provisional: bool,
}

#[derive(Default)]
pub struct Controls {
    generation: AtomicU64,
    cued_generation: AtomicU64,
    cued_setup_key: AtomicU64,
    cued_end_s: AtomicF64,
    /// Where the host stopped, or NaN if that is not known.
    cued_host_stop_s: AtomicF64,
    cued_is_provisional: AtomicBool,
    /// The host has played, here or in a state that was loaded. This is only saved, and decides nothing.
    pub host_has_played: AtomicBool,
    /// The process in which audio last came.
    pub last_audio: ProcessMark,
    pub wants_audio: AtomicBool,
    /// Audio was lost before it reached the processor. The takes clear this when they note it.
    pub has_dropout: AtomicBool,
    /// A copy of the plugin has other channels of the same track. The takes clear this when they note it.
    pub has_partial_bus: AtomicBool,
    /// The audio thread has had an internal error. The takes clear this when they note it.
    pub has_audio_fault: AtomicBool,
    /// One more than the last generation in which the audio tap overflowed.
    pub tap_overflowed: AtomicU64,
    pub own_spec_needs: SharedNeeds,
    /// What the specs that a script has named need.
    pub script_needs: SharedNeeds,
    pub levels: SharedLevels,
}

/// The fields of [`Needs`], in their order.
#[derive(Default)]
pub struct SharedNeeds([AtomicBool; 3]);

impl SharedNeeds {
    pub fn get(&self) -> Needs {
        let [speech, leq_m, rms] = self.0.each_ref().map(|need| need.load(Relaxed));
        Needs { speech, leq_m, rms }
    }

    pub fn set(&self, Needs { speech, leq_m, rms }: Needs) {
        for (shared, need) in self.0.iter().zip([speech, leq_m, rms]) {
            shared.store(need, Relaxed);
        }
    }
}

impl Controls {
    pub fn generation(&self) -> Generation {
        Generation(self.generation.load(Acquire))
    }

    pub fn reset(&self) {
        // If another thread moves the generation on first, the loop tries again from there.
        while self.follow(self.generation(), Cause::Command).is_none() {}
    }

    /// Moves on from `current`, unless someone else already has.
    pub fn follow(&self, current: Generation, cause: Cause) -> Option<Generation> {
        let next = current.next(cause);
        self.generation.compare_exchange(current.0, next.0, AcqRel, Acquire).ok().map(|_| next)
    }

    /// Begins a generation that goes on from `cue`. Only one thread may call this at a time.
    pub fn resume(&self, cue: Option<Cue>) -> Generation {
        loop {
            let current = self.generation();
            if let Some(cue) = cue {
                self.cued_setup_key.store(cue.setup_key, Relaxed);
                self.cued_end_s.store(cue.end_s, Relaxed);
                self.cued_host_stop_s.store(cue.host_stop_s.unwrap_or(f64::NAN), Relaxed);
                self.cued_is_provisional.store(cue.is_provisional, Relaxed);
                self.cued_generation.store(current.next(Cause::Command).0, Release);
            }
            if let Some(next) = self.follow(current, Cause::Command) {
                return next;
            }
        }
    }

    pub fn cue(&self, generation: Generation) -> Option<Cue> {
        (self.cued_generation.load(Acquire) == generation.0).then(|| Cue {
            setup_key: self.cued_setup_key.load(Relaxed),
            end_s: self.cued_end_s.load(Relaxed),
            host_stop_s: Some(self.cued_host_stop_s.load(Relaxed)).filter(|s| s.is_finite()),
            is_provisional: self.cued_is_provisional.load(Relaxed),
        })
    }
}
