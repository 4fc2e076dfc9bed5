//! Loudness and true peak, to ITU-R BS.1770 and EBU Tech 3341 and 3342.
//!
//! [`Meter`] takes audio and gives [`Readings`]. With no features this is a light library. The
//! feature `check` adds the module of that name, which reads files, judges by delivery specs and writes
//! reports; `cli` adds the `loudline` command, and `plugin` the VST3 and CLAP plugin.

#![warn(missing_docs)]
// Parts of the inner layers serve only the plugin or only the command. The default build has both,
// and is checked for dead code.
#![cfg_attr(not(all(feature = "plugin", feature = "check")), allow(dead_code, unused_imports))]

#[cfg(feature = "check")]
mod assessment;
#[cfg(feature = "check")]
pub mod check;
#[cfg(feature = "check")]
mod delivery;
#[cfg(feature = "plugin")]
mod editor;
#[cfg(feature = "plugin")]
mod host;
#[cfg(feature = "live")]
mod live;
#[cfg(feature = "options")]
#[doc(hidden)]
pub mod options;
#[cfg(all(feature = "plugin", feature = "check"))]
mod parsers;
#[cfg(feature = "plugin")]
mod plugin;
#[cfg(feature = "check")]
mod render;

pub use loudline_engine::meter::classic::{
    Bar, ClassicMeter, ClassicMeters, ClassicOptions, ClassicReadings, Comparison, Statistics,
};
pub use loudline_engine::meter::options::{Ballistics, Options, RangeOptions};
#[cfg(feature = "spectrum")]
pub use loudline_engine::meter::spectrum::{Band, Spectrum};
pub use loudline_engine::meter::{Channel, ChannelPeaks, Error, Layout, MAX_CHANNELS, Meter, Readings};

/// What this package's own programs, tests and benchmarks need. Any release may change it.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "live")]
    pub use crate::live::main as live;
    #[cfg(all(feature = "plugin", feature = "check"))]
    pub use crate::parsers::try_every_parser;
    pub use loudline_engine::dsp::with_each_instruction_set;
    #[cfg(feature = "check")]
    pub use loudline_media::decode;

    /// Measures a block as a file's blocks are measured, with no conversion.
    #[cfg(feature = "check")]
    pub fn measure_in_place(feed: &mut crate::check::Feed, block: &[&[f32]]) {
        feed.measure(block).expect("the block must have the feed's layout");
    }

    #[cfg(feature = "plugin")]
    pub use crate::{editor::Offscreen, host::GetPluginFactory, host::clap_entry};
}
