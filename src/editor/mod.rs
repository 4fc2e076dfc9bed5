//! The editor. The toolkit's types stay in this folder.

mod app;
mod bars;
mod classic;
mod closing;
mod comparison;
mod distribution;
mod header;
mod history;
#[cfg(any(target_os = "linux", windows))]
mod host_keys;
mod messages;
mod needle;
mod offscreen;
mod paint;
mod readouts;
mod scale;
mod scene;
mod screen;
mod settings;
mod spec_menu;
mod spectrum;
#[cfg(feature = "live")]
pub mod standalone;
mod status;
mod stems;
#[cfg(test)]
mod tests;
mod theme;
mod window;

pub use offscreen::Offscreen;
pub use screen::ScreenScale;
pub use window::Editor;
