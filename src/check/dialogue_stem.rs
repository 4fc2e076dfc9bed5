//! A file that says where the speech is.

use super::stem_file::StemFile;
use super::{Check, Error, Input, Place};
use loudline_analysis::findings::StemFault;
use loudline_analysis::time::timecode::PlaceInternals;
use loudline_analysis::timeline::dialogue::Stem;
use std::path::Path;
use std::sync::Arc;

/// Encoders pad, so two files of one length may differ by this much.
const SLACK_S: f64 = 0.1;

impl Check {
    /// Measures dialogue, taking where the speech is from this stem and the loudness from the mix.
    /// The stem must begin and end with the mix. It is read now.
    pub fn dialogue_stem(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let (whole, length_s) = measure(path, None).map_err(|error| {
            Error::new(
                error.kind(),
                format!("the dialogue stem “{}” cannot be measured: {}", name_of(path), error.cause()),
            )
        })?;
        let stem = StemFile { path: path.into(), whole, length_s };
        Ok(Self { dialogue_stem: Some(Arc::new(stem)), ..self.dialogue() })
    }
}

impl StemFile {
    /// Returns the stem for a mix of `length_s` in all, which is measured from `from_s` on.
    pub fn beside(&self, length_s: f64, from_s: f64) -> Stem {
        let mut stem = if from_s > 0.0 { self.part_from(from_s) } else { self.whole.clone() };
        if (self.length_s - length_s).abs() > SLACK_S {
            stem.fault = Some(StemFault::OtherLength { stem_s: self.length_s, mix_s: length_s });
        }
        stem
    }

    /// Measures the stem again, because its slices have to begin where those of the mix do.
    fn part_from(&self, from_s: f64) -> Stem {
        match measure(&self.path, Some(Place::at_seconds(from_s))) {
            Ok((mut part, _)) => {
                part.levels = self.whole.levels;
                part
            }
            Err(error) => Stem::at_fault(
                self.whole.name.clone(),
                StemFault::Unreadable { cause: error.cause().to_owned() },
            ),
        }
    }
}

fn name_of(path: &Path) -> String {
    Input::file(path.file_name().map_or(path, Path::new)).name()
}

fn measure(path: &Path, from: Option<Place>) -> Result<(Stem, f64), Error> {
    let report = Check { from, ..Check::new() }.file(path)?;
    let mut stem = Stem::of(name_of(path), &report.measurement.timeline, 0);
    let obstacles = report.input_findings.obstacles();
    if !obstacles.is_empty() {
        stem.fault = Some(StemFault::InDoubt(obstacles.iter().cloned().collect()));
    }
    Ok((stem, report.input_frames as f64 / f64::from(report.sample_rate_hz())))
}
