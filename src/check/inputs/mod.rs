//! What there is to measure: files, folders, pipes and sets of mono files.

pub mod checksum;
pub mod input;
pub mod multi_mono;
pub mod search;
