//! What to measure and to judge by, as one value that the command and the Python package both fill in.

mod given;
mod resolve;

pub use given::{CheckOptions, MeterName, number};
