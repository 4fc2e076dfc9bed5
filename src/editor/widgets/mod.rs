//! The parts that views are made of, and those that stay on show around the tabs.

pub mod bars;
pub mod detail_line;
pub mod focus;
pub mod header;
pub mod laps;
pub mod mode_badge;
pub mod needle;
pub mod paint;
pub mod place_field;
pub mod readouts;
pub mod scale;
pub mod spec_menu;
pub mod status;
pub mod stem_words;
pub mod table;
pub mod tabs;
pub mod tiles;
pub mod verdict_line;
pub mod verdict_panel;
pub mod work;
