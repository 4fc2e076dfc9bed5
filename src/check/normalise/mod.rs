//! Corrected copies: measure, find one gain, write, and measure what was written.

mod attempt;
pub(super) mod options;
mod plan;
mod writing;

use super::inputs::checksum;
use super::{Check, Error, ErrorKind, Input, Part, Report};
use crate::assessment::{Correction, Refusal};
use attempt::{Delivered, Grouping, Set};
use loudline_analysis::names;
use std::path::Path;

/// Gating, limiting and encoding all move the figures, so a copy is made again until it lands. After the first
/// number of tries, any copy that keeps the limits will do.
const EXACT_ATTEMPTS: usize = 6;
const MAX_ATTEMPTS: usize = 10;

impl Check {
    /// Makes a corrected copy in its original's own format, with its tags, picture and other tracks.
    pub fn keep_format(mut self) -> Self {
        self.copying.keeps_format = true;
        self
    }

    /// Gives a corrected copy its gain only inside the [range](Self::range), and leaves the rest bit for bit.
    pub fn range_only(mut self) -> Self {
        self.copying.is_range_only = true;
        self
    }

    /// Puts each corrected copy in the place that its original has under the folder that all these `paths` share.
    pub fn keep_folders(mut self, paths: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        let folder =
            |path: &Path| names::absolute(if path.is_dir() { path } else { path.parent().unwrap_or(path) });
        self.copying.root =
            Some(names::shared_folder(&Vec::from_iter(paths.into_iter().map(|path| folder(path.as_ref())))));
        self
    }

    /// Lets a true-peak limiter take up to this much off the peaks of a corrected copy.
    pub fn limit(mut self, most_db: f64) -> Result<Self, Error> {
        if !(most_db > 0.0 && most_db <= 40.0) {
            return Err(Error::new(
                ErrorKind::InvalidRequest,
                format!("the limiting allowed must be above 0 and at most 40 dB, not {most_db}"),
            ));
        }
        self.copying.most_limiting_db = Some(most_db);
        Ok(self)
    }

    /// Writes a copy of `input` into `folder`, at the one gain that satisfies the specs, and
    /// gives the copy's report. Any [stems](Self::stem) are copied too, with that gain. Where no gain does, it writes nothing and gives the original's.
    /// [`Report::correction`] says which. It replaces no file.
    pub fn normalise(&self, input: &Input, part: &Part, folder: impl AsRef<Path>) -> Result<Report, Error> {
        let inputs = std::slice::from_ref(input);
        Ok(self.normalise_set(inputs, part, folder.as_ref(), Grouping::Alone)?.remove(0))
    }

    /// Writes copies as [`Self::normalise`] does, with one gain for all. Either all are written or none is. The
    /// last report is the album's, and only it has verdicts.
    pub fn normalise_album(
        &self,
        inputs: &[Input],
        part: &Part,
        folder: impl AsRef<Path>,
    ) -> Result<Vec<Report>, Error> {
        self.normalise_set(inputs, part, folder.as_ref(), Grouping::Album)
    }

    fn normalise_set(
        &self,
        inputs: &[Input],
        part: &Part,
        folder: &Path,
        grouping: Grouping,
    ) -> Result<Vec<Report>, Error> {
        if self.wanted.specs.is_empty() || *part == Part::EachTrack {
            return Err(Error::new(
                ErrorKind::InvalidRequest,
                "a corrected copy needs a spec, and one programme of each file",
            ));
        }
        // A checksum is of the file as it is delivered, so it comes last.
        let check = Self { wants_checksum: false, ..self.clone() };
        let mut set = Set::measure(&check, inputs, part, folder, grouping)?;
        let (mut reports, files) = match settle(&mut set)? {
            Ok(delivered) => delivered,
            Err(refusal) => {
                for report in &mut set.originals {
                    report.heading.correction =
                        Some(Correction::Refused(plan::own_part_in(&refusal, report)));
                }
                (set.originals, inputs.to_vec())
            }
        };
        for (report, input) in reports.iter_mut().zip(&files).filter(|_| self.wants_checksum) {
            report.heading.checksums = checksum::of(input)?;
        }
        Ok(reports)
    }
}

fn settle(set: &mut Set) -> Result<Result<Delivered, Refusal>, Error> {
    let mut aim = match plan::first_aim(set.check, &set.originals, set.is_float()) {
        Ok(aim) => aim,
        Err(refusal) => return Ok(Err(refusal)),
    };
    for number in 1..=MAX_ATTEMPTS {
        let attempt = match set.attempt(aim)? {
            Ok(attempt) => attempt,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let review = match aim.review(set.check, &set.originals, &attempt.reports, set.is_float()) {
            Ok(review) => review,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let has_landed = review.has_landed(attempt.is_another_generation()) || number >= EXACT_ATTEMPTS;
        if review.keeps_the_limits && has_landed {
            return set.deliver(attempt, aim, review.short_of_target_db).map(Ok);
        }
        aim = review.next;
    }
    Ok(Err(Refusal::NeverLanded { attempts: MAX_ATTEMPTS }))
}
