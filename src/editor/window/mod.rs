//! The window that the editor is drawn in: its frames, its size, its keys, and the host that holds it.

mod closing;
mod egui_window;
#[cfg(any(target_os = "linux", windows))]
mod host_keys;
mod hosted_app;
mod hosting;
mod input;
mod keys_from_host;
mod open_window;
mod painter;
mod resize_corner;
mod screen;
#[cfg(feature = "live")]
pub mod standalone;

pub use hosting::{Editor, NativeSize, WindowHost};
pub use keys_from_host::{EditingKey, KeyPress, Typed};
pub use open_window::OpenWindow;
