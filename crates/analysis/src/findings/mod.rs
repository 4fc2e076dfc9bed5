//! All that Loudline has to say of a programme, beyond its figures.
//!
//! Readers, the plugin, the signal checks and the verdict all make a [`Finding`]. It is a value with no words.

mod causes;
mod kinds;
mod list;
mod remedy;

pub use causes::*;
pub use kinds::{Detail, Effect, Finding, FindingKind, Residue, Shortfall, StemFault, Topic, kind_named};
pub use list::Findings;
pub use remedy::{Piece, Reason, Remedy};
