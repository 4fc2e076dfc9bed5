//! What crosses threads: atomics, rings, parameters and settings.

pub mod backlog;
pub mod channel_order;
pub mod config;
pub mod controls;
pub mod event;
pub mod fork;
pub mod generation;
pub mod levels;
pub mod modes;
pub mod notices;
pub mod parameters;
pub mod readings;
pub mod rings;
pub mod script;
pub mod settings;
