//! Slices by position, and what any range of them adds up to.

mod cell;
pub mod dialogue;
mod measurement;
mod store;
mod stretches;
mod summary;
#[cfg(test)]
mod tests;
mod totals;
mod trend;

pub use cell::{Cell, Speech};
pub use measurement::{Format, Measurement};
pub use store::{MAX_SLICES, Retired, Timeline};
pub use stretches::Stretch;
pub use summary::Summary;
pub use totals::{CellTotals, Extremes};
pub use trend::Trend;

/// A range of slice indices.
pub type Slices = std::ops::Range<i64>;
