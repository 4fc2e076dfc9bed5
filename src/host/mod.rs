//! The VST3 and CLAP entry points.
//!
//! nice-plug's wrappers do most of the work. They keep the speakers, the tail, the process mode and
//! the end of processing to themselves, so a thin object of ours stands in front of each.

mod buses;
mod clap;
mod loudline;
mod signals;
mod speakers;
mod vst3;

pub use clap::clap_entry;
