//! The list of paths that `--files-from` names.

use encoding_rs::Encoding;
use std::io::Read;
use std::path::{Path, PathBuf};

pub struct ListedPath {
    pub path: PathBuf,
    /// The line is not UTF-8, and it names no file.
    pub is_undecodable: bool,
}

pub fn is_pipe(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub const UNDECODABLE: &str =
    "its name in the list is not UTF-8, and no file has that name; save the list as UTF-8";

/// Reads a list of paths, one a line, or separated by NULs as `find -print0` writes them.
pub fn read(list: &Path) -> Result<Vec<ListedPath>, String> {
    let mut bytes = Vec::new();
    let read = if is_pipe(list) {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(list).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(|cause| format!("{}: {cause}", list.display()))?;
    if let Some((encoding, _)) = Encoding::for_bom(&bytes) {
        bytes = encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes();
    }
    let separators: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let lines = bytes.split(|byte| separators.contains(byte)).filter(|line| !line.trim_ascii().is_empty());
    Ok(lines.map(listed_path).collect())
}

/// Spaces and quotes around a name are taken off, unless the file really has them.
fn listed_path(line: &[u8]) -> ListedPath {
    let trimmed = line.trim_ascii();
    let unquoted = trimmed.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(trimmed);
    let path = Some(path_from(line)).filter(|exact| exact.exists()).unwrap_or_else(|| path_from(unquoted));
    ListedPath { is_undecodable: str::from_utf8(unquoted).is_err() && !path.exists(), path }
}

#[cfg(unix)]
fn path_from(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_from(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
