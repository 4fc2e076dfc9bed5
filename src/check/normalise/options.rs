//! How a corrected copy is made.

use crate::delivery::Verdict;
use loudline_analysis::names;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct CopyOptions {
    pub keeps_format: bool,
    pub is_range_only: bool,
    /// Each copy lies as far under its folder as its original does under this one.
    pub root: Option<PathBuf>,
    pub most_limiting_db: Option<f64>,
}

impl CopyOptions {
    /// Returns the original's verdicts, as far as they bear on its copy.
    pub fn bearing_on_the_copy(&self, verdicts: &[Verdict]) -> Vec<Verdict> {
        verdicts.to_vec()
    }

    /// Returns the folder for the copy of this file.
    pub fn folder_for(&self, original: &Path, folder: &Path) -> PathBuf {
        let own = names::absolute(original.parent().unwrap_or(original));
        let inner = self
            .root
            .as_ref()
            .and_then(|root| own.strip_prefix(root).ok())
            .filter(|inner| inner.is_relative());
        folder.components().chain(inner.into_iter().flat_map(Path::components)).collect()
    }
}
