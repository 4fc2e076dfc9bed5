//! The peak programme meters of IEC 60268-10.
//!
//! One time constant misses the burst table by 1 dB. A weighted pair of peak followers meets it.

use super::k_weighting::NEGLIGIBLE;
use super::oversampler::{FACTOR, Oversampler};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4};

struct Design {
    /// Each follower's attack in seconds, and its weight.
    followers: [(f64, f64); 2],
    release_s: f64,
    /// A follower settles a little under a steady tone's peak.
    make_up_db: f64,
}

const TYPE_1: Design =
    Design { followers: [(1.0e-3, 0.7), (3.2e-3, 0.3)], release_s: 0.6514, make_up_db: 0.215 };
const TYPE_2: Design =
    Design { followers: [(1.27e-3, 0.6), (6.1e-3, 0.4)], release_s: RETURN_S, make_up_db: 0.24 };

/// Type II's return as a time constant: 24 dB in 2.8 s.
pub const RETURN_S: f64 = 1.0134;

/// The two followers of Type I, and then those of Type II.
type Followers<T> = [T; 4];

/// The widest vector, in samples.
const MAX_LANES: usize = 16;

#[derive(Clone, Copy)]
pub enum PpmType {
    One,
    Two,
}

/// What so many points above its charge do to a follower, given the sum of those points.
#[derive(Clone, Copy)]
struct Attack {
    of_charge: Followers<f32>,
    of_sum: Followers<f32>,
}

/// Both types of one channel; they share the oversampling.
#[derive(Clone)]
pub struct Ppm {
    level: Level,
    oversampler: Oversampler,
    /// For one point of a frame, up to all four.
    attacks: [Attack; FACTOR],
    /// The share of its charge that a follower loses in a frame.
    release: Followers<f32>,
    weights: Followers<f64>,
    charges: Followers<f32>,
}

impl Ppm {
    pub fn new(rate_hz: f64) -> Self {
        let design = |n: usize| [&TYPE_1, &TYPE_2][n / 2];
        let attack = |points: usize| {
            let left = |n: usize| {
                (-(points as f64) / (rate_hz * FACTOR as f64 * design(n).followers[n % 2].0)).exp()
            };
            let of_charge = std::array::from_fn(|n| left(n) as f32);
            Attack { of_charge, of_sum: of_charge.map(|left| (1.0 - left) / points as f32) }
        };
        Self {
            level: super::simd_level(),
            oversampler: Oversampler::new(),
            attacks: std::array::from_fn(|n| attack(n + 1)),
            release: std::array::from_fn(|n| (1.0 / (rate_hz * design(n).release_s)) as f32),
            weights: std::array::from_fn(|n| {
                design(n).followers[n % 2].1 * 10_f64.powf(design(n).make_up_db / 20.0)
            }),
            charges: [0.0; 4],
        }
    }

    pub fn take_in(&mut self, piece: &[f32]) {
        dispatch!(self.level, simd => self.follow(simd, piece));
        self.charges = self.charges.map(|charge| if charge < NEGLIGIBLE { 0.0 } else { charge });
    }

    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, piece: &[f32]) {
        let release = f32x4::load_array(simd, self.release);
        let mut charges = f32x4::load_array(simd, self.charges);
        // Most audio lies under every charge, and only lets them fall.
        let lowest = (charges - charges * release * piece.len() as f32).reduce_min();
        if self.oversampler.take_in(simd, piece) <= lowest {
            self.charges = released(charges, release, piece.len()).into();
            return;
        }
        self.oversampler.double(simd);
        let mut start = 0;
        while start < piece.len() {
            let frames = S::f32s::LEN.min(piece.len() - start);
            let sums = sums_of_tallest::<S>(self.oversampler.points(simd, start));
            if sums[0].simd_gt(lowest).any_true() {
                charges = self.attack(simd, charges, sums, frames);
            }
            charges = released(charges, release, frames);
            start += frames;
        }
        self.charges = charges.into();
    }

    /// A frame's points charge a follower if they lie above it. Those are its tallest few, and no
    /// other choice of them would leave more charge.
    #[inline(always)]
    fn attack<S: Simd>(
        &self,
        simd: S,
        mut charges: f32x4<S>,
        sums: [S::f32s; FACTOR],
        frames: usize,
    ) -> f32x4<S> {
        let mut by_frame = [[0.0; MAX_LANES]; FACTOR];
        for (stored, sum) in by_frame.iter_mut().zip(sums) {
            sum.store_slice(&mut stored[..S::f32s::LEN]);
        }
        for frame in 0..frames {
            let mut after = [charges; FACTOR];
            for ((after, attack), sums) in after.iter_mut().zip(&self.attacks).zip(&by_frame) {
                let gained = f32x4::load_array(simd, attack.of_sum) * sums[frame];
                *after = charges.mul_add(f32x4::load_array(simd, attack.of_charge), gained);
            }
            charges = charges.max(after[0]).max(after[1]).max(after[2].max(after[3]));
        }
        charges
    }

    pub fn discharge(&mut self, kind: PpmType) {
        self.charges[2 * kind as usize..][..2].fill(0.0);
    }

    /// As the peak of a steady sine.
    pub fn indication(&self, kind: PpmType) -> f64 {
        let first = 2 * kind as usize;
        (first..first + 2).map(|n| f64::from(self.charges[n]) * self.weights[n]).sum()
    }
}

/// The exponential's first three terms are enough for so short a time.
#[inline(always)]
fn released<S: Simd>(charges: f32x4<S>, release: f32x4<S>, frames: usize) -> f32x4<S> {
    let share = release * frames as f32;
    charges.mul_add((share * 0.5).mul_sub(share, share), charges)
}

/// The tallest magnitude, the sum of the two tallest, of three, and of all four.
#[inline(always)]
fn sums_of_tallest<S: Simd>([a, b, c, d]: [S::f32s; FACTOR]) -> [S::f32s; FACTOR] {
    let [a, b, c, d] = [a.abs(), b.abs(), c.abs(), d.abs()];
    let (first_high, second_high) = (a.max(b), c.max(d));
    let all = (a + b) + (c + d);
    let two = (first_high + second_high).max(a + b).max(c + d);
    [first_high.max(second_high), two, all - a.min(b).min(c.min(d)), all]
}
