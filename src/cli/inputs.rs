//! From the paths given to the list of things to measure.

use crate::audio_file::{MonoFile, looks_like_audio};
use crate::delivery::Account;
use std::path::{Path, PathBuf};

pub enum Input {
    Pipe,
    File(PathBuf),
    MultiMono(MultiMono),
    Unreadable { path: PathBuf, cause: String },
}

pub struct MultiMono {
    pub name: PathBuf,
    pub files: Vec<MonoFile>,
    /// What the files' names leave in doubt.
    pub account: Account,
}

impl Input {
    pub fn source(&self) -> String {
        match self {
            Self::Pipe => "-".to_owned(),
            Self::File(path)
            | Self::MultiMono(MultiMono { name: path, .. })
            | Self::Unreadable { path, .. } => path.to_string_lossy().into_owned(),
        }
    }
}

pub fn is_pipe(path: &Path) -> bool {
    path.as_os_str() == "-"
}

#[derive(Default)]
pub struct Found {
    pub inputs: Vec<Input>,
    /// Files in folders that are neither audio nor video.
    pub skipped: Vec<PathBuf>,
}

impl Found {
    pub fn add(&mut self, path: PathBuf) {
        if is_pipe(&path) {
            self.inputs.push(Input::Pipe);
        } else if path.is_dir() {
            self.search(path);
        } else {
            self.inputs.push(Input::File(path));
        }
    }

    fn search(&mut self, folder: PathBuf) {
        let count_before = self.inputs.len();
        let walk = walkdir::WalkDir::new(&folder).follow_links(true).sort_by_file_name().into_iter();
        // macOS leaves these beside the files that they describe, with the same extension.
        let is_fork = |entry: &walkdir::DirEntry| entry.file_name().as_encoded_bytes().starts_with(b"._");
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_fork(entry)) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if entry.file_type().is_file() && looks_like_audio(entry.path()) => {
                    self.inputs.push(Input::File(entry.into_path()));
                }
                Ok(entry) => self.skipped.push(entry.into_path()),
                Err(error) => {
                    // With no such cause it is a link back up the tree, which leads to nothing new.
                    let (Some(path), Some(cause)) = (error.path(), error.io_error()) else { continue };
                    if path.is_dir() || looks_like_audio(path) {
                        let cause = format!("cannot be read: {cause}");
                        self.inputs.push(Input::Unreadable { path: path.to_owned(), cause });
                    } else {
                        self.skipped.push(path.to_owned());
                    }
                }
            }
        }
        if self.inputs.len() == count_before {
            self.inputs.push(Input::Unreadable {
                path: folder,
                cause: "the folder holds no audio files".to_owned(),
            });
        }
    }

    pub fn skipped_in_words(&self) -> Option<String> {
        let first = self.skipped.first()?.display();
        Some(match self.skipped.len() {
            1 => format!("skipped 1 file that is not audio or video: {first}"),
            count => format!("skipped {count} files that are not audio or video, such as {first}"),
        })
    }
}
