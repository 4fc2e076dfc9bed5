//! What the checks are given.

use super::thresholds::Thresholds;
use crate::time::Timebase;
use crate::timeline::{Measurement, Slices};
use loudline_engine::meter::Layout;

/// A programme, and what of it is to be searched for faults.
pub struct Inspected<'a> {
    pub measurement: &'a Measurement,
    pub layout: &'a Layout,
    pub range: Slices,
    pub timebase: &'a Timebase,
    pub thresholds: Thresholds,
    pub integrated_lufs: Option<f64>,
    /// This is `None` on a bus, where the programme has no known ends and a stem may rest.
    pub file: Option<InspectedFile>,
}

#[derive(Clone, Copy)]
pub struct InspectedFile {
    /// This is false for a range that ends inside its file, and for an album's inner tracks.
    pub has_own_end: bool,
    pub is_lossless: bool,
}
