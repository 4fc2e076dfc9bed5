//! Where a track's audio lies in its file's time.

pub mod edited;
pub mod itunes;
pub mod late_start;
pub mod timestamps;
