//! The VST3 and CLAP entry points.
//!
//! Nothing that a host hands over is trusted, and no panic is let back into it. Each format only translates;
//! what the calls mean is in [`plugin::Plugin`], which both share.
//!
//! - Buffers are checked in `buffers.rs`, which also passes the audio on. A block that cannot be measured is
//!   a gap.
//! - Calls may come in any order and on any thread. The audio side is behind a lock that is only ever tried,
//!   so a block that meets an activation is a gap and never a wait. When a render goes quiet, the worker
//!   takes that side for a moment to finish the report. An offline block that meets it tries again. An
//!   offline block also waits for a full ring, for up to 2 s without progress.
//! - Panics are caught at each entry point that runs more than a lookup, and around all that the window
//!   library calls: frames, painting and events. Those in that library's own code on Windows and macOS are
//!   out of our reach.
//! - The main thread is reached by the host's timer or callback, which is given back when the editor closes.
//!   An edit acts at once, and the host is told of it afterwards.
//! - The library stays loaded on Linux and Windows, because Rust's standard library does not clean up after
//!   an unloading.
//! - A fork waits until the worker is between duties (`shared/fork.rs`). The child starts its own worker when
//!   it is activated.
//! - Positions pass through `audio/beats.rs`, `playhead.rs` and `loop_wrap.rs` before the transport rules see
//!   them. Play that goes on up to 0.5 s behind a stop is a host that rendered ahead, so no loudness counts
//!   twice. Small jumps are a gap once they add up to 0.1 s.
//! - Speakers go by their number in Ardour, Mixbus, LiveTrax and unnamed hosts, which tell a VST3 only that.
//!   Ardour's copies side by side notice one another, and give no verdict.
//! - Parameters never gain values, because hosts store automation as a fraction of the range.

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
