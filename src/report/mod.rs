//! Reports of a measurement: JSON, CSV and HTML.

mod assessment;
pub mod atomic_file;
pub mod charts;
pub mod columns;
mod correction;
mod criteria;
pub mod csv;
mod dialogue_text;
pub mod envelopes;
mod extras;
#[cfg(feature = "plugin")]
pub mod fixes;
pub mod history;
pub mod html;
mod html_facts;
mod html_tables;
mod inspection;
pub mod json;
pub mod log;
#[cfg(feature = "plugin")]
pub mod markers;
mod other_meters;
mod svg;
#[cfg(test)]
mod tests;
mod unknown_peak;
mod wanted;

pub use assessment::{Assessment, Checksum, Entry, RegionAssessment, title};
pub use correction::{Before, Correction, Limiting, WrittenCopy};
pub use criteria::Criteria;
pub use extras::{Encoded, Extras, StemFigures};
pub use other_meters::{MeterRow, OtherMeters};
pub use unknown_peak::UnknownPeak;
pub use wanted::Wanted;
