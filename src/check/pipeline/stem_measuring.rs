//! Measures a stem by itself, before the mix that it belongs to.

use super::stems::MeasuredStem;
use crate::check::inputs::input::Kind;
use crate::check::{Check, Error, ErrorKind, Input, Part};
use loudline_analysis::findings::Reason;
use std::path::Path;
use std::sync::Arc;

impl Check {
    /// Checks that the stems add up to the file that is measured. Each is measured now, and read again with that file.
    pub fn stem(mut self, input: &Input) -> Result<Self, Error> {
        self.stems.push(Arc::new(MeasuredStem::of(input, "the stem", &self)?));
        Ok(self)
    }
}

impl MeasuredStem {
    /// `role` is what an error calls it.
    pub fn of(input: &Input, role: &str, check: &Check) -> Result<Self, Error> {
        let whole_name = input.name();
        let name = Path::new(&whole_name)
            .file_name()
            .map_or(whole_name.clone(), |name| name.to_string_lossy().into_owned());
        if matches!(input.0, Kind::Pipe) {
            return Err(Error::new(
                ErrorKind::InvalidRequest,
                format!("{role} must be a file, since it is read twice"),
            ));
        }
        let report = Check { watcher: check.watcher.clone(), ffmpeg: check.ffmpeg.clone(), ..Check::new() }
            .input(input, &[Part::Programme])
            .remove(0)
            .map_err(|error| {
                Error::new(
                    error.kind(),
                    Reason::from(format!("{role} “{name}” cannot be measured: ")).then(*error.reason),
                )
            })?;
        Ok(Self { input: input.clone(), name, report })
    }
}
