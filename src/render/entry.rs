//! One input's part of a report.

use crate::assessment::charts::Charts;
use crate::assessment::{Assessment, Correction};
use loudline_analysis::findings::Reason;

#[derive(Clone)]
pub struct Entry {
    pub heading: Heading,
    /// The error says why the input could not be measured.
    pub result: Result<Assessment, Reason>,
    /// Only a page needs these.
    pub charts: Option<Charts>,
}

/// What a report says of an input that has no bearing on its verdict.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    pub source: String,
    /// The track or channels that the user chose, in words.
    pub part: Option<String>,
    /// Each is a name and a value that the user gave.
    pub labels: Vec<[String; 2]>,
    /// There is one for each file, if they were asked for.
    pub checksums: Vec<Checksum>,
    pub correction: Option<Correction>,
    /// The input was passed over, since its copy has been written before.
    pub is_already_there: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Checksum {
    pub file_name: String,
    pub sha256: String,
}

impl Heading {
    pub fn of(source: String) -> Self {
        Self { source, ..Self::default() }
    }

    /// Returns the title that the user gave as a label.
    pub fn typed_title(&self) -> Option<&str> {
        let [_, title] = self.labels.iter().find(|[name, _]| name.eq_ignore_ascii_case("title"))?;
        Some(title.trim()).filter(|title| !title.is_empty())
    }

    pub fn title(&self) -> String {
        title(&self.source, self.part.as_deref())
    }
}

pub fn title(source: &str, part: Option<&str>) -> String {
    part.map_or_else(|| source.to_owned(), |part| format!("{source} [{part}]"))
}
