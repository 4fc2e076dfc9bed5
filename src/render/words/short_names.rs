//! A page goes to clients, who have no business with the sender's folders.

use loudline_analysis::names::{absolute, shared_folder};
use std::path::{MAIN_SEPARATOR_STR, PathBuf, is_separator};

/// Names each file from the folder that all the inputs share.
pub struct ShortNames(PathBuf);

/// Parts a name into its folder, made absolute, and the rest.
fn split(name: &str) -> (PathBuf, &str) {
    let (folder, rest) = name.split_at(name.rfind(is_separator).map_or(0, |at| at + 1));
    (absolute(folder.as_ref()), rest)
}

impl ShortNames {
    pub fn among<'a>(inputs: impl Iterator<Item = &'a str>) -> Self {
        Self(shared_folder(&Vec::from_iter(inputs.map(|name| split(name).0))))
    }

    /// A file that lies elsewhere keeps only its own name.
    pub fn of_file(&self, name: &str) -> String {
        let (folder, rest) = split(name);
        let inner = folder.strip_prefix(&self.0).ok().filter(|inner| inner.is_relative());
        let folders = inner.into_iter().flatten().map(|part| part.to_string_lossy() + MAIN_SEPARATOR_STR);
        String::from_iter(folders) + rest
    }
}
