//! Where an instance's files go, and what they are called.

use crate::plugin::shared::config::Config;
use parking_lot::Mutex;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

const FOLDER_VARIABLE: &str = "LOUDLINE_REPORT_DIR";

pub struct Folder {
    config: Arc<Config>,
    /// A folder is made when it is first used. If it vanishes later, a drive may have gone.
    made: Mutex<Option<PathBuf>>,
}

impl Folder {
    pub fn new(config: &Arc<Config>) -> Self {
        Self { config: config.clone(), made: Mutex::default() }
    }

    /// Returns the report folder, if one is set.
    pub fn chosen(&self) -> Option<PathBuf> {
        if let Some(folder) = folder_override() {
            return Some(folder);
        }
        typed_path(&self.config.settings().report_folder)
    }

    pub fn chosen_or_default(&self) -> Option<PathBuf> {
        self.chosen().or_else(default_folder)
    }

    /// Returns the report folder, ready to be written to.
    pub fn ready(&self) -> Result<PathBuf, String> {
        let folder = self.chosen_or_default().ok_or("no report folder is set")?;
        if self.made.lock().as_ref() != Some(&folder) {
            make(&folder)?;
            *self.made.lock() = Some(folder.clone());
        }
        Ok(folder)
    }
}

/// Reads a path as people type it: perhaps in quotes, and with `~` for their home.
pub fn typed_path(typed: &str) -> Option<PathBuf> {
    let typed = typed.trim().trim_matches('"');
    match (typed.strip_prefix("~/").or(typed.strip_prefix(r"~\")), std::env::home_dir()) {
        (Some(rest), Some(home)) => Some(home.join(rest)),
        _ => (!typed.is_empty()).then(|| typed.into()),
    }
}

pub fn make(folder: &Path) -> Result<(), String> {
    if is_of_another_system(folder) && !folder.is_dir() {
        return Err(format!("{} is a folder of another system; choose one under Settings", folder.display()));
    }
    std::fs::create_dir_all(folder)
        .map_err(|cause| format!("cannot make the folder {}: {cause}", folder.display()))
}

fn default_folder() -> Option<PathBuf> {
    // OneDrive, among others, moves the documents folder.
    let documents = dirs::document_dir().or_else(|| Some(std::env::home_dir()?.join("Documents")))?;
    Some(documents.join("Loudline"))
}

/// A project can come from another system, with a path that here would make a stray folder.
fn is_of_another_system(folder: &Path) -> bool {
    let text = folder.to_string_lossy();
    if cfg!(windows) {
        text.starts_with('/') && !text.starts_with("//")
    } else {
        text.starts_with(r"\\") || text.get(1..3) == Some(r":\")
    }
}

pub fn folder_override() -> Option<PathBuf> {
    std::env::var_os(FOLDER_VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// Returns the start of a file's name that is safe on every system.
pub fn safe_name(name: &str) -> String {
    let safe: String = name
        .chars()
        .take(48)
        .map(|c| if c.is_alphanumeric() || " -()".contains(c) { c } else { '_' })
        .collect();
    safe.trim_matches([' ', '-']).to_owned()
}

/// Returns a name that no other file of any instance has.
pub fn fresh_file_stem(name: &str) -> String {
    static FILES: AtomicU64 = AtomicU64::new(0);
    let time = chrono::Local::now().format("%Y-%m-%d %H%M%S");
    format!("{} {time} {}-{:03}", safe_name(name), std::process::id(), FILES.fetch_add(1, Relaxed) + 1)
}
