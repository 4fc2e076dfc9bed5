//! Corrected copies: measure, find one gain, write, and measure what was written.

mod plan;
mod writing;

use super::{Album, Check, Error, ErrorKind, Input, Part, Report};
use crate::report::Correction;
use plan::Refusal;
use std::path::Path;
use writing::{Drafts, InputCopy};

/// A gain moves audio across the absolute gate, so a quiet programme's copy can miss the target.
const MAX_ATTEMPTS: usize = 4;

/// A smaller gain is not worth a new dither.
const NEGLIGIBLE_DB: f64 = 0.03;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Grouping {
    Alone,
    Album,
}

impl Check {
    /// Writes a copy of `input` into `folder`, at the one plain gain that satisfies the specs, and
    /// gives the copy's report. Where no gain does, it writes nothing and gives the original's.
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
        let copies = InputCopy::plan(inputs, part, folder)?;
        let of_inner_tracks = self.clone().inner_track();
        let check_of = |number: usize| if number + 1 < inputs.len() { &of_inner_tracks } else { self };
        let measured = inputs.iter().enumerate();
        let measured = measured
            .map(|(number, input)| check_of(number).input(input, std::slice::from_ref(part)).remove(0));
        let originals = self.gathered(measured.collect::<Result<_, _>>()?, grouping)?;
        let is_float = copies.iter().all(InputCopy::is_float);
        let mut aim = match plan::aim(&originals, is_float) {
            Ok(aim) => aim,
            Err(refusal) => return Ok(refusal.added_to(originals)),
        };
        if aim.gain_db.abs() < NEGLIGIBLE_DB / 3.0 {
            aim.gain_db = 0.0;
        }
        let mut attempt = 0;
        loop {
            attempt += 1;
            let mut drafts = Vec::new();
            for (copy, original) in copies.iter().zip(&originals) {
                let written = copy.write(self, original, aim.gain_db)?;
                if let Some(overload) = written.overload() {
                    return Ok(Refusal::clipping(overload, original).added_to(originals));
                }
                drafts.push(written);
            }
            let measured = drafts.iter().enumerate().map(|(number, drafts)| drafts.measure(check_of(number)));
            let reports = self.gathered(measured.collect::<Result<_, _>>()?, grouping)?;
            let rest = match plan::aim(&reports, is_float) {
                Ok(rest) => rest,
                Err(refusal) => return Ok(refusal.after(aim.gain_db).added_to(originals)),
            };
            aim.short_of_target_db = rest.short_of_target_db + rest.gain_db;
            if rest.gain_db.abs() < NEGLIGIBLE_DB || attempt == MAX_ATTEMPTS {
                return deliver(drafts, reports, &originals, aim);
            }
            aim.gain_db += rest.gain_db;
        }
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

fn deliver(
    drafts: Vec<Drafts>,
    mut reports: Vec<Report>,
    originals: &[Report],
    aim: plan::Aim,
) -> Result<Vec<Report>, Error> {
    let names: Vec<Vec<String>> = drafts.iter().map(Drafts::names).collect();
    writing::put_in_place(drafts, &reports)?;
    for (n, (report, original)) in reports.iter_mut().zip(originals).enumerate() {
        report.assessment.correction = Some(Correction::Written {
            original: original.source.clone(),
            files: names.get(n).cloned().unwrap_or_else(|| names.concat()),
            gain_db: aim.gain_db,
            short_of_target_db: aim.short_of_target_db,
        });
    }
    Ok(reports)
}
