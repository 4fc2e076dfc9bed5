//! Linear quantities and their levels. A level under -120 is undefined.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, SubAssign};

const FLOOR_DB: f64 = -120.0;

/// BS.1770 equation 2: cancels the K-weighting's gain at 997 Hz.
const OFFSET_LU: f64 = -0.691;

/// The channel-weighted sum of the K-weighted mean squares.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Power(pub f64);

impl Power {
    pub const ZERO: Self = Self(0.0);

    pub fn from_lufs(lufs: f64) -> Self {
        Self(power_ratio(lufs - OFFSET_LU))
    }

    pub fn lufs(self) -> Option<f64> {
        defined(OFFSET_LU + 10.0 * self.0.log10())
    }

    /// Returns the magnitude whose level in dB is this loudness.
    pub fn magnitude(self) -> f64 {
        (self.0 * power_ratio(OFFSET_LU)).sqrt()
    }

    pub fn from_magnitude(magnitude: f64) -> Self {
        Self(magnitude * magnitude / power_ratio(OFFSET_LU))
    }

    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

pub fn power_ratio(db: f64) -> f64 {
    10_f64.powf(db / 10.0)
}

/// Returns the level of a magnitude, where 1 is full scale.
pub fn amplitude_db(amplitude: f32) -> Option<f64> {
    defined(20.0 * f64::from(amplitude).log10())
}

/// Returns `a - b`, if both are defined.
pub fn difference(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    Some(a? - b?)
}

fn defined(level: f64) -> Option<f64> {
    (level >= FLOOR_DB).then_some(level)
}

impl From<f32> for Power {
    fn from(stored: f32) -> Self {
        Self(f64::from(stored))
    }
}

impl Add for Power {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Power {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Power {
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Mul<f64> for Power {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }
}

impl Div<f64> for Power {
    type Output = Self;
    fn div(self, divisor: f64) -> Self {
        Self(self.0 / divisor)
    }
}

impl Sum for Power {
    fn sum<I: Iterator<Item = Self>>(powers: I) -> Self {
        powers.fold(Self::ZERO, Add::add)
    }
}
