//! Users' names, as text that does nothing but stand there.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

/// Returns true for a character that can move the cursor, break a line or turn the text around, or that XML forbids.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// Writes out each character that could move the cursor, break a line or turn the text around, as in `\u{202e}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    text.chars()
        .map(|c| if is_unprintable(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// Returns text for an element of HTML or XML, or for an attribute in double quotes.
pub fn markup_text(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Returns a path as text. Bytes that are not UTF-8 are written out, as in `\xe9`, so two such names stay apart.
pub fn path_text(path: impl AsRef<OsStr>) -> String {
    if let Some(text) = path.as_ref().to_str() {
        return text.to_owned();
    }
    let mut text = String::new();
    for chunk in path.as_ref().as_encoded_bytes().utf8_chunks() {
        // On Windows a backslash parts folders. Elsewhere it could be taken for the start of such a byte.
        text += &if cfg!(windows) { chunk.valid().to_owned() } else { chunk.valid().replace('\\', r"\x5c") };
        for byte in chunk.invalid() {
            _ = write!(text, r"\x{byte:02x}");
        }
    }
    text
}

/// Returns the folder with no `.` or `..`, whether or not it exists.
pub fn absolute(folder: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(folder.join(".")).unwrap_or_else(|_| folder.into()).components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}

pub fn shared_folder(folders: &[PathBuf]) -> PathBuf {
    let mut common = folders.first().cloned().unwrap_or_default();
    while !folders.iter().all(|folder| folder.starts_with(&common)) && common.pop() {}
    common
}

/// Returns a key that sorts `chapter 2` before `chapter 10`.
pub fn natural_order(name: &str) -> Vec<u8> {
    let mut key = Vec::new();
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            key.extend([b'0', u8::try_from(digits.len()).unwrap_or(u8::MAX)]);
            key.extend(digits);
        } else {
            key.extend(run);
        }
    }
    // Of `01` and `1`, the same one always comes first.
    key.push(0);
    key.extend(name.as_bytes());
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_by_their_value() {
        let sorted = ["0", "01 b", "1 b", "2", "10", "a", "s1e9", "s1e10", "s2e1"];
        let mut names = sorted;
        names.reverse();
        names.sort_by_key(|name| natural_order(name));
        assert_eq!(names, sorted);
    }
}
