//! The user's own specs, kept as spec files beside their defaults. The worker does the reading and writing.

use super::context::Context;
use crate::delivery::spec_file;
use crate::plugin::measurement::saved::defaults;
use crate::plugin::output::export::Export;
use crate::plugin::output::folder::{self, safe_name};
use crate::plugin::shared::notices::Notice;
use crate::render::atomic_file;
use parking_lot::Mutex;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Preset {
    pub title: String,
    pub text: String,
}

enum Request {
    List,
    Keep(Preset),
    Export(Preset, PathBuf),
}

pub struct Presets {
    context: Context,
    pub folder: Mutex<Option<PathBuf>>,
    requests: Mutex<Vec<Request>>,
    listed: Mutex<Vec<Preset>>,
}

impl Presets {
    pub fn new(context: &Context) -> Self {
        let folder = defaults::path().map(|path| path.with_file_name("specs"));
        Self {
            context: context.clone(),
            folder: folder.into(),
            requests: Mutex::default(),
            listed: Mutex::default(),
        }
    }

    pub fn all(&self) -> Vec<Preset> {
        self.listed.lock().clone()
    }

    pub fn ask_for_list(&self) {
        self.requests.lock().push(Request::List);
    }

    /// A preset of the same title is replaced.
    pub fn keep(&self, preset: Preset) {
        self.requests.lock().extend([Request::Keep(preset), Request::List]);
    }

    pub fn export(&self, preset: Preset, folder: PathBuf) {
        self.requests.lock().push(Request::Export(preset, folder));
    }

    /// Returns true if there was anything to do.
    pub fn run(&self, export: &Export) -> bool {
        let (requests, own_folder) = (std::mem::take(&mut *self.requests.lock()), self.folder.lock().clone());
        for request in &requests {
            match request {
                Request::List => {
                    let listed = own_folder.as_deref().map(list).unwrap_or_default();
                    *self.listed.lock() = listed.into_iter().map(|(_, preset)| preset).collect();
                }
                Request::Keep(preset) => {
                    let folder = own_folder.as_deref().ok_or("there is no folder for presets".to_owned());
                    let (notice, words) = match folder.and_then(|folder| keep(preset, folder)) {
                        Ok(path) => (
                            Notice::Defaults,
                            format!("The preset is in the menu of specs, and in {}", path.display()),
                        ),
                        Err(cause) => (Notice::File, format!("The preset was not kept: {cause}")),
                    };
                    self.context.notices.post(notice, Some(words));
                }
                Request::Export(preset, folder) => export.tell("as a spec file", write_new(preset, folder)),
            }
        }
        !requests.is_empty()
    }
}

fn list(folder: &Path) -> Vec<(PathBuf, Preset)> {
    let mut presets = Vec::new();
    for path in folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()) {
        if path.is_file()
            && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
            && let Ok((spec, text)) = spec_file::load(&path)
        {
            presets.push((path, Preset { title: spec.title, text }));
        }
    }
    presets.sort_by_cached_key(|(_, preset)| preset.title.to_lowercase());
    presets
}

fn keep(preset: &Preset, folder: &Path) -> Result<PathBuf, String> {
    match list(folder).into_iter().find(|(_, known)| known.title == preset.title) {
        Some((path, _)) => atomic_file::write_report(&path, preset.text.as_bytes()).map(|()| path),
        None => write_new(preset, folder),
    }
}

/// No file is written over: a name that is taken gets a number.
fn write_new(preset: &Preset, folder: &Path) -> Result<PathBuf, String> {
    folder::make(folder)?;
    let name = safe_name(&preset.title);
    let numbered = (2..).map(|number| format!("{name} limits {number}.toml"));
    let mut paths = [format!("{name} limits.toml")].into_iter().chain(numbered).map(|name| folder.join(name));
    let path = paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
    atomic_file::write(&path, preset.text.as_bytes()).map(|()| path)
}
