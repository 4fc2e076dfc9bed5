//! The editor. The toolkit's types stay in this folder.

mod app;
mod offscreen;
mod scene;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;
mod window;

pub use offscreen::Offscreen;
#[cfg(feature = "live")]
pub use window::standalone;
pub use window::{Editor, NativeSize, OpenWindow, WindowHost, has_display};
