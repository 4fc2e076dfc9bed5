//! One try at the copies of a set of inputs. Either all of them get their names, or none does.

use super::drafts::{self, Drafts};
use super::input_copy::{InputCopy, MixChange};
use super::mix::{self, Mix};
use super::plan::Aim;
use super::refusals;
use crate::assessment::{Correction, Refusal, WrittenCopy};
use crate::check::pipeline::stems::MeasuredStem;
use crate::check::{Album, Check, Error, ErrorKind, Input, Part, Report};
use loudline_analysis::encoding::Method;
use loudline_analysis::findings::Findings;
use loudline_media::copy::Change;
use loudline_media::threads;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Alone,
    Album,
}

/// The reports of the copies, and the copies as inputs.
pub type Delivered = (Vec<Report>, Vec<Input>);

/// An album or a mix with stems has one mix, and only a file alone can have several.
pub struct Set<'a> {
    pub check: &'a Check,
    pub mixes: Vec<Mix>,
    inputs: &'a [Input],
    grouping: Grouping,
    copies: Vec<InputCopy>,
    stem_copies: Vec<InputCopy>,
    /// What each input's copy will say of the sound that it leaves as it was.
    left: Vec<Findings>,
}

pub struct Attempt {
    /// Each mix has a report for each input, and last any album's.
    pub reports: Vec<Vec<Report>>,
    /// The inputs' drafts, and then the stems'.
    drafts: Vec<Drafts>,
    stem_reports: Vec<Arc<MeasuredStem>>,
}

pub enum Outcome {
    Written(Attempt),
    Refused(Refusal),
    NoSteps,
}

impl Attempt {
    /// Returns the way that changes the most, of those that a mix took in these drafts.
    fn method(drafts: &[Drafts], mix: usize) -> Method {
        drafts.iter().map(|drafts| drafts.method(mix)).max().unwrap_or(Method::Unchanged)
    }

    pub fn is_another_generation(&self, mix: usize) -> bool {
        Self::method(&self.drafts, mix) == Method::Encoded
    }
}

impl<'a> Set<'a> {
    pub fn measure(
        check: &'a Check,
        inputs: &'a [Input],
        parts: &[Part],
        folder: &Path,
        grouping: Grouping,
    ) -> Result<Self, Error> {
        let of_stems = check.stems.iter().map(|stem| (&stem.input, Some(&stem.report)));
        let mut copies =
            InputCopy::plan(inputs.iter().map(|input| (input, None)).chain(of_stems), check, folder)?;
        let stem_copies = copies.split_off(inputs.len());
        let mut set =
            Self { check, mixes: Vec::new(), inputs, grouping, copies, stem_copies, left: Vec::new() };
        for part in parts {
            let measured = inputs.iter().enumerate().map(|(number, input)| {
                set.check_of(number).input(input, std::slice::from_ref(part)).remove(0)
            });
            let originals = check.gathered(measured.collect::<Result<_, _>>()?, grouping)?;
            set.mixes.push(Mix::new(check, inputs, part.clone(), originals)?);
        }
        for (number, copy) in set.copies.iter_mut().enumerate() {
            copy.settle_format(check, &parts[0], &set.mixes[0].originals[number])?;
            let channels = Vec::from_iter(
                set.mixes.iter().flat_map(|mix| mix::channels_of(&mix.originals[number])).copied(),
            );
            if (1..channels.len()).any(|later| channels[..later].contains(&channels[later])) {
                let cause = "the mixes that are to be corrected share a channel, which cannot take two gains";
                return Err(Error::new(ErrorKind::InvalidRequest, cause).about(inputs[number].name(), None));
            }
            set.left.push(if parts == [Part::Programme] {
                Findings::default()
            } else {
                copy.sound_beside(&channels)
            });
        }
        Ok(set)
    }

    fn check_of(&self, number: usize) -> Check {
        if number + 1 < self.inputs.len() { self.check.clone().inner_track() } else { self.check.clone() }
    }

    /// Returns the folders that the drafts will need and that are not there yet, each before those in it.
    pub fn missing_folders(&self) -> BTreeSet<PathBuf> {
        let files = self.copies.iter().chain(&self.stem_copies).flat_map(|copy| &copy.files);
        files
            .flat_map(|file| file.to.ancestors().skip(1))
            .filter(|folder| !folder.exists())
            .map(Path::to_owned)
            .collect()
    }

    pub fn is_float(&self, mix: &Mix) -> bool {
        self.copies.iter().zip(&mix.originals).all(|(copy, original)| copy.is_float(original))
    }

    /// A set that shares one gain takes whole steps only if every file of it can.
    pub fn takes_steps(&self, mix: &Mix) -> bool {
        let of_stems = self.stem_copies.iter().zip(self.check.stems.iter().map(|stem| &stem.report));
        mix.spared.iter().all(Vec::is_empty)
            && self
                .copies
                .iter()
                .zip(&mix.originals)
                .chain(of_stems)
                .all(|(copy, original)| copy.takes_steps(original))
    }

