//! The current measurement and the previous one, and how a project saves them.

pub mod saved;
pub mod session;
pub mod take;
