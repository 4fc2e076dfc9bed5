//! Delivery specs, and whether a programme meets one.

mod account;
mod built_in;
mod spec;
pub mod spec_file;
pub mod text;
mod verdict;
mod wording;

pub use account::{Account, Doubt};
pub use spec::{Normalisation, Spec};
pub use verdict::{Check, Outcome, Quantity, Verdict, first_above};
