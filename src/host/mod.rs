//! The VST3 and CLAP entry points.
//!
//! Nothing that a host hands over is trusted, and no panic is let back into it. Each format only translates;
//! what the calls mean is in [`plugin::Plugin`], which both share.

mod buffers;
mod buses;
mod clap;
mod copies;
mod kind;
mod main_thread;
mod parameters;
mod plugin;
#[cfg(windows)]
mod residence;
mod speakers;
#[cfg(test)]
mod tests;
mod text;
mod vst3;
mod window;

pub use clap::clap_entry;
pub use vst3::GetPluginFactory;
