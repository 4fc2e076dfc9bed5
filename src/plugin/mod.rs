//! The meter inside a host.
//!
//! The [`Processor`] runs on the audio thread and hands what it measures to an [`Instance`], which
//! the worker, the editor and the host's main thread share.

mod audio;
mod compare;
mod instance;
pub mod instances;
mod jobs;
mod measurement;
mod output;
mod repaints;
mod shared;
#[cfg(test)]
mod tests;
mod worker;

pub use audio::position::{MusicalTime, Transport};
pub use audio::processor::Processor;
pub use compare::beside::{RangeFigures, TracePoint};
pub use compare::overlay::{Curve, DIFFERENCE_LU, Overlay};
pub use compare::snapshots::{SnapshotRow, SnapshotsView};
pub use compare::stem_colours::PALETTE;
pub use compare::stems::{Scope, StemRow, StemsView};
pub use instance::Instance;
#[cfg(test)]
pub use instance::PANICS_WHILE;
pub use jobs::checked_files::{CheckedFile, ChosenFile, FileResult};
pub use jobs::errands::Listing;
pub use jobs::figures::{Figures, Repainter};
pub use jobs::focus::GraphWindow;
pub use jobs::meter_set::{ENVELOPE_POINTS, ENVELOPE_SECONDS, MeterReadings};
pub use jobs::own_range::OwnRange;
pub use jobs::presets::Preset;
pub use jobs::preview::Preview;
pub use measurement::course::Mismatch;
pub use measurement::downmix::DownmixFigures;
pub use measurement::laps::{LapComparison, LapFigures};
pub use measurement::pass_undo::PassSwap;
pub use measurement::saved::defaults;
pub use measurement::snapshots::{MAX_SNAPSHOTS, Snapshot};
pub use measurement::take::Revision;
pub use output::export::ExportScope;
pub use output::folder::{folder_override, typed_path};

pub use shared::channel_order::Bus;
pub use shared::config::OpenEditor;
pub use shared::levels::Levels;
pub use shared::modes::Measure;
#[cfg(test)]
pub use shared::modes::ResetOn;
pub use shared::notices::Notice;
pub use shared::{channel_order, parameters, readings, settings};
