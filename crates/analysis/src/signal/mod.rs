//! The detectors, which write [evidence](crate::evidence), and the findings that follow from it.
//!
//! The detectors run on the plugin's audio thread, so nothing in them allocates after `new`.

mod clipping;
mod detectors;
mod events;
pub mod levels;
mod side;
mod slice_buffer;

pub use detectors::Detectors;

use crate::evidence::Evidence;
use crate::findings::Finding;
use crate::time::Timebase;
use crate::timeline::Slices;
use loudline_engine::meter::Layout;

/// Returns the faults that the evidence shows within `range`.
pub fn findings(evidence: &Evidence, layout: &Layout, range: Slices, timebase: &Timebase) -> Vec<Finding> {
    clipping::finding(evidence, layout, range, timebase).into_iter().collect()
}
