//! Slices by position, and what any range of them adds up to.

mod cell;
pub mod dialogue;
mod gained;
mod line_up;
mod loud_places;
mod measurement;
mod replay_edge;
mod room_tone;
mod store;
mod stretches;
mod summary;
#[cfg(test)]
mod tests;
mod totals;
mod trend;
mod ungated;

pub use cell::{Cell, SmallNumber, Speech, SpeechOdds, peak_channel};
pub use gained::Gain;
pub use loud_places::{HighPoint, LoudPassage};
pub use measurement::{Format, Measurement};
pub use replay_edge::{EDGE_SLICES, ReplayEdge, ReplayedPower};
pub use store::{MAX_SLICES, Retired, Timeline};

pub use summary::Summary;
pub use totals::{CellTotals, Extremes};
pub use trend::Trend;
pub use ungated::Ungated;

/// A range of slice indices.
pub type Slices = std::ops::Range<i64>;
