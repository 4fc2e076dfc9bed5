//! The detectors, which write [evidence](crate::evidence), and the findings that follow from it.
//!
//! The detectors run on the plugin's audio thread, so nothing in them allocates after `new`.

mod detectors;
pub mod levels;

pub use detectors::Detectors;
