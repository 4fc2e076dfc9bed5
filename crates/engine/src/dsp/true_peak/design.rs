//! The interpolation filters. They depend on the fraction of the sample rate alone.

use crate::dsp::least_squares;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Samples behind each halfway point.
pub const TAPS: usize = 64;

/// Keeps the halfway points within 0.014 dB up to 0.4535 of the sample rate.
const KAISER_BETA: f64 = 5.5;

/// Neighbours on each side, at the doubled rate, behind the quartic around a point.
pub const REACH: usize = 4;

pub struct Filters {
    /// Gives the point halfway between the middle two of its samples.
    pub halfway: [f32; TAPS],
    /// The coefficients of t and t³ as weights of `z[k] - z[-k]`, for k from 1.
    pub odd: [[f32; REACH]; 2],
    /// The coefficients of t² and t⁴ as weights of `z[k] + z[-k] - 2 z[0]`.
    pub even: [[f32; REACH]; 2],
}

pub fn filters() -> &'static Filters {
    static FILTERS: LazyLock<Filters> =
        LazyLock::new(|| Filters { halfway: halfway(), odd: odd_terms(), even: even_terms() });
    &FILTERS
}

fn halfway() -> [f32; TAPS] {
    let half = TAPS as f64 / 2.0;
    let taps: [f64; TAPS] = std::array::from_fn(|tap| windowed_sinc(tap as f64 + 0.5 - half, half));
    let sum: f64 = taps.iter().sum();
    taps.map(|tap| (tap / sum) as f32)
}

/// A Kaiser-windowed sinc that ends at `±half_width`, not normalised.
pub fn windowed_sinc(offset: f64, half_width: f64) -> f64 {
    let sinc = if offset == 0.0 { 1.0 } else { (PI * offset).sin() / (PI * offset) };
    sinc * bessel_i0(KAISER_BETA * (1.0 - (offset / half_width).powi(2)).max(0.0).sqrt())
}

fn bessel_i0(x: f64) -> f64 {
    let terms = (1..24).scan(1.0, |term, k| {
        *term *= (x / f64::from(2 * k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}

/// Frequencies (radians a point) and offsets (points) over which the quartic must follow a sine.
fn design_grid() -> impl Iterator<Item = (f64, f64)> {
    (1..=64).flat_map(|w| (1..=8).map(move |t| (f64::from(w) / 128.0 * PI, f64::from(t) / 16.0)))
}

fn even_terms() -> [[f32; REACH]; 2] {
    let weights: [f64; 2 * REACH] = least_squares::fit(design_grid().map(|(w, t)| {
        let row = std::array::from_fn(|i| {
            let (k, power) = ((i % REACH + 1) as f64, if i < REACH { 2 } else { 4 });
            (2.0 * (k * w).cos() - 2.0) * t.powi(power)
        });
        (row, (w * t).cos() - 1.0)
    }));
    [0, REACH].map(|first| std::array::from_fn(|k| weights[first + k] as f32))
}

/// Fitted on top of a central difference, with terms that vanish on a straight line. The bound
/// that lets the scan skip audio needs straight lines to come out exact.
fn odd_terms() -> [[f32; REACH]; 2] {
    const FREE: usize = REACH - 1;
    let weights: [f64; 2 * FREE] = least_squares::fit(design_grid().map(|(w, t)| {
        let row = std::array::from_fn(|i| {
            let (k, power) = ((i % FREE + 2) as f64, if i < FREE { 1 } else { 3 });
            2.0 * ((k * w).sin() - k * w.sin()) * t.powi(power)
        });
        (row, (w * t).sin() - t * w.sin())
    }));
    [(0, 0.5), (FREE, 0.0)].map(|(first, central)| {
        let free = &weights[first..first + FREE];
        let nearest = central - free.iter().zip(2..).map(|(w, k)| w * f64::from(k)).sum::<f64>();
        std::array::from_fn(|k| if k == 0 { nearest } else { free[k - 1] } as f32)
    })
}
