//! What is wanted of a measurement, how it is judged, and what there is to fix. Nothing here makes a sentence.

pub mod charts;
mod correction;
mod criteria;
mod extras;
#[cfg(feature = "plugin")]
pub mod fixes;
pub mod history;
mod inspection;
mod judging;
mod other_meters;
#[cfg(test)]
mod tests;
mod unknown_peak;
mod wanted;

pub use correction::{Correction, Limiting, WrittenCopy};
pub use criteria::Criteria;
pub use extras::{Encoded, Extras, StemFigures};
pub use judging::{Assessment, Checksum, Entry, RegionAssessment, title};
pub use other_meters::{MeterRow, OtherMeters};
pub use unknown_peak::UnknownPeak;
pub use wanted::Wanted;
