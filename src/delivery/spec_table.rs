//! The keys of a spec file, read with patience for how people type.

use super::typed;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use toml::{Spanned, Value};

/// This prefix on a limit's key makes the limit advice.
pub const ADVISED: &str = "advised_";

/// This prefix makes a limit advice to all but a lossy file, which it binds.
pub const LOSSY: &str = "lossy_";

pub fn line_at(text: &[u8], offset: usize) -> usize {
    text.iter().take(offset).filter(|&&byte| byte == b'\n').count() + 1
}

pub struct Table {
    /// The values by their keys in lower case, each with its line.
    entries: BTreeMap<String, (usize, Value)>,
    asked: RefCell<Vec<String>>,
    /// A form has a label for each key, which its user has never seen.
    pub labels: BTreeMap<String, String>,
}

impl Table {
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let text = if text.parse::<toml::Table>().is_ok() { text } else { typed::mended_toml(&text) };
        let entries: BTreeMap<Spanned<String>, Value> = toml::from_str(&text).map_err(|error| {
            let line = line_at(text.as_bytes(), error.span().map_or(0, |span| span.start));
            format!(
                "line {line}: {} in {:?}",
                error.message().trim(),
                text.lines().nth(line - 1).unwrap_or("").trim()
            )
        })?;
        let mut table = BTreeMap::new();
        for (key, value) in entries {
            let (line, name) = (line_at(text.as_bytes(), key.span().start), key.get_ref());
            if table.insert(name.to_lowercase().replace('-', "_"), (line, value)).is_some() {
                return Err(format!("line {line}: {name:?} is given twice"));
            }
        }
        Ok(Self { entries: table, asked: RefCell::default(), labels: BTreeMap::new() })
    }

    /// Returns what an error calls a key.
    pub fn called(&self, key: &str) -> String {
        self.labels.get(key).map_or_else(|| key.to_owned(), |label| format!("“{label}”"))
    }

    /// Takes the keys of `parent` that this table lacks. Its name and title stay its own, and so does its way of
    /// bounding the loudness.
    pub fn inherit(&mut self, parent: Self) {
        let has = |key: &str| self.entries.contains_key(key);
        let mut left_out = vec!["name", "title", "version", "group"];
        if has("min_lufs") || has("max_lufs") {
            left_out.push("tolerance_lu");
        }
        if has("tolerance_lu") {
            left_out.extend(["min_lufs", "max_lufs"]);
        }
        // What a file says of the format stands in place of what its parent says, however firmly.
        let is_restated = |key: &str| {
            key.strip_prefix(LOSSY).is_some_and(|limit| has(limit) || has(&format!("{ADVISED}{limit}")))
        };
        let mut inherited = parent.entries;
        inherited.retain(|key, _| !left_out.contains(&key.as_str()) && !is_restated(key));
        for (key, entry) in inherited {
            self.entries.entry(key).or_insert(entry);
        }
        self.entries.remove("extends");
    }

    /// Returns the keys with their values.
    #[cfg(feature = "plugin")]
    pub fn into_values(self) -> BTreeMap<String, Value> {
        self.entries.into_iter().map(|(key, (_, value))| (key, value)).collect()
    }

    /// Writes the keys out, so that they can be read again with no other file.
    pub fn to_text(&self) -> String {
        self.entries.iter().map(|(key, (_, value))| format!("{key} = {value}\n")).collect()
    }

    /// Returns one name or a list of them, in lower case, each as `read` takes it.
    pub fn names<T>(
        &self,
        key: &str,
        wanted: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<Vec<T>>, String> {
        self.get(key, &format!("{wanted} in quotes, or a list of them"), |value| {
            let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            values.iter().map(|value| read(&value.as_str()?.trim().to_lowercase())).collect()
        })
    }

    /// Fails on any key that has not been asked for.
    pub fn reject_unknown_keys(&self) -> Result<(), String> {
        let known = self.asked.borrow();
        let unknown = self.entries.iter().filter(|(key, _)| !known.contains(key));
        let Some((key, (line, _))) = unknown.min_by_key(|(_, (line, _))| line) else { return Ok(()) };
        let listed: Vec<&str> = known
            .iter()
            .map(String::as_str)
            .filter(|key| !key.starts_with(ADVISED) && !key.starts_with(LOSSY))
            .collect();
        let help = typed::suggestion(key, known.iter().map(String::as_str));
        let help = help.unwrap_or_else(|| format!("; the keys are {}", listed.join(", ")));
        Err(format!("line {line}: unknown key {key:?}{help}"))
    }

    /// Returns one whole number, or a list of them.
    pub fn counts(&self, key: &str) -> Result<Option<Vec<u32>>, String> {
        let count = |value: &Value| match value {
            Value::String(text) => text.trim().parse().ok(),
            Value::Float(number) if number.fract() == 0.0 => Some(*number as u32),
            other => u32::try_from(other.as_integer()?).ok(),
        };
        self.get(key, "a whole number above 0, or a list of them", |value| {
            let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            let counts: Vec<u32> = values.iter().map(count).collect::<Option<_>>()?;
            (!counts.is_empty() && !counts.contains(&0)).then_some(counts)
        })
    }

    fn get<T>(
        &self,
        key: &str,
        wanted: &str,
        read: impl Fn(&Value) -> Option<T>,
    ) -> Result<Option<T>, String> {
        self.asked.borrow_mut().push(key.to_owned());
        let entry = self.entries.get(key);
        entry
            .map(|(line, value)| {
                read(value).ok_or_else(|| format!("line {line}: {key} must be {wanted}, not {value}"))
            })
            .transpose()
    }

    pub fn number(&self, key: &str, range: RangeInclusive<f64>) -> Result<Option<f64>, String> {
        self.get(key, &format!("a number from {} to {}", range.start(), range.end()), |value| {
            let number = match value {
                Value::Integer(whole) => Some(*whole as f64),
                Value::String(text) => typed::number(text),
                other => other.as_float(),
            };
            number.filter(|number| range.contains(number))
        })
    }

    pub fn switch(&self, key: &str) -> Result<Option<bool>, String> {
        self.get(key, "true or false", |value| {
            value.as_bool().or_else(|| value.as_str()?.trim().to_lowercase().parse().ok())
        })
    }

    pub fn text(&self, key: &str) -> Result<Option<String>, String> {
        self.get(key, "text in quotes", |value| value.as_str().map(|text| text.trim().to_owned()))
    }

    /// Returns text that has something to show.
    pub fn words(&self, key: &str) -> Result<Option<String>, String> {
        Ok(self.text(key)?.filter(|text| !text.is_empty()))
    }

    pub fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>, String> {
        let names: Vec<_> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
        self.get(key, &names.join(" or "), |value| {
            let given = value.as_str()?.trim();
            choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(given)).map(|&(_, choice)| choice)
        })
    }
}
