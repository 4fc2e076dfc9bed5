//! A measurement beside another: a stem, a snapshot or a checked file.

pub mod beside;
pub mod channel_match;
pub mod overlay;
pub mod snapshots;
pub mod stem_colours;
pub mod stem_link;
pub mod stems;
