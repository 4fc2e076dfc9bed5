//! MP4 and QuickTime (ISO/IEC 14496-12).

pub mod boxes;
mod channel_layout;
mod edit_list;
pub mod fragments;
mod movie;
mod sample_entry;
pub mod sample_table;
mod timecode;

pub use movie::open;
