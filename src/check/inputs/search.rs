//! From the paths given to the list of things to measure.

use super::input::{Input, Kind};
use super::multi_mono;
use loudline_analysis::names::{natural_order, path_text};
use loudline_media::looks_like_audio;
use loudline_media::temporary::is_temporary;
use std::collections::HashSet;
use std::hash::Hash;
use std::path::{Path, PathBuf};

/// Gathers inputs as the command does.
#[derive(Default)]
pub struct Inputs {
    inputs: Vec<Kind>,
    /// Files in folders that are neither audio nor video.
    skipped: Vec<PathBuf>,
    passed_over: Option<PathBuf>,
}

impl Inputs {
    /// Adds a file, all the audio and video in a folder and those under it, or for `-` the standard input.
    pub fn add(&mut self, path: impl Into<PathBuf>) {
        let path = path.into();
        if path.as_os_str() == "-" {
            self.inputs.push(Kind::Pipe);
        } else if path.is_dir() {
            self.search(path);
        } else {
            self.inputs.push(Kind::File(path));
        }
    }

    /// Makes later searches pass over this folder, where it lies inside another. It may hold the copies of an earlier run.
    pub fn pass_over(&mut self, folder: impl Into<PathBuf>) {
        self.passed_over = Some(folder.into());
    }

    /// Adds an input that is known to be bad, so that it has its place in the reports.
    pub fn add_unreadable(&mut self, path: impl Into<PathBuf>, cause: impl Into<String>) {
        self.inputs.push(Kind::Unreadable { path: path.into(), cause: cause.into().into() });
    }

    /// Keeps only the first mention of each file, however it is spelt or linked. An album needs this.
    pub fn remove_repeats(&mut self) {
        let mut seen = HashSet::new();
        self.inputs.retain(|input| match input {
            Kind::File(path) => identity(path).is_none_or(|identity| seen.insert(identity)),
            _ => true,
        });
    }

    /// Joins mono files named like `mix.L.wav` and `mix.R.wav` into one input.
    pub fn join_multi_mono(&mut self) {
        self.inputs = multi_mono::group(std::mem::take(&mut self.inputs));
    }

    /// Returns the inputs in the order in which they were added.
    pub fn into_list(self) -> Vec<Input> {
        self.inputs.into_iter().map(Input).collect()
    }

    fn search(&mut self, folder: PathBuf) {
        let count_before = self.inputs.len();
        let walk = walkdir::WalkDir::new(&folder)
            .follow_links(true)
            .sort_by_key(|entry| natural_order(&path_text(entry.file_name())))
            .into_iter();
        // macOS leaves these beside the files that they describe, with the same extension.
        let is_fork = |entry: &walkdir::DirEntry| entry.file_name().as_encoded_bytes().starts_with(b"._");
        let passed_over = self.passed_over.clone();
        let is_left_out = |entry: &walkdir::DirEntry| {
            let is_passed_over = |folder| same_file::is_same_file(entry.path(), folder).unwrap_or(false);
            is_fork(entry)
                || is_temporary(entry.file_name())
                || (entry.file_type().is_dir() && passed_over.as_ref().is_some_and(is_passed_over))
        };
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_left_out(entry)) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if entry.file_type().is_file() && looks_like_audio(entry.path()) => {
                    self.inputs.push(Kind::File(entry.into_path()));
                }
                Ok(entry) => self.skipped.push(entry.into_path()),
                Err(error) => {
                    // An error with no cause from the system is a link back up the tree, which leads to nothing
                    // new.
                    let (Some(path), Some(cause)) = (error.path(), error.io_error()) else { continue };
                    if path.is_dir() || looks_like_audio(path) {
                        let cause = format!("cannot be read: {cause}").into();
                        self.inputs.push(Kind::Unreadable { path: path.to_owned(), cause });
                    } else {
                        self.skipped.push(path.to_owned());
                    }
                }
            }
        }
        if self.inputs.len() == count_before {
            self.inputs
                .push(Kind::Unreadable { path: folder, cause: "the folder holds no audio files".into() });
        }
    }

    /// Returns a sentence on the files in folders that were passed over, if any were.
    pub fn skipped_in_words(&self) -> Option<String> {
        let first = self.skipped.first()?.display();
        Some(match self.skipped.len() {
            1 => format!("skipped 1 file that is not audio or video: {first}"),
            count => format!("skipped {count} files that are not audio or video, such as {first}"),
        })
    }
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<impl Hash + Eq + use<>> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<impl Hash + Eq + use<>> {
    path.canonicalize().ok()
}
