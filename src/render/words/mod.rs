//! The one place where values become sentences. No code reads or edits what it gives.

mod correction;
mod remarks;
mod specs;
mod verdicts;

pub use verdicts::{Mood, advice};
