use loudline_analysis::timeline::dialogue::Stem;
use std::path::Path;

/// A dialogue stem that has been measured.
#[derive(Debug)]
pub(crate) struct StemFile {
    pub path: Box<Path>,
    pub whole: Stem,
    pub length_s: f64,
}
