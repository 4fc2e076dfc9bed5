//! What is wanted of a measurement, how it is judged, and what there is to fix. Nothing here makes a sentence.

pub mod charts;
mod correction;
mod extras;
mod facts;
#[cfg(feature = "plugin")]
pub mod fixes;
pub mod history;
mod inspection;
mod judging;
mod other_meters;
#[cfg(test)]
mod tests;
mod unchecked;
mod unknown_maximum;
mod unknown_peak;
mod wanted;

pub use correction::{Correction, Excess, Limiting, Refusal, WrittenCopy};
pub use extras::{Encoded, Extras, StemFigures};
pub use facts::Facts;
pub use judging::{Assessment, RegionAssessment};
pub use other_meters::{MeterRow, OtherMeters};
pub use unknown_peak::UnknownPeak;
pub use wanted::{Criteria, Wanted, weighted_layout};
