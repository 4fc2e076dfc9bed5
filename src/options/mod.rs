//! What to measure and to judge by, as one value that the command and the Python package both fill in.

mod copying;
mod given;
mod resolve;

pub use copying::{COPIES, CopyingOptions, USUAL_LIMIT_DB};
pub use given::{CheckOptions, MeterName, number};
