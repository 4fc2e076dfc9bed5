//! The window that the editor is drawn in: its frames, its size, its keys, and the host that holds it.
//!
//! - Frames are paced by a timer, and painted only when something has changed. baseview's own pacing on X11
//!   waits for ever if a frame is asked for before the window is mapped. A frame that fails takes egui's
//!   context and the painter with it, and the next one makes new ones.
//! - The size is the host's to decide. The editor asks, and the window follows the answer (`sizing.rs`).
//! - The keyboard is the window's only while a control has the focus. `key_use.rs` says which keys that
//!   control takes, and the rest go to the parent.
//! - macOS has baseview 0.3.7, and the others 0.4.2. From 0.4 it asks macOS for a display link, which came
//!   with macOS 14, and its timers stop while a menu is open. 0.3.7 has no timer on X11 with which to get
//!   round the pacing.

mod closing;
mod egui_window;
mod hosted_app;
mod hosting;
mod input;
mod key_use;
mod keys_from_host;
mod native;
mod open_window;
mod painter;
mod resize_corner;
mod schedule;
mod sizing;
#[cfg(feature = "live")]
pub mod standalone;
#[cfg(all(test, target_os = "linux"))]
mod tests;

pub use hosting::{Editor, WindowHost};
pub use native::has_display;
pub use open_window::OpenWindow;
pub use sizing::NativeSize;
