//! The editor. The toolkit's types stay in this folder.

mod app;
mod bars;
mod classic;
mod closing;
mod compact;
mod comparison;
mod detail_line;
mod dialog;
mod distribution;
mod downmix;
mod egui_window;
mod files;
mod focus;
mod header;
mod history;
#[cfg(any(target_os = "linux", windows))]
mod host_keys;
mod hosted_app;
mod hosting;
mod keys_from_host;
mod laps;
mod large;
mod mode_badge;
mod needle;
mod offscreen;
mod own_limits;
mod paint;
mod place_field;
mod places;
mod readouts;
mod resize_corner;
mod scale;
mod scene;
mod screen;
mod settings;
mod spec_menu;
mod spectrum;
#[cfg(feature = "live")]
pub mod standalone;
mod status;
mod stem_words;
mod stems;
mod streaming;
#[cfg(test)]
mod tests;
mod theme;
mod tiles;
mod verdict_panel;
mod window;
mod work;

pub use hosting::{Editor, NativeSize, WindowHost};
pub use keys_from_host::{EditingKey, KeyPress, Typed};
pub use offscreen::Offscreen;
pub use window::OpenWindow;
