//! Methods of public types that only Loudline's own crates may call. `loudline-meter` re-exports the types
//! and not these traits.

pub use super::channel::ChannelInternals;
pub use super::classic::bank::ClassicMetersInternals;
pub use super::classic::options::{ClassicMeterInternals, ClassicOptionsInternals};
pub use super::classic::readings::ClassicReadingsInternals;
pub use super::layout::LayoutInternals;
pub use super::options::OptionsInternals;
#[cfg(feature = "spectrum")]
pub use super::spectrum::SpectrumInternals;
