//! A page goes to clients, who have no business with the sender's folders.

use crate::assessment::Correction;
use crate::render::Entry;
use crate::render::page::html;
use loudline_analysis::findings::Finding;
use loudline_analysis::names::natural_order;
use std::collections::HashMap;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

/// Each folder as an input's name spells it, with its last separator, and as the page does.
type Renamings = HashMap<String, String>;

/// Makes the page, with each file named from the folder that they all share.
pub fn page(mut entries: Vec<Entry>, coverage: html::Coverage) -> String {
    let is_file = |entry: &Entry| match &entry.result {
        Ok(assessment) => assessment.origin.is_some() && entry.heading.source != "-",
        Err(_) => entry.heading.source.contains(std::path::is_separator),
    };
    let given: Vec<String> =
        entries.iter().filter(|entry| is_file(entry)).map(|entry| folder_of(&entry.heading.source)).collect();
    let renamings = renamings(given);
    for entry in &mut entries {
        let folder = folder_of(&entry.heading.source);
        if let Some(short) = renamings.get(&folder).filter(|_| is_file(entry)) {
            entry.heading.source.replace_range(..folder.len(), short);
        }
        for words in texts(entry) {
            *words = renamed(words, &renamings);
        }
    }
    put_numbers_in_order(&mut entries);
    html::page(&entries, coverage)
}

/// A shell gives chapter 10 before chapter 2. Names that do not begin alike keep the order that the user chose.
fn put_numbers_in_order(entries: &mut [Entry]) {
    let before_number = |entry: &Entry| {
        Some(entry.heading.source[..entry.heading.source.find(|c: char| c.is_ascii_digit())?].to_owned())
    };
    for series in
        entries.chunk_by_mut(|a, b| before_number(a).is_some() && before_number(a) == before_number(b))
    {
        series.sort_by_cached_key(|entry| natural_order(&entry.heading.source));
    }
}

fn folder_of(source: &str) -> String {
    source[..source.rfind(std::path::is_separator).map_or(0, |at| at + 1)].to_owned()
}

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

fn renamings(mut given: Vec<String>) -> Renamings {
    given.sort();
    given.dedup();
    let folders: Vec<PathBuf> = given.iter().map(|folder| absolute(folder.as_ref())).collect();
    let common = shared_folder(&folders);
    let short = |folder: &Path| {
        let parts = folder.strip_prefix(&common).unwrap_or(folder).iter();
        parts.map(|part| format!("{}{MAIN_SEPARATOR}", part.to_string_lossy())).collect()
    };
    given.into_iter().zip(&folders).map(|(given, folder)| (given, short(folder))).collect()
}

/// A name in a sentence begins a word.
fn renamed(words: &str, renamings: &Renamings) -> String {
    let (mut text, mut rest) = (String::new(), words);
    while !rest.is_empty() {
        let mut folders = rest.rmatch_indices(std::path::is_separator).map(|(at, _)| &rest[..=at]);
        if let Some((given, short)) = folders.find_map(|folder| renamings.get_key_value(folder)) {
            text += short;
            rest = &rest[given.len()..];
        }
        let (word, after) = rest.split_at(rest.find(' ').map_or(rest.len(), |at| at + 1));
        text += word;
        rest = after;
    }
    text
}

/// Returns each text in the entry that can name a file.
fn texts(entry: &mut Entry) -> Vec<&mut String> {
    let assessment = match &mut entry.result {
        Ok(assessment) => assessment,
        Err(cause) => return vec![cause],
    };
    let mut texts: Vec<&mut String> = assessment.findings.iter_mut().flat_map(Finding::names_mut).collect();
    for verdict in &mut assessment.verdicts {
        texts.extend(verdict.obstacles.iter_mut().chain(&mut verdict.faults).flat_map(Finding::names_mut));
        texts.extend(verdict.checks.iter_mut().flat_map(|check| &mut check.tracks));
    }
    if let Some(Correction::Refused { cause, .. }) = &mut entry.heading.correction {
        texts.push(cause);
    }
    texts
}
