//! The one place where values become sentences. No code reads or edits what it gives.

mod correction;
mod findings;
#[cfg(feature = "plugin")]
mod fixes;
mod reader;
mod remarks;
mod remedies;
mod short_names;
mod specs;
mod verdicts;

pub use reader::{Audience, Words, capitalised};
pub use short_names::ShortNames;
pub use verdicts::Mood;
