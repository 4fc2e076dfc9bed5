//! What crosses threads: atomics, rings, parameters and settings.

pub mod channel_order;
pub mod controls;
pub mod event;
pub mod parameters;
pub mod settings;
