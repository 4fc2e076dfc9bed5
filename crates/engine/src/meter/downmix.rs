//! What becomes of a mix on two loudspeakers, or on one: ITU-R BS.775's downmix, with no LFE.

use super::{Channel, Layout};
use crate::dsp::front_end::usable;
use std::f32::consts::FRAC_1_SQRT_2;

const CORRELATION_S: f64 = 0.3;

/// Below -90 dBFS there is nothing to correlate.
const QUIETEST_POWER: f64 = 1e-9;

/// Both channels of a stereo downmix.
pub type Pair = [Vec<f32>; 2];

fn gains(channel: Channel) -> [f32; 2] {
    use Channel::*;
    match channel {
        Left | LeftOfCentre | LeftWide => [1.0, 0.0],
        Right | RightOfCentre | RightWide => [0.0, 1.0],
        LeftSurround | LeftSide | LeftRear | TopFrontLeft | TopMiddleLeft | TopRearLeft => {
            [FRAC_1_SQRT_2, 0.0]
        }
        RightSurround | RightSide | RightRear | TopFrontRight | TopMiddleRight | TopRearRight => {
            [0.0, FRAC_1_SQRT_2]
        }
        Mono | Centre | Other => [FRAC_1_SQRT_2; 2],
        DualMono => [1.0; 2],
        BackCentre => [0.5; 2],
        Lfe => [0.0; 2],
    }
}

pub fn to_stereo(layout: &Layout, block: &[&[f32]]) -> Pair {
    let mut pair = [vec![0.0; block[0].len()], vec![0.0; block[0].len()]];
    for (&channel, samples) in layout.channels().iter().zip(block) {
        for (side, gain) in pair.iter_mut().zip(gains(channel)) {
            for (sum, &sample) in side.iter_mut().zip(*samples) {
                *sum += gain * usable(sample);
            }
        }
    }
    pair
}

/// Returns the mean of the two, on both loudspeakers, so that what is in the centre keeps its loudness.
pub fn to_mono([left, right]: &Pair) -> Pair {
    let mean: Vec<f32> = left.iter().zip(right).map(|(left, right)| (left + right) / 2.0).collect();
    [mean.clone(), mean]
}

/// Running means of the products of the two sides.
#[derive(Default)]
pub struct Correlation {
    left: f64,
    right: f64,
    both: f64,
}

impl Correlation {
    pub fn process(&mut self, [left, right]: &Pair, rate_hz: u32) {
        let frames = left.len().max(1) as f64;
        let kept = (-frames / (CORRELATION_S * f64::from(rate_hz))).exp();
        let mean = |a: &[f32], b: &[f32]| {
            a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>() / frames
        };
        self.left = kept * self.left + (1.0 - kept) * mean(left, left);
        self.right = kept * self.right + (1.0 - kept) * mean(right, right);
        self.both = kept * self.both + (1.0 - kept) * mean(left, right);
    }

    /// Returns the correlation, from -1 for opposite sides to 1 for equal ones.
    pub fn value(&self) -> Option<f64> {
        (self.left.min(self.right) > QUIETEST_POWER).then(|| self.both / (self.left * self.right).sqrt())
    }
}
