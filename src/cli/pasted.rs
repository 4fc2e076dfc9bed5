//! Mends a command line that has been pasted from a document, or typed from memory.

use crate::arguments::Arguments;
use clap::{CommandFactory, ValueEnum};
use loudline_meter::check::LossyCodec;
use loudline_meter::options::{MeterName, number};
use std::ffi::OsString;
use std::path::Path;

/// Returns the words that a flag stands for, if its dashes or the space after it are a word processor's.
fn flag_words(word: &str, flags: &[String]) -> Option<Vec<OsString>> {
    let rest = word.strip_prefix(['-', '–', '—', '−'])?.trim_start_matches(['-', '–', '—', '−']);
    let (name, after) =
        rest.split_at(rest.find(|c: char| c == '=' || c.is_whitespace()).unwrap_or(rest.len()));
    flags.iter().find(|flag| *flag == name)?;
    if after.starts_with('=') {
        return Some(vec![format!("--{rest}").into()]);
    }
    let mend = |word: &str| flag_words(word, flags).unwrap_or_else(|| vec![word.into()]);
    Some([format!("--{name}").into()].into_iter().chain(after.split_whitespace().flat_map(mend)).collect())
}

/// These flags can stand alone, so they take a value only after "=". Returns true if `next` can be nothing else.
fn is_value_of(flag: &str, next: &str) -> bool {
    let is_a_value = match flag {
        "--limit" => number(next).is_ok(),
        "--meters" => next.split(',').all(|name| MeterName::from_str(name, true).is_ok()),
        "--after-encoding" => next.split(',').all(|name| name.parse::<LossyCodec>().is_ok()),
        _ => false,
    };
    is_a_value && !Path::new(next).exists()
}

pub fn mended(mut words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let flags = Vec::from_iter(
        Arguments::command().get_arguments().filter_map(|flag| flag.get_long()).map(str::to_owned),
    );
    let mut line = Vec::from_iter(words.next());
    while let Some(word) = words.next() {
        if word == "--" {
            line.extend([word].into_iter().chain(&mut words));
            break;
        }
        let as_flag =
            word.to_str().filter(|word| !Path::new(word).exists()).and_then(|word| flag_words(word, &flags));
        for word in as_flag.unwrap_or_else(|| vec![word]) {
            match (line.last_mut(), word.to_str()) {
                (Some(flag), Some(next)) if flag.to_str().is_some_and(|flag| is_value_of(flag, next)) => {
                    flag.push(format!("={next}"));
                }
                _ => line.push(word),
            }
        }
    }
    line
}
