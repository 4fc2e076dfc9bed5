//! What is told of a measurement: JSON, CSV and HTML.

mod assessment;
pub mod atomic_file;
pub mod charts;
pub mod csv;
pub mod history;
pub mod html;
pub mod json;
pub mod log;
mod origin;
mod other_meters;
mod svg;
pub mod temporary;

pub use assessment::{Assessment, Criteria, Entry, title};
pub use origin::Origin;
pub use other_meters::{MeterRow, OtherMeters};
