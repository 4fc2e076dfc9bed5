//! The meters beyond EBU Mode: those of Orban's Loudness Meter, and BS.2103's comparison.

pub(super) mod bank;
mod comparison;
pub(super) mod options;
mod peak_average;
pub(super) mod readings;

pub use bank::ClassicMeters;
pub use comparison::{Comparison, Statistics};
pub use options::{ClassicMeter, ClassicOptions};
pub use readings::{Bar, ClassicReadings};
