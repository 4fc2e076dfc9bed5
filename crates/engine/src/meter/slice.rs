//! The record of 100 ms from which history, timeline, reports and saved state are built.

use super::grid::SLICES_PER_SECOND;

/// The length of a slice in the units of [`Cover`], which are the same at every sample rate.
pub const WHOLE: u16 = 1 << 15;

/// The part of a slice that was measured. With `to` before `from`, it is all but what lies between them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cover {
    pub from: u16,
    pub to: u16,
}

impl Cover {
    pub const ALL: Self = Self { from: 0, to: WHOLE };

    pub fn has_hole(self) -> bool {
        self.to < self.from
    }

    /// Returns the cover from the first point measured to the last.
    pub fn outline(self) -> Self {
        if self.has_hole() { Self::ALL } else { self }
    }

    /// Returns the one or two unbroken parts, in order.
    pub fn parts(self) -> impl Iterator<Item = Self> {
        let head = if self.has_hole() { Self { from: 0, ..self } } else { self };
        std::iter::once(head).chain(self.has_hole().then_some(Self { to: WHOLE, ..self }))
    }

    pub fn length(self) -> u16 {
        if self.has_hole() { WHOLE - (self.from - self.to) } else { self.to - self.from }
    }

    pub fn share(self) -> f64 {
        f64::from(self.length()) / f64::from(WHOLE)
    }
}

/// Returns the time of a point `offset` into slice `index`.
pub fn seconds_at(index: i64, offset: u16) -> f64 {
    (index as f64 + f64::from(offset) / f64::from(WHOLE)) / SLICES_PER_SECOND
}

/// Linear peak magnitudes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Peaks {
    pub true_peak: f32,
    pub sample_peak: f32,
}

/// Peaks are saved to 0.005 dB.
const SLACK: f32 = 1.0006;

impl Peaks {
    pub fn reaches_true_peak(self, other: Self) -> bool {
        self.true_peak * SLACK >= other.true_peak
    }

    pub fn reaches_sample_peak(self, other: Self) -> bool {
        self.sample_peak * SLACK >= other.sample_peak
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            true_peak: self.true_peak.max(other.true_peak),
            sample_peak: self.sample_peak.max(other.sample_peak),
        }
    }
}

/// Powers are [`super::level::Power`]s stored as `f32`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Slice {
    /// Counts 100 ms from position zero.
    pub index: i64,
    pub cover: Cover,
    /// The energy of the covered part over the length of a whole slice.
    pub power: f32,
    /// The highest of the windows that end here, or 0 if none had filled.
    pub max_momentary: f32,
    pub max_short_term: f32,
    /// The highest peaks of any channel.
    pub peaks: Peaks,
    /// The true peak of the previous slice's last frames, which needed audio from this one.
    pub late_true_peak: f32,
    /// Where in the slice the first unusable sample was.
    pub unusable_at: Option<u16>,
}
