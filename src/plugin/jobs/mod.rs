//! What the worker does for an instance. Each job owns its state and its lock.

pub mod export;
pub mod figures;
pub mod other_meters;
pub mod reports;
pub mod speech;
