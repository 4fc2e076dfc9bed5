//! Corrected copies: measure, find one gain, write, and measure what was written.

mod attempt;
mod drafts;
mod input_copy;
mod mix;
pub(super) mod options;
mod plan;
mod refusals;
mod search;

use super::inputs::checksum;
use super::{Check, Error, ErrorKind, Input, Part, Report};
use crate::assessment::{Correction, Refusal};
use attempt::{Delivered, Grouping, Outcome, Set};
use loudline_analysis::findings::{Reason, Remedy};
use loudline_analysis::names;
use loudline_media::copy::{CopyFormat, CopyFormatInternals, Original};
use loudline_media::guarded;
use plan::{Aim, MOST_LIMITING_DB};
use std::num::NonZeroUsize;
use std::path::Path;

/// Gating, limiting and encoding all move the figures, so a copy is made again until it lands. After the first
/// number of tries, any copy that keeps the limits will do.
const EXACT_ATTEMPTS: usize = 6;
const MAX_ATTEMPTS: usize = 20;

impl Check {
    /// Makes a corrected copy in its original's own format, with its tags, picture and other tracks.
    pub fn keep_format(mut self) -> Self {
        self.copying.keeps_format = true;
        self
    }

    /// Writes each corrected copy in this format, with its original's tags. The specs settle the sample rate, the depth and
    /// any bit rate that is not given. It fails unless ffmpeg is there and has the encoder.
    pub fn format(mut self, format: CopyFormat) -> Result<Self, Error> {
        format.check_encoder(&self.ffmpeg).map_err(|cause| Error::new(ErrorKind::NeedsFfmpeg, cause))?;
        self.copying.format = Some(format);
        Ok(self)
    }

    /// Gives a corrected copy its gain only inside the [range](Self::range), and leaves the rest as it is: bit for bit, unless it is lossy.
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

