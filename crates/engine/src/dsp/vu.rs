//! The VU meter's movement: 99 % of a step at 300 ms, with 1.25 % overshoot.

use super::k_weighting::design::Section;
use std::f64::consts::{FRAC_PI_2, TAU};

const RESONANCE_RAD_PER_S: f64 = 13.512;
const DAMPING: f64 = 0.81272;

#[derive(Clone, Copy)]
pub struct Vu {
    movement: Section,
    state: [f64; 2],
    rectified_sum: f64,
}

impl Vu {
    /// The movement is slow enough to be stepped a few hundred times a second.
    pub fn new(steps_per_second: f64) -> Self {
        let movement = Section::low_pass(RESONANCE_RAD_PER_S / TAU, 0.5 / DAMPING, steps_per_second);
        Self { movement, state: [0.0; 2], rectified_sum: 0.0 }
    }

    pub fn take_in(&mut self, samples: &[f32]) {
        // Sums kept apart can run side by side.
        let (runs, rest) = samples.as_chunks::<8>();
        let mut sums = [0.0; 8];
        for run in runs {
            sums = std::array::from_fn(|lane| sums[lane] + run[lane].abs());
        }
        self.rectified_sum += f64::from(sums.iter().chain(rest).map(|x| x.abs()).sum::<f32>());
    }

    /// The deflection, as the peak of a sine that would give it.
    pub fn step(&mut self, frames_per_step: f64) -> f64 {
        let mean = std::mem::take(&mut self.rectified_sum) / frames_per_step;
        let deflection = self.movement.step(&mut self.state, mean * FRAC_PI_2);
        // The needle rests against its stop; it does not swing below zero and back.
        if self.state[1] < 1e-12 && mean < 1e-12 {
            self.state = [0.0; 2];
        }
        deflection.max(0.0)
    }
}
