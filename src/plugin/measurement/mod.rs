//! The current measurement and the previous one, and how a project saves them.

pub mod saved;
pub mod take;
pub mod takes;
