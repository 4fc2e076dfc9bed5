//! Runs the speech model over the feed.

use super::model::{Model, WINDOW};
use super::segments::{Heard, Memory, Segments};
use super::surroundings::Surroundings;
use super::{Packet, RATE_HZ, sum};
use crate::timeline::Speech;

const SAMPLES_PER_SLICE: i64 = RATE_HZ as i64 / 10;

/// Each window is scaled by the recent level, which makes the model's input the same whatever the
/// programme's gain. That level rises slowly, so a voice still stands out from the bed before it.
const TARGET_RMS: f32 = 0.03;
const MOST_OVER_TARGET: f32 = 8.0;
/// The share of the way up that the level goes in a window, and what a fall leaves of it.
const LEVEL_RISE: f32 = 0.03;
const LEVEL_DECAY: f32 = 0.95;

pub struct Detector {
    model: Model,
    /// The model has heard nothing since its memory was cleared.
    is_at_rest: bool,
    window: Vec<f32>,
    /// The energy of all channels in the window so far.
    energy: f32,
    centred_energy: f32,
    level: f32,
    segments: Segments,
    surroundings: Surroundings,
    /// The positions of the run's first sample and of the next one expected.
    run: Option<(i64, i64)>,
    /// The first slice that has no final decision.
    next_slice: i64,
}

impl Detector {
    pub fn new() -> Self {
        Self {
            model: Model::new(),
            is_at_rest: true,
            window: Vec::new(),
            energy: 0.0,
            centred_energy: 0.0,
            level: 0.0,
            segments: Segments::default(),
            surroundings: Surroundings::default(),
            run: None,
            next_slice: 0,
        }
    }

    /// `decide` gets a slice's index and what was heard in it. It may later get the same slice again.
    pub fn push(&mut self, packet: &Packet, decide: &mut impl FnMut(i64, Speech)) {
        if packet.length > 0 {
            if self.run.is_none_or(|(_, next)| next != packet.position) {
                self.decide_slices(true, decide);
                self.begin_run(packet.position);
            }
            self.run = self.run.map(|(start, next)| (start, next + i64::from(packet.length)));
            let mut samples = &packet.samples[..usize::from(packet.length)];
            while !samples.is_empty() {
                let (part, rest) = samples.split_at(samples.len().min(WINDOW - self.window.len()));
                self.window.extend_from_slice(part);
                let share = part.len() as f32 / f32::from(packet.length);
                self.energy += share * packet.energy;
                self.centred_energy += share * packet.centred_energy;
                if self.window.len() == WINDOW {
                    self.end_window();
                }
                samples = rest;
            }
        }
        self.decide_slices(packet.last, decide);
    }

    /// Drops the audio so far, and leaves its last slices undecided.
    pub fn forget(&mut self) {
        self.run = None;
    }

    fn begin_run(&mut self, position: i64) {
        self.rest();
        self.window.clear();
        self.energy = 0.0;
        self.centred_energy = 0.0;
        self.level = 0.0;
        self.segments = Segments::default();
        self.surroundings = Surroundings::default();
        self.run = Some((position, position));
        self.next_slice = position.div_euclid(SAMPLES_PER_SLICE);
    }

    fn end_window(&mut self) {
        let energy = std::mem::take(&mut self.energy);
        let heard =
            Heard { probability: self.listen(), level_db: 10.0 * energy.max(f32::MIN_POSITIVE).log10() };
        self.surroundings.push(heard.probability, energy, std::mem::take(&mut self.centred_energy));
        if self.segments.push(heard) == Memory::Clear {
            self.rest();
        }
        self.window.clear();
    }

    fn listen(&mut self) -> f32 {
        let mean = sum(&self.window) / WINDOW as f32;
        let mut scaled: [f32; WINDOW] = std::array::from_fn(|n| self.window[n] - mean);
        let rms = (sum(&scaled.map(|x| x * x)) / WINDOW as f32).sqrt();
        let followed = if rms > self.level {
            self.level + (rms - self.level) * LEVEL_RISE
        } else {
            self.level * LEVEL_DECAY
        };
        self.level = followed.max(rms / MOST_OVER_TARGET).max(1e-9);
        if rms == 0.0 && self.is_at_rest {
            return 0.0;
        }
        self.is_at_rest = false;
        let gain = TARGET_RMS / self.level;
        for sample in &mut scaled {
            *sample *= gain;
        }
        self.model.hear(&scaled)
    }

    fn rest(&mut self) {
        self.model.forget();
        self.is_at_rest = true;
    }

    /// Decides the slices that have settled. With `all`, it also gives a first decision on those that could still
    /// change.
    fn decide_slices(&mut self, all: bool, decide: &mut impl FnMut(i64, Speech)) {
        let Some((start, end)) = self.run else { return };
        let windows_of = |slice: i64| {
            [0, SAMPLES_PER_SLICE / 2, SAMPLES_PER_SLICE - 1]
                .map(|offset| ((slice * SAMPLES_PER_SLICE + offset - start).max(0) / WINDOW as i64) as u64)
        };
        let judged = |slice: i64| {
            let windows = windows_of(slice);
            self.surroundings.judge(windows[1], self.segments.is_speech(windows))
        };
        while self.segments.is_settled(windows_of(self.next_slice)[1]) {
            decide(self.next_slice, judged(self.next_slice));
            self.next_slice += 1;
        }
        if all {
            // The resampler holds back the last millisecond, so the slice that ends here counts too.
            for slice in self.next_slice..(end + SAMPLES_PER_SLICE / 2).div_euclid(SAMPLES_PER_SLICE) {
                decide(slice, judged(slice));
            }
        }
    }
}
