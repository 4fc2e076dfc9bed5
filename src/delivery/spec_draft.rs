//! A spec while it is being edited. The keys that the form does not show are kept as they are.

use super::{Spec, Subject, spec_file};
use loudline_analysis::quantity::{LEVELS_LUFS, Quantity, SpecKeys};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use toml::Value;

/// One number of a spec, as it is typed. With no text there is no such limit.
pub struct Field {
    key: String,
    range: RangeInclusive<f64>,
    pub label: String,
    pub typed: String,
}

/// A quantity's least and most, and then those that are only advised.
pub struct Row {
    pub quantity: Quantity,
    pub fields: [Field; 4],
}

pub struct SpecDraft {
    pub title: String,
    pub subject: Subject,
    /// The target, its tolerance, and the least and the most that may stand for the tolerance.
    pub loudness: [Field; 4],
    pub rows: Vec<Row>,
    /// Whether it only adjusts the level, if it began as a streaming service's.
    pub is_service: Option<bool>,
    others: BTreeMap<String, Value>,
}

impl Field {
    fn value(&self) -> Result<Option<f64>, String> {
        let typed = self.typed.trim().replace('−', "-").replace(',', ".");
        if typed.is_empty() {
            return Ok(None);
        }
        let number = typed.parse().ok().filter(|number| self.range.contains(number));
        let [least, most] = [self.range.start(), self.range.end()];
        number
            .map(Some)
            .ok_or_else(|| format!("{} must be a number from {least} to {most}, or empty", self.label))
    }
}

impl SpecDraft {
    pub fn from_built_in(spec: &Spec) -> Self {
        let mut draft = Self::from_text(Spec::built_in_text(&spec.name).unwrap_or_default());
        draft.title = format!("{} (own)", spec.title);
        // The limits will no longer be those that the source gives.
        draft.others.remove("source");
        draft
    }

    /// Text that is no spec gives an empty draft.
    pub fn from_text(text: &str) -> Self {
        let table = spec_file::extended(text).ok();
        let subject = table.as_ref().and_then(|table| table.choice("measure", &spec_file::SUBJECTS).ok()?);
        let mut keys = table.map(|table| table.into_values()).unwrap_or_default();
        let mut take = |key: &str| match keys.remove(key) {
            Some(Value::String(text)) => text,
            other => other.map_or(String::new(), |value| value.to_string()),
        };
        let [title, name, ..] = ["title", "name", "measure", "group", "version"].map(&mut take);
        let mut field = |key: String, label: String, range| Field {
            typed: take(&key).replace('-', "−"),
            key,
            label,
            range,
        };
        let loudness = [
            ("target_lufs", "Target loudness", LEVELS_LUFS),
            ("tolerance_lu", "Tolerance", 0.0..=30.0),
            ("min_lufs", "Lowest loudness", LEVELS_LUFS),
            ("max_lufs", "Highest loudness", LEVELS_LUFS),
        ]
        .map(|(key, label, range)| field(key.to_owned(), label.to_owned(), range));
        let mut rows = Vec::new();
        for &quantity in Quantity::ALL {
            let description = quantity.description();
            let SpecKeys::Bounds(name, range) = description.spec_keys else { continue };
            let fields = [
                ("min", "Lowest"),
                ("max", "Highest"),
                ("advised_min", "Advised lowest"),
                ("advised_max", "Advised highest"),
            ]
            .map(|(prefix, side)| {
                field(format!("{prefix}_{name}"), format!("{side} {}", description.label), range.clone())
            });
            rows.push(Row { quantity, fields });
        }
        // Nearly every spec limits the true peak.
        rows.sort_by_key(|row| row.quantity != Quantity::TruePeak);
        Self {
            title: [title, name]
                .into_iter()
                .find(|text| !text.trim().is_empty())
                .unwrap_or("My limits".to_owned()),
            subject: subject.unwrap_or_default(),
            loudness,
            rows,
            is_service: keys.contains_key("normalisation").then_some(true),
            others: keys,
        }
    }

    /// Returns the spec and its file, or what is wrong with it.
    pub fn finish(&self) -> Result<(Spec, String), String> {
        let title =
            Some(self.title.trim()).filter(|title| !title.is_empty()).ok_or("Give the limits a name")?;
        let name = title.to_lowercase().replace(' ', "-");
        let mut text = format!("version = 4\nname = {}\ntitle = {}\n", Value::from(name), Value::from(title));
        match self.subject {
            Subject::Programme => {}
            Subject::Dialogue => text += "measure = \"dialogue\"\n",
            Subject::Either => text += "measure = \"either\"\n",
        }
        let fields = self.loudness.iter().chain(self.rows.iter().flat_map(|row| &row.fields));
        for field in fields.clone() {
            text.extend(field.value()?.map(|number| format!("{} = {}\n", field.key, Value::from(number))));
        }
        for (key, value) in &self.others {
            let has_lapsed = match key.as_str() {
                "normalisation" | "album" => self.is_service == Some(false),
                "min_dialogue_percent" | "fallback_target_lufs" => self.subject != Subject::Dialogue,
                _ => false,
            };
            text.extend((!has_lapsed).then(|| format!("{key} = {value}\n")));
        }
        let mut table = spec_file::extended(&text)?;
        table.labels = fields.map(|field| (field.key.clone(), field.label.clone())).collect();
        Ok((spec_file::read_table(&table, title)?, text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draft_of_any_built_in_spec_has_all_its_limits() {
        for spec in Spec::built_in() {
            let (own, _) = SpecDraft::from_built_in(spec).finish().unwrap();
            let Spec { name, title, source, group, .. } = spec.clone();
            assert_eq!(&Spec { name, title, source, group, ..own }, spec);
        }
    }
}
