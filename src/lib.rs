//! Loudness and true peak, to ITU-R BS.1770 and EBU Tech 3341 and 3342.
//!
//! [`Meter`] takes audio and gives [`Readings`]. With no features this is a light library; the
//! feature `cli` adds the `loudline` command, and `plugin` the VST3 and CLAP plugin.

#![warn(missing_docs)]
// Parts of the inner layers serve only the plugin or only the command. The default build has both,
// and is checked for dead code.
#![cfg_attr(not(all(feature = "plugin", feature = "cli")), allow(dead_code, unused_imports))]

mod dsp;
mod meter;

#[cfg(feature = "cli")]
mod audio_file;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "reports")]
mod delivery;
#[cfg(feature = "plugin")]
mod editor;
#[cfg(feature = "plugin")]
mod host;
#[cfg(feature = "live")]
mod live;
#[cfg(all(feature = "plugin", feature = "cli"))]
mod parsers;
#[cfg(feature = "plugin")]
mod plugin;
#[cfg(feature = "reports")]
mod report;
#[cfg(feature = "reports")]
mod timeline;

pub use meter::classic::{
    Bar, ClassicMeter, ClassicMeters, ClassicOptions, ClassicReadings, Comparison, Statistics,
};
pub use meter::options::{Ballistics, Options, RangeOptions};
#[cfg(feature = "spectrum")]
pub use meter::spectrum::{Band, Spectrum};
pub use meter::{Channel, ChannelPeaks, Error, Layout, MAX_CHANNELS, Meter, Readings};

/// What this package's own programs, tests and benchmarks need. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::dsp::with_each_instruction_set;
    #[cfg(feature = "live")]
    pub use crate::live::main as live;
    #[cfg(all(feature = "plugin", feature = "cli"))]
    pub use crate::parsers::try_every_parser;
    #[cfg(feature = "cli")]
    pub use crate::{audio_file::decode, cli::main as command};
    #[cfg(feature = "plugin")]
    pub use crate::{editor::Offscreen, host::clap_entry};
}
