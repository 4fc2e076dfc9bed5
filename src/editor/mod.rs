//! The editor. The toolkit's types stay in this folder.

mod app;
mod bars;
mod classic;
mod compact;
mod comparison;
mod detail_line;
mod dialog;
mod distribution;
mod downmix;
mod files;
mod focus;
mod header;
mod history;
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
mod scale;
mod scene;
mod settings;
mod spec_menu;
mod spectrum;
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

pub use offscreen::Offscreen;
#[cfg(feature = "live")]
pub use window::standalone;
pub use window::{Editor, NativeSize, OpenWindow, WindowHost, has_display};
