use crate::report::Entry;
use crate::report::json;
use crate::report::title;
use std::fmt;

/// Why an input, a spec, an option or an output file cannot be used. It prints as a sentence that
/// names the input and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    input: Option<String>,
    part: Option<String>,
    cause: String,
}

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { input: None, part: None, cause: cause.to_string() }
    }

    pub(crate) fn of_input(input: String, part: Option<String>, cause: impl fmt::Display) -> Self {
        Self { input: Some(input), part, cause: cause.to_string() }
    }

    /// What is wrong, without the input's name.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The line that stands for this input in a JSON report.
    pub fn json(&self) -> String {
        json::line(&self.entry())
    }

    pub(crate) fn entry(&self) -> Entry {
        Entry {
            source: self.input.clone().unwrap_or_default(),
            part: self.part.clone(),
            result: Err(self.cause.clone()),
        }
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::new(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.input {
            Some(input) => write!(f, "{}: {}", title(input, self.part.as_deref()), self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for Error {}