    /// Writes the drafts with an aim for each mix, and reads them back.
    pub fn attempt(&mut self, aims: &[Aim]) -> Result<Outcome, Error> {
        let (check, inputs) = (self.check, self.inputs);
        let changes = self.mixes.iter_mut().zip(aims).map(|(mix, &aim)| mix.changes(check, inputs, aim));
        let changes = changes.collect::<Result<Vec<_>, _>>()?;
        let mut jobs = Vec::new();
        for (number, copy) in self.copies.iter().enumerate() {
            let of_mix = |(mix, changes): (&'_ Mix, &Vec<Change>)| {
                MixChange::new(&mix.part, check.layout, &mix.originals[number], changes[number].clone())
            };
            jobs.push((copy, Vec::from_iter(self.mixes.iter().zip(&changes).map(of_mix))));
        }
        // The stems take the mix's limiting too, so that they still add up to it.
        for (copy, stem) in self.stem_copies.iter().zip(&check.stems) {
            let of_mix = &self.mixes[0].originals[0];
            let delay_s = stem
                .delay_s(of_mix.assessment.origin.as_ref().and_then(|origin| origin.start))
                .unwrap_or(0.0);
            let change = Change {
                delay_frames: (delay_s * f64::from(of_mix.sample_rate_hz())).round() as i64,
                ..changes[0][0].clone()
            };
            jobs.push((
                copy,
                vec![MixChange::new(
                    &Part::Programme,
                    None,
                    &stem.report,
                    mix::for_programme_of(&stem.report, change),
                )],
            ));
        }
        let originals =
            self.mixes[0].originals[..inputs.len()].iter().chain(check.stems.iter().map(|stem| &stem.report));
        let mut drafts = Vec::new();
        for ((copy, mixes), original) in jobs.into_iter().zip(originals) {
            let Some(written) = threads::on_every_core(check.is_side_by_side, || copy.write(check, mixes))?
            else {
                return Ok(Outcome::NoSteps);
            };
            if let Some(overload) = written.overload() {
                return Ok(Outcome::Refused(refusals::clipping(overload, original, check)));
            }
            drafts.push(written);
        }
        self.read_back(drafts).map(Outcome::Written)
    }

    fn read_back(&self, drafts: Vec<Drafts>) -> Result<Attempt, Error> {
        let (of_inputs, of_stems) = drafts.split_at(self.inputs.len());
        let (mut stem_reports, mut reports) = (Vec::new(), Vec::new());
        for (drafts, stem) in of_stems.iter().zip(&self.check.stems) {
            let report = drafts.measure(&self.check.for_stems(), 0)?;
            stem_reports.push(Arc::new(MeasuredStem {
                input: drafts.as_input(),
                name: stem.name.clone(),
                report,
            }));
        }
        for (index, mix) in self.mixes.iter().enumerate() {
            let measured =
                of_inputs.iter().zip(&mix.originals).enumerate().map(|(number, (drafts, original))| {
                    let mut of_original = original.assessment.findings.clone();
                    of_original.include(&self.left[number]);
                    drafts.measure(
                        &Check { stems: stem_reports.clone(), of_original, ..self.check_of(number) },
                        index,
                    )
                });
            reports.push(self.check.gathered(measured.collect::<Result<_, _>>()?, self.grouping)?);
        }
        Ok(Attempt { reports, drafts, stem_reports })
    }

    /// Proves the drafts, and gives them their names. Each mix has an aim, and how far it is left from its target.
    pub fn deliver(&self, attempt: Attempt, landings: &[(Aim, f64)]) -> Result<Delivered, Error> {
        let Attempt { mut reports, drafts, stem_reports } = attempt;
        let of_files =
            reports[0][..self.inputs.len()].iter().chain(stem_reports.iter().map(|stem| &stem.report));
        for (drafts, report) in drafts.iter().zip(of_files) {
            drafts.finish(self.check, report)?;
        }
        let names = |copies: &[InputCopy]| Vec::from_iter(copies.iter().flat_map(InputCopy::names));
        for (index, ((reports, mix), &(aim, short_of_target_db))) in
            reports.iter_mut().zip(&self.mixes).zip(landings).enumerate()
        {
            for (number, (report, original)) in reports.iter_mut().zip(&mix.originals).enumerate() {
                // An album's report is of all the inputs.
                let own = if number < self.inputs.len() { number..number + 1 } else { 0..number };
                let envelope =
                    drafts[own.start].change(index).envelope.as_ref().filter(|_| number < self.inputs.len());
                report.heading.correction = Some(Correction::Written(WrittenCopy {
                    original: original.heading.source.clone(),
                    files: [names(&self.copies[own.clone()]), names(&self.stem_copies)].concat(),
                    stem_count: self.stem_copies.len(),
                    gain_db: aim.gain_db,
                    short_of_target_db,
                    before: original.assessment.summary.clone().into(),
                    limiting: envelope.map(|envelope| mix::limiting(envelope, original)),
                    is_plain_copy: drafts[own.clone()].iter().all(Drafts::are_plain),
                    is_range_only: self.check.copying.is_range_only,
                    spares_line_up: !self.check.copying.is_range_only
                        && mix.spared[own.clone()].iter().any(|spared| !spared.is_empty()),
                    method: Attempt::method(&drafts[own.clone()], index),
                    is_of_a_lossy_original: mix.originals[own]
                        .iter()
                        .filter_map(Report::encoding)
                        .any(|encoding| !encoding.is_lossless),
                }));
            }
        }
        drafts::put_in_place(drafts)?;
        Ok((reports.into_iter().flatten().collect(), self.copies.iter().map(InputCopy::as_input).collect()))
    }
}

impl Check {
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

    /// Returns the check for a stem, which has its own layout and no spec.
    pub(super) fn for_stems(&self) -> Self {
        Self {
            watcher: self.watcher.clone(),
            ffmpeg: self.ffmpeg.clone(),
            is_side_by_side: self.is_side_by_side,
            ..Self::new()
        }
    }
}
