//! Moments and stretches on each clock, and how they are shown to the user.

mod clocks;
mod timebase;
pub mod timecode;

pub use clocks::{FileClock, HostClock, ProgrammeClock, ShownClock, Stretch, Time};
pub use timebase::{Showable, Timebase};
