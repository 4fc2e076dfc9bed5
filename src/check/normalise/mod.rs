//! Corrected copies: measure, find one gain, write, and measure what was written.

mod attempt;
pub(super) mod options;
mod plan;
mod writing;

use super::inputs::checksum;
use super::{Album, Check, Error, ErrorKind, Input, Part, Report};
use attempt::Set;
use plan::Refusal;
use std::path::Path;

/// Gating, limiting and encoding all move the figures, so a copy is made again until it lands. After the first
/// number of tries, any copy that keeps the limits will do.
const EXACT_ATTEMPTS: usize = 6;
const MAX_ATTEMPTS: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Grouping {
    Alone,
    Album,
}

impl Check {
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
            Err(refusal) => (refusal.added_to(set.originals), inputs.to_vec()),
        };
        for (report, input) in reports.iter_mut().zip(&files).filter(|_| self.wants_checksum) {
            report.assessment.checksums = checksum::of(input)?;
        }
        Ok(reports)
    }

    /// Adds the album's report, if there is to be one. The report to judge by comes last.
    fn gathered(&self, mut tracks: Vec<Report>, grouping: Grouping) -> Result<Vec<Report>, Error> {
        if grouping == Grouping::Album {
            let mut album = Album::default();
            for track in &mut tracks {
                album.add_measured(track);
                track.assessment.verdicts.clear();
            }
            tracks.push(album.finish(self)?);
        }
        Ok(tracks)
    }
}

/// The reports of the copies, and the copies as inputs.
type Delivered = (Vec<Report>, Vec<Input>);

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
    Ok(Err(Refusal::Other(format!("after {MAX_ATTEMPTS} tries, the copy still broke a limit"))))
}
