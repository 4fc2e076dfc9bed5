//! Delivery specs, and whether a programme meets one.

mod account;
mod built_in;
mod limit_check;
mod quantity;
mod remedy;
mod spec;
pub mod spec_file;
mod spec_table;
pub mod text;
pub mod timecode;
mod verdict;
mod wording;

pub use account::{Account, Doubt};
pub use limit_check::{Check, Outcome, Uncertainty, first_above, places_above};
pub use quantity::Quantity;
pub use remedy::Remedy;
pub use spec::{AlbumRule, Force, Limit, Needs, Normalisation, Spec};
pub use verdict::{Evidence, Verdict};
