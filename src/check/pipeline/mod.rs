//! From an input, through the meters and the checks, to a report.

pub mod after_encoding;
pub mod cut;
pub mod dialogue_stem;
pub mod feed;
pub mod files;
pub mod stages;
mod stem_measuring;
pub mod stem_sum;
pub mod stems;
