//! What the worker does for an instance. Each job owns its state and its lock.

pub mod export;
pub mod listener;
pub mod meter_rack;
pub mod reports;
pub mod shown;
