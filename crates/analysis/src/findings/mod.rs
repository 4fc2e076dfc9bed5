//! All that Loudline has to say of a programme, beyond its figures.
//!
//! Readers, the plugin, the signal checks and the verdict all make a [`Finding`]. Only `wording` turns one into
//! a sentence, and no code reads that sentence. To add a kind, give it a row in `kinds` and an arm in `wording`.

mod causes;
mod kinds;
mod list;
mod wording;

pub use causes::*;
pub use kinds::{Detail, Effect, Finding, FindingKind, Shortfall, StemFault, kind_named};
pub use list::Findings;
