//! Samples in, readings out. Nothing here allocates while it measures.
//!
//! This is an inner crate of `loudline-meter`. Only what that crate re-exports is a promise.

// A `new` that plans filters or allocates should not hide behind `Default`.
#![allow(clippy::new_without_default)]

pub mod dsp;
pub mod meter;
