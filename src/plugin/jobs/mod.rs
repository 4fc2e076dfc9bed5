//! What the worker does for an instance. Each job owns its state and its lock.

pub mod checked_files;
pub mod context;
mod downmixer;
pub mod errands;
pub mod figures;
mod file_measuring;
pub mod focus;
pub mod meter_set;
pub mod other_meters;
pub mod own_range;
pub mod presets;
pub mod preview;
pub mod readings;
pub mod speech;
