//! Files that appear whole or not at all.

use loudline_media::temporary::Temporary;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

const SAMPLE_BYTES: u64 = 64 << 10;
const MAX_LINKS: usize = 40;

pub struct AtomicFile {
    path: PathBuf,
    target: Target,
    replaces_only_text: bool,
}

enum Target {
    /// The draft has no name, so nothing is left behind however the program ends.
    Draft(File),
    /// A device, a pipe or an open descriptor, which must be written to and not replaced.
    Direct(File),
}

fn explain(path: &Path, error: &io::Error) -> String {
    let hint = if is_in_use(error) { "; close it if another program has it open" } else { "" };
    format!("cannot write {}: {error}{hint}", path.display())
}

/// Windows replaces no file that a program such as Excel holds.
fn is_in_use(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn names_a_descriptor(resolved: &Path) -> bool {
    let folder = folder_of(resolved);
    folder.ends_with("fd") && (folder.starts_with("/dev") || folder.starts_with("/proc"))
}

/// Returns the one spelling of a path, which need not exist yet. Links are followed as far as a descriptor.
pub fn resolved(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if let (Ok(folder), Some(name)) = (folder_of(&path).canonicalize(), path.file_name()) {
            path = folder.join(name);
        }
        match path.read_link() {
            Ok(target) if !names_a_descriptor(&path) => path = folder_of(&path).join(target),
            _ => break,
        }
    }
    path
}

fn is_text(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(SAMPLE_BYTES).read_to_end(&mut start)?;
    // An MPEG frame can begin like a byte-order mark, so what follows the mark is looked at too.
    let (text, _, _) = encoding_rs::UTF_8.decode(&start);
    let is_control = |c: char| c.is_control() && !c.is_whitespace() && c != '\x1b';
    let undecodable = text.matches(char::REPLACEMENT_CHARACTER).count();
    Ok(!text.contains(is_control) && undecodable * 4 <= text.chars().count() && !text.starts_with("%PDF"))
}

/// Returns true if a text file is there, and fails if another kind of file is.
fn would_replace_text(path: &Path) -> Result<bool, String> {
    // A descriptor is only added to, and macOS does not let one that was opened for writing be read.
    let is_replaced = path.is_file() && !names_a_descriptor(&resolved(path));
    if is_replaced && !is_text(path).map_err(|error| explain(path, &error))? {
        return Err(format!("will not write a report over {}, which is not text", path.display()));
    }
    Ok(is_replaced)
}

impl AtomicFile {
    /// Refuses to take the place of anything but text: `--html ep*.ts` is an easy slip.
    pub fn for_report(path: &Path) -> Result<Self, String> {
        let is_replaced = would_replace_text(path)?;
        if cfg!(windows) && is_replaced {
            // A file that cannot be written is better found now than after measuring.
            File::options().append(true).open(path).map_err(|error| explain(path, &error))?;
        }
        Ok(Self { replaces_only_text: true, ..Self::create(path)? })
    }

    /// Writes on from where an open file stands.
    pub fn through(path: &Path, file: File) -> Self {
        Self { path: path.to_owned(), target: Target::Direct(file), replaces_only_text: false }
    }

    fn create(path: &Path) -> Result<Self, String> {
        let place = resolved(path);
        let is_read_only =
            place.metadata().is_ok_and(|found| found.is_file() && found.permissions().readonly());
        if is_read_only && !names_a_descriptor(&place) {
            return Err(format!("will not replace {}, which is read-only", path.display()));
        }
        let target = if names_a_descriptor(&place) || place.metadata().is_ok_and(|found| !found.is_file()) {
            File::options().append(true).open(path).map(Target::Direct)
        } else {
            Temporary::in_folder(folder_of(&place)).map(|draft| Target::Draft(draft.into_parts().0))
        };
        target.map_err(|error| explain(path, &error)).map(|target| Self {
            path: path.to_owned(),
            target,
            replaces_only_text: false,
        })
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<(), String> {
        let (Target::Draft(file) | Target::Direct(file)) = &mut self.target;
        file.write_all(bytes).map_err(|error| explain(&self.path, &error))
    }

    pub fn commit(self) -> Result<(), String> {
        let Target::Draft(draft) = self.target else { return Ok(()) };
        if self.replaces_only_text {
            // The same run may have put a corrected copy there since.
            would_replace_text(&self.path)?;
        }
        put_in_place(draft, &resolved(&self.path)).map_err(|error| explain(&self.path, &error))
    }

    pub fn commit_with(mut self, bytes: &[u8]) -> Result<(), String> {
        self.append(bytes)?;
        self.commit()
    }
}

fn put_in_place(mut draft: File, place: &Path) -> io::Result<()> {
    let copy = Temporary::in_folder(folder_of(place))?;
    if let Ok(replaced) = place.metadata() {
        // A volume that refuses this has no permissions to keep.
        _ = copy.file().set_permissions(replaced.permissions());
    }
    draft.rewind()?;
    io::copy(&mut draft, &mut copy.file())?;
    copy.sync()?;
    copy.rename_to(place)
}

pub fn write_report(path: &Path, bytes: &[u8]) -> Result<(), String> {
    AtomicFile::for_report(path)?.commit_with(bytes)
}

/// Writes a file of Loudline's own, replacing whatever is there.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    AtomicFile::create(path)?.commit_with(bytes)
}
