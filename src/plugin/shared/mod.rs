//! What crosses threads: atomics, rings, parameters and settings.

pub mod channel_order;
pub mod event;
pub mod link;
pub mod parameters;
pub mod settings;
