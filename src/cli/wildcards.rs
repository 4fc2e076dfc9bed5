//! Windows' shells leave `*` and `?` to the program. No name there can hold either.

use glob::{MatchOptions, Pattern};
use std::path::{Component, Path, PathBuf};

/// Returns what `path` stands for, in order. If nothing matches it stays as it is, and is reported missing.
pub fn expand(path: &Path) -> Vec<PathBuf> {
    let mut found = vec![PathBuf::new()];
    let mut has_wildcard = false;
    for component in path.components() {
        if let Some(pattern) = pattern_of(component) {
            has_wildcard = true;
            found = found.iter().flat_map(|folder| matches_in(folder, &pattern)).collect();
        } else {
            found.iter_mut().for_each(|path| path.push(component));
        }
    }
    found.retain(|path| path.exists());
    if has_wildcard && !found.is_empty() { found } else { vec![path.to_owned()] }
}

/// Brackets are common in names, and mean nothing here.
fn pattern_of(component: Component) -> Option<Pattern> {
    let Component::Normal(name) = component else { return None };
    let mut pattern = String::new();
    for character in name.to_str().filter(|name| name.contains(['*', '?']))?.chars() {
        match character {
            '*' if pattern.ends_with('*') => {}
            '[' | ']' => pattern.extend(['[', character, ']']),
            _ => pattern.push(character),
        }
    }
    Pattern::new(&pattern).ok()
}

fn matches_in(folder: &Path, pattern: &Pattern) -> Vec<PathBuf> {
    // macOS leaves `._` files beside those that they describe.
    let options =
        MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..MatchOptions::new() };
    let listed = std::fs::read_dir(if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
    let mut names: Vec<_> = listed.into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
    names.retain(|name| pattern.matches_with(&name.to_string_lossy(), options));
    names.sort();
    names.into_iter().map(|name| folder.join(name)).collect()
}
