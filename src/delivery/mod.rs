//! Delivery specs, and whether a programme meets one.

mod advice;
pub mod album_track;
mod built_in;
mod gain_plan;
#[cfg(feature = "options")]
pub mod given_levels;
mod limit_check;
mod spec;
#[cfg(feature = "plugin")]
pub mod spec_draft;
pub mod spec_file;
mod spec_table;
pub mod typed;
mod verdict;
mod weight;

pub use advice::Advice;
pub use gain_plan::{Conflict, GainPlan, SERVICE_TOLERANCE_LU};
pub use limit_check::{LimitCheck, Outcome, Over, Uncertainty, first_above, highest_overs, places_above};
pub use spec::{AlbumRule, Fallback, Force, Limit, Needs, Normalisation, Spec, Subject};
pub use verdict::{MeasuredProgramme, Verdict};
pub use weight::weigh;
