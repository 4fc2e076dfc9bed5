//! Errands that the editor leaves to the worker, because a slow disk would hold up the host: listing
//! a folder, showing a file, and saving the defaults.

use super::context::Context;
use crate::plugin::measurement::saved::defaults;
use crate::plugin::shared::notices::Notice;
use parking_lot::Mutex;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

#[derive(Default, PartialEq)]
pub struct Listing {
    pub folder: PathBuf,
    /// The folder that was asked for, if this one is the nearest above it that exists.
    pub in_place_of: Option<PathBuf>,
    pub folders: Vec<PathBuf>,
    pub files: Vec<PathBuf>,
    pub fault: Option<String>,
}

enum Errand {
    List(PathBuf),
    ListNearest(PathBuf),
    Reveal(PathBuf),
    SaveDefaults(PathBuf),
}

pub struct Errands {
    context: Context,
    errands: Mutex<Vec<Errand>>,
    listing: Mutex<Arc<Listing>>,
    /// File managers that have not ended yet.
    started: Mutex<Vec<Child>>,
}

impl Errands {
    pub fn new(context: &Context) -> Self {
        Self {
            context: context.clone(),
            errands: Mutex::default(),
            listing: Mutex::default(),
            started: Mutex::default(),
        }
    }

    pub fn list(&self, folder: PathBuf) {
        self.errands.lock().push(Errand::List(folder));
    }

    pub fn list_nearest(&self, folder: PathBuf) {
        self.errands.lock().push(Errand::ListNearest(folder));
    }

    pub fn reveal(&self, file: PathBuf) {
        self.errands.lock().push(Errand::Reveal(file));
    }

    pub fn save_defaults(&self, path: PathBuf) {
        self.errands.lock().push(Errand::SaveDefaults(path));
    }

    /// Returns the latest listing, which may answer an earlier request.
    pub fn listing(&self) -> Arc<Listing> {
        self.listing.lock().clone()
    }

    /// Returns true if there was anything to do.
    pub fn run(&self) -> bool {
        self.started.lock().retain_mut(|child| matches!(child.try_wait(), Ok(None)));
        let errands = std::mem::take(&mut *self.errands.lock());
        let notices = &self.context.notices;
        for errand in &errands {
            match errand {
                Errand::List(folder) => {
                    let listing = Arc::new(Listing::of(folder));
                    *self.listing.lock() = listing;
                }
                Errand::ListNearest(asked) => {
                    let nearest = asked.ancestors().find(|folder| folder.is_dir()).unwrap_or(asked);
                    let listing =
                        Arc::new(Listing { in_place_of: Some(asked.clone()), ..Listing::of(nearest) });
                    *self.listing.lock() = listing;
                }
                Errand::Reveal(file) => match revealing(file).stdin(Stdio::null()).spawn() {
                    Ok(child) => self.started.lock().push(child),
                    Err(cause) => notices
                        .post(Notice::Export, Some(format!("No file manager could be started: {cause}"))),
                },
                Errand::SaveDefaults(path) => match defaults::save(&self.context.config, path) {
                    Ok(()) => notices
                        .post(Notice::Defaults, Some("New instances will start like this one.".to_owned())),
                    Err(cause) => {
                        notices.post(Notice::File, Some(format!("The defaults were not saved: {cause}")))
                    }
                },
            }
        }
        !errands.is_empty()
    }
}

impl Listing {
    fn of(folder: &Path) -> Self {
        let mut listing = Self { folder: folder.to_owned(), ..Self::default() };
        let entries = match folder.read_dir() {
            Ok(entries) => entries,
            Err(cause) => {
                let fault = match cause.kind() {
                    ErrorKind::NotFound => "There is no such folder.".to_owned(),
                    kind => format!("This folder cannot be opened: {kind}."),
                };
                return Self { fault: Some(fault), ..listing };
            }
        };
        for entry in entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        {
            let path = entry.path();
            if path.is_dir() { listing.folders.push(path) } else { listing.files.push(path) }
        }
        for paths in [&mut listing.folders, &mut listing.files] {
            paths.sort_by_cached_key(|path| path.to_string_lossy().to_lowercase());
        }
        if cfg!(windows) && folder.parent().is_none() {
            let drives = ('C'..='Z').map(|letter| PathBuf::from(format!("{letter}:\\")));
            listing.folders.extend(drives.filter(|drive| drive != folder && drive.is_dir()));
        }
        listing
    }
}

fn revealing(file: &Path) -> Command {
    // An absolute path cannot be taken for a flag.
    let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
    let mut command;
    if cfg!(windows) {
        command = Command::new("explorer");
        command.arg("/select,").arg(file);
    } else if cfg!(target_os = "macos") {
        command = Command::new("open");
        command.arg("-R").arg(file);
    } else {
        command = Command::new("xdg-open");
        command.arg(file.parent().unwrap_or(&file));
    }
    command
}

#[cfg(test)]
mod tests {
    #[test]
    #[cfg(target_os = "linux")]
    fn a_file_is_shown_by_opening_its_folder() {
        let command = super::revealing("/reports/a b/-x.html".as_ref());
        assert_eq!(command.get_program(), "xdg-open");
        assert_eq!(command.get_args().collect::<Vec<_>>(), ["/reports/a b"]);
    }
}