    /// Lets a true-peak limiter take up to this much off the peaks of a corrected copy, where no plain gain will do.
    pub fn limit(mut self, most_db: f64) -> Result<Self, Error> {
        if !(most_db > 0.0 && most_db <= MOST_LIMITING_DB) {
            return Err(Error::new(
                ErrorKind::InvalidRequest,
                format!(
                    "the limiting allowed must be above 0 and at most {MOST_LIMITING_DB} dB, not {most_db}"
                ),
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
        Ok(self
            .normalise_set(inputs, std::slice::from_ref(part), folder.as_ref(), Grouping::Alone)?
            .remove(0))
    }

    /// Corrects each of these mixes by a gain of its own, as [`Self::normalise`] does, in one copy. It gives a report for
    /// each. If there are several, the copy keeps its format.
    pub fn normalise_mixes(
        &self,
        input: &Input,
        parts: &[Part],
        folder: impl AsRef<Path>,
    ) -> Result<Vec<Report>, Error> {
        let parts = if parts == [Part::EachTrack] { self.tracks_to_correct(input)? } else { parts.to_vec() };
        let check = if parts.len() > 1 { self.clone().keep_format() } else { self.clone() };
        check.normalise_set(std::slice::from_ref(input), &parts, folder.as_ref(), Grouping::Alone)
    }

    fn tracks_to_correct(&self, input: &Input) -> Result<Vec<Part>, Error> {
        let [path] = input.paths()?[..] else { return Ok(vec![Part::Programme]) };
        let original = guarded(|| Original::open(path, &self.ffmpeg))
            .map_err(|cause| Error::of_file(cause).about(input.name(), None))?;
        if original.mono_track_count() > 1 {
            let reason = Reason::from(
                "its mono tracks may be the sides of one mix, which a gain for each would upset",
            );
            return Err(Error::new(ErrorKind::InvalidRequest, reason.cleared_by(Remedy::JoinMonoTracks))
                .about(input.name(), None));
        }
        Ok((1..=original.track_count().max(1)).filter_map(NonZeroUsize::new).map(Part::Track).collect())
    }

    /// Writes copies as [`Self::normalise`] does, with one gain for all. Either all are written or none is. The
    /// last report is the album's, and only it has verdicts.
    pub fn normalise_album(
        &self,
        inputs: &[Input],
        part: &Part,
        folder: impl AsRef<Path>,
    ) -> Result<Vec<Report>, Error> {
        self.normalise_set(inputs, std::slice::from_ref(part), folder.as_ref(), Grouping::Album)
    }

    fn normalise_set(
        &self,
        inputs: &[Input],
        parts: &[Part],
        folder: &Path,
        grouping: Grouping,
    ) -> Result<Vec<Report>, Error> {
        let refused = |cause| Err(Error::new(ErrorKind::InvalidRequest, cause));
        if self.wanted.specs.is_empty() || parts.is_empty() || parts.contains(&Part::EachTrack) {
            return refused("a corrected copy needs a spec, and one programme of each file");
        }
        if parts.len() > 1 && !self.stems.is_empty() {
            return refused("stems add up to one mix, so only one can be corrected with them");
        }
        if self.copying.format.is_some() && (self.copying.keeps_format || !self.stems.is_empty()) {
            return refused(
                "a copy in another format has one mix and no stems, and cannot keep its format too",
            );
        }
        // A checksum is of the file as it is delivered, so it comes last.
        let check = Self { wants_checksum: false, ..self.clone() };
        let mut set = Set::measure(&check, inputs, parts, folder, grouping)?;
        let new_folders = set.missing_folders();
        let settled = settle(&mut set);
        if !matches!(settled, Ok(Ok(_))) {
            // Only an empty folder can be removed so, and another may be left.
            new_folders.iter().rev().for_each(|folder| _ = std::fs::remove_dir(folder));
        }
        let (mut reports, files) = match settled? {
            Ok(delivered) => delivered,
            Err(refusals) => {
                for (mix, refusal) in set.mixes.iter_mut().zip(refusals) {
                    let refusal = refusal.unwrap_or(Refusal::OtherMix);
                    for report in &mut mix.originals {
                        report.heading.correction =
                            Some(Correction::Refused(refusals::own_part_in(&refusal, report)));
                    }
                }
                (set.mixes.into_iter().flat_map(|mix| mix.originals).collect(), inputs.to_vec())
            }
        };
        for (reports, input) in reports.chunks_mut(parts.len()).zip(&files).filter(|_| self.wants_checksum) {
            let checksums = checksum::of(input)?;
            reports.iter_mut().for_each(|report| report.heading.checksums.clone_from(&checksums));
        }
        Ok(reports)
    }
}

/// Each mix's refusal, if it has one.
type Refusals = Vec<Option<Refusal>>;

fn all_or_refusals<T>(results: Vec<Result<T, Refusal>>) -> Result<Vec<T>, Refusals> {
    if results.iter().any(Result::is_err) {
        return Err(results.into_iter().map(Result::err).collect());
    }
    Ok(results.into_iter().flatten().collect())
}

fn settle(set: &mut Set) -> Result<Result<Delivered, Refusals>, Error> {
    let first_aims =
        set.mixes.iter().map(|mix| plan::first_aim(set.check, &mix.originals, set.is_float(mix)));
    let exact_aims = match all_or_refusals(first_aims.collect()) {
        Ok(aims) => aims,
        Err(refusals) => return Ok(Err(refusals)),
    };
    let by_steps = |(mix, aim): (&mix::Mix, &Aim)| {
        aim.by_steps(&mix.originals).filter(|_| set.takes_steps(mix)).unwrap_or(*aim)
    };
    let mut aims = Vec::from_iter(set.mixes.iter().zip(&exact_aims).map(by_steps));
    let mut number = 0;
    loop {
        number += 1;
        let attempt = match set.attempt(&aims)? {
            Outcome::Written(attempt) => attempt,
            Outcome::Refused(refusal) => return Ok(Err(vec![Some(refusal); aims.len()])),
            Outcome::NoSteps => {
                aims.clone_from(&exact_aims);
                continue;
            }
        };
        let review = |(number, (mix, aim)): (usize, (&mix::Mix, &Aim))| {
            let was_encoded = attempt.is_another_generation(number);
            aim.review(set.check, &mix.originals, &attempt.reports[number], set.is_float(mix), was_encoded)
        };
        let reviews = match all_or_refusals(set.mixes.iter().zip(&aims).enumerate().map(review).collect()) {
            Ok(reviews) => reviews,
            Err(refusals) => return Ok(Err(refusals)),
        };
        let will_do = |mix: usize| {
            reviews[mix].keeps_the_limits && (reviews[mix].has_landed || number >= EXACT_ATTEMPTS)
        };
        let is_settled = (0..aims.len()).all(will_do);
        if is_settled || number >= MAX_ATTEMPTS {
            let refusal = |mix: usize| match will_do(mix) {
                true => aims[mix].beyond_allowance(set.check, &set.mixes[mix].originals),
                false => Some(Refusal::OutOfReach {
                    breaches: plan::breaches(&attempt.reports[mix]),
                    limited_db: aims[mix].limiting_db(&set.mixes[mix].originals),
                    was_encoded: attempt.is_another_generation(mix),
                }),
            };
            let refusals = Vec::from_iter((0..aims.len()).map(refusal));
            if refusals.iter().any(Option::is_some) {
                return Ok(Err(refusals));
            }
            let landings = Vec::from_iter(
                aims.iter().zip(&reviews).map(|(&aim, review)| (aim, review.short_of_target_db)),
            );
            return set.deliver(attempt, &landings).map(Ok);
        }
        for (mix, aim) in aims.iter_mut().enumerate().filter(|(mix, _)| !will_do(*mix)) {
            *aim = if aim.steps.is_some() { exact_aims[mix] } else { reviews[mix].next };
        }
    }
}
