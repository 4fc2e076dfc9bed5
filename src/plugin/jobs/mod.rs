//! What the worker does for an instance. Each job owns its state and its lock.

pub mod beside;
mod channel_match;
pub mod checked_files;
pub mod context;
mod downmixer;
pub mod errands;
pub mod export;
pub mod figures;
pub mod file_check;
mod file_measuring;
pub mod focus;
pub mod folder;
pub mod log_file;
pub mod log_writer;
pub mod meter_set;
pub mod other_meters;
pub mod overlay;
pub mod own_range;
pub mod presets;
pub mod preview;
pub mod readings;
pub mod reports;
pub mod snapshots;
pub mod speech;
pub mod stem_colours;
pub mod stem_link;
pub mod stems;
