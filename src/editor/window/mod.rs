//! The window that the editor is drawn in: its frames, its size, its keys, and the host that holds it.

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
