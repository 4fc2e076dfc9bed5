//! The current measurement and the previous one, and how a project saves them.

pub mod course;
mod coverage;
mod detours;
pub mod downmix;
mod judging;
pub mod laps;
mod laying;
mod outdated;
pub mod pass_undo;
mod route;
pub mod saved;
mod seams;
pub mod snapshots;
mod spans;
pub mod take;
pub mod takes;
mod tempo;
