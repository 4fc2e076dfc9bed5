//! The meter inside a host.
//!
//! The [`Processor`] runs on the audio thread and hands what it measures to an [`Instance`], which
//! the worker, the editor and the host's main thread share.

pub mod audio;
mod instance;
pub mod instances;
mod jobs;
mod measurement;
mod shared;
#[cfg(test)]
mod tests;
mod worker;

pub use audio::live_levels::{Levels, OVERLOAD_DBTP};
pub use audio::processor::Processor;
pub use instance::{Instance, Notice, Watcher};
pub use jobs::figures::Figures;
pub use jobs::other_meters::{ENVELOPE_POINTS, ENVELOPE_SECONDS, MeterReadings};
pub use measurement::saved::filter_state;
pub use shared::{parameters, settings};
