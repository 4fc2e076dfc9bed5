//! Moments and stretches on each clock, and how they are shown to the user.

mod clocks;
mod host_map;
mod timebase;
pub mod timecode;

pub use clocks::{FileClock, HostClock, ProgrammeClock, ShownClock, Stretch, Time};
pub use host_map::{HostMap, LONGEST_SLIP_S, Leg, LegPart, Visit};
pub use timebase::{GraphPart, Showable, Timebase};
