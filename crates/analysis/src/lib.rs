//! What a programme's slices show: clocks, findings, the timeline, dialogue and faults in the signal.
//! It knows no files, no threads and no specs.
//!
//! This is an inner crate of `loudline-meter`. Only what that crate re-exports is a promise.

// A `new` that plans filters or allocates should not hide behind `Default`.
#![allow(clippy::new_without_default)]

pub mod encoding;
pub mod evidence;
pub mod findings;
pub mod names;
pub mod profile;
pub mod quantity;
pub mod signal;
pub mod text;
pub mod time;
pub mod timeline;
