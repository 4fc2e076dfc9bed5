//! What is told of a measurement: JSON, CSV and HTML.

mod assessment;
pub mod atomic_file;
pub mod charts;
pub mod csv;
pub mod html;
pub mod json;
pub mod log;
mod origin;
mod svg;
pub mod temporary;

pub use assessment::{Assessment, Criteria};
pub use origin::Origin;

use crate::meter::classic::{ClassicMeters, ClassicReadings, Comparison};
use crate::meter::spectrum::{Band, Spectrum};

/// One input's entry in a report.
pub struct Report {
    pub source: String,
    /// The track or channels that the user chose, in words.
    pub part: Option<String>,
    /// The error says why the input could not be measured.
    pub result: Result<Findings, String>,
}

impl Report {
    pub fn title(&self) -> String {
        self.part.as_ref().map_or_else(|| self.source.clone(), |part| format!("{} [{part}]", self.source))
    }
}

pub struct Findings {
    pub assessment: Assessment,
    /// Only a file has one.
    pub origin: Option<Origin>,
    /// The length of a file. The plugin gives none.
    pub frames: Option<u64>,
    /// Only a page needs these.
    pub charts: Option<charts::Charts>,
    pub meters: OtherMeters,
}

impl Findings {
    pub fn other_decoder(&self) -> Option<&str> {
        self.origin.as_ref()?.decoder.as_deref()
    }
}

/// What the meters beyond EBU Mode found, where they were on.
#[derive(Clone, Default, PartialEq)]
pub struct OtherMeters {
    pub classic: Option<ClassicReadings>,
    pub comparison: Option<Comparison>,
    pub spectrum: Option<Vec<Band>>,
}

impl OtherMeters {
    pub fn of(classic: Option<&ClassicMeters>, spectrum: Option<&Spectrum>) -> Self {
        Self {
            classic: classic.map(|meters| *meters.readings()),
            comparison: classic.and_then(ClassicMeters::comparison),
            spectrum: spectrum.map(|spectrum| spectrum.bands().collect()),
        }
    }
}
