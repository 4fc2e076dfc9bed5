//! How a corrected copy is made.

use crate::check::{Check, Error, ErrorKind, short_names};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct CopyOptions {
    pub keeps_format: bool,
    pub is_range_only: bool,
    /// Each copy lies as far under its folder as its original does under this one.
    pub root: Option<PathBuf>,
    pub most_limiting_db: Option<f64>,
}

impl Check {
    /// Makes a corrected copy in its original's own format, with its tags, picture and other tracks.
    pub fn keep_format(mut self) -> Self {
        self.copying.keeps_format = true;
        self
    }

    /// Gives a corrected copy its gain only inside the [range](Self::range), and leaves the rest bit for bit.
    pub fn range_only(mut self) -> Self {
        self.copying.is_range_only = true;
        self
    }

    /// Puts each corrected copy in the place that its original has under the folder that all these `paths` share.
    pub fn keep_folders(mut self, paths: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        let folder = |path: &Path| {
            short_names::absolute(if path.is_dir() { path } else { path.parent().unwrap_or(path) })
        };
        self.copying.root = Some(short_names::shared_folder(&Vec::from_iter(
            paths.into_iter().map(|path| folder(path.as_ref())),
        )));
        self
    }

    /// Lets a true-peak limiter take up to this much off the peaks of a corrected copy.
    pub fn limit(mut self, most_db: f64) -> Result<Self, Error> {
        if !(most_db > 0.0 && most_db <= 40.0) {
            return Err(Error::new(
                ErrorKind::InvalidRequest,
                format!("the limiting allowed must be above 0 and at most 40 dB, not {most_db}"),
            ));
        }
        self.copying.most_limiting_db = Some(most_db);
        Ok(self)
    }
}

impl CopyOptions {
    /// Returns the folder for the copy of this file.
    pub fn folder_for(&self, original: &Path, folder: &Path) -> PathBuf {
        let own = short_names::absolute(original.parent().unwrap_or(original));
        let inner = self
            .root
            .as_ref()
            .and_then(|root| own.strip_prefix(root).ok())
            .filter(|inner| inner.is_relative());
        folder.components().chain(inner.into_iter().flat_map(Path::components)).collect()
    }
}
