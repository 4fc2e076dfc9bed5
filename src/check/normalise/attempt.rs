//! One try at the copies of a set of inputs that take one gain.

use super::plan::{self, Aim};
use super::writing::{self, Drafts, InputCopy};
use crate::assessment::{Correction, Limiting, Refusal, WrittenCopy};
use crate::check::inputs::input::open;
use crate::check::pipeline::stems::MeasuredStem;
use crate::check::{Album, Check, Error, Input, Part, Report, Stage};
use loudline_analysis::time::FileClock;
use loudline_media::copy::{Change, Envelope, PeakMap};
use loudline_media::{Request, guarded};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

const ALL_FRAMES: Range<i64> = i64::MIN..i64::MAX;

/// The most places of limiting that a report lists.
const MAX_PLACES: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Alone,
    Album,
}

/// The reports of the copies, and the copies as inputs.
pub type Delivered = (Vec<Report>, Vec<Input>);

pub struct Set<'a> {
    pub check: &'a Check,
    /// There is a report for each input, and last any album's.
    pub originals: Vec<Report>,
    inputs: &'a [Input],
    part: &'a Part,
    grouping: Grouping,
    copies: Vec<InputCopy>,
    stem_copies: Vec<InputCopy>,
    /// These are made when the limiter first needs them.
    peak_maps: Vec<PeakMap>,
}

pub struct Attempt {
    pub reports: Vec<Report>,
    /// The inputs' drafts, and then the stems'.
    drafts: Vec<Drafts>,
    stem_reports: Vec<Arc<MeasuredStem>>,
    limiting: Vec<Option<Limiting>>,
}

impl Attempt {
    pub fn is_another_generation(&self) -> bool {
        self.drafts.iter().any(Drafts::is_another_generation)
    }
}

fn measured_frames(report: &Report) -> Range<i64> {
    let frame = |seconds: f64| (seconds * f64::from(report.sample_rate_hz())).round() as i64;
    report.range_s().map_or(ALL_FRAMES, |range| frame(range.start)..frame(range.end))
}

fn limiting(envelope: &Envelope, original: &Report) -> Limiting {
    let places = envelope
        .places_s()
        .into_iter()
        .take(MAX_PLACES)
        .map(|place| FileClock::stretch(place.start, place.end));
    let places = Vec::from_iter(places);
    let timebase = &original.assessment.timebase;
    Limiting {
        most_db: envelope.most_db(),
        percent: (100.0 * envelope.time_at_work_s() / original.figures().duration_s).min(100.0),
        timecode: timebase.timecode,
        places: timebase.show_all(&places),
    }
}

impl<'a> Set<'a> {
    pub fn measure(
        check: &'a Check,
        inputs: &'a [Input],
        part: &'a Part,
        folder: &Path,
        grouping: Grouping,
    ) -> Result<Self, Error> {
        let of_stems = check.stems.iter().map(|stem| (&stem.input, &Part::Programme));
        let mut copies = InputCopy::plan(
            inputs.iter().map(|input| (input, part)).chain(of_stems),
            &check.copying,
            folder,
        )?;
        let stem_copies = copies.split_off(inputs.len());
        let mut set = Self {
            check,
            originals: Vec::new(),
            inputs,
            part,
            grouping,
            copies,
            stem_copies,
            peak_maps: Vec::new(),
        };
        let measured = inputs
            .iter()
            .enumerate()
            .map(|(number, input)| set.check_of(number).input(input, std::slice::from_ref(part)).remove(0));
        set.originals = check.gathered(measured.collect::<Result<_, _>>()?, grouping)?;
        Ok(set)
    }

    fn check_of(&self, number: usize) -> Check {
        if number + 1 < self.inputs.len() { self.check.clone().inner_track() } else { self.check.clone() }
    }

    pub fn is_float(&self) -> bool {
        self.copies.iter().all(InputCopy::is_float)
    }

    fn map_peaks(&mut self) -> Result<(), Error> {
        for (input, original) in self.inputs.iter().zip(&self.originals).skip(self.peak_maps.len()) {
            let watch = |done| self.check.watcher.report_frames(Stage::Measuring, done, original);
            let map = guarded(|| {
                let (mut file, mut choices) = open(input, std::slice::from_ref(self.part))?;
                let request = Request { choice: choices.remove(0), layout: self.check.layout };
                file.with_programme(&request, |programme| {
                    PeakMap::of(programme, &measured_frames(original), &watch)
                })
            });
            self.peak_maps.push(map.map_err(|cause| Error::of_file(cause).about(input.name(), None))?);
        }
        Ok(())
    }

    /// Writes the drafts, and reads them back.
    pub fn attempt(&mut self, aim: Aim) -> Result<Result<Attempt, Refusal>, Error> {
        let ceiling_dbtp = aim.ceiling_dbtp.filter(|_| aim.limiting_db(&self.originals) > 0.0);
        if ceiling_dbtp.is_some() {
            self.map_peaks()?;
        }
        let (mut drafts, mut of_stems, mut all_limiting) = (Vec::new(), Vec::new(), Vec::new());
        for (number, (copy, original)) in self.copies.iter().zip(&self.originals).enumerate() {
            let envelope = ceiling_dbtp.and_then(|dbtp| {
                self.peak_maps[number].envelope(10_f64.powf((dbtp - aim.gain_db) / 20.0) as f32)
            });
            all_limiting.push(envelope.as_ref().map(|envelope| limiting(envelope, original)));
            let change = Change {
                frames: original.input_frames,
                channels: &[],
                gain: 10_f64.powf(aim.gain_db / 20.0),
                range: if self.check.copying.is_range_only { measured_frames(original) } else { ALL_FRAMES },
                envelope: envelope.as_ref(),
                delay_frames: 0,
                seed: 0,
            };
            drafts.push((copy.write(self.check, original, &change)?, original));
            // The stems take the mix's limiting too, so that they still add up to it.
            for (copy, stem) in self.stem_copies.iter().zip(&self.check.stems).filter(|_| number == 0) {
                let delay_s = stem
                    .delay_s(original.assessment.origin.as_ref().and_then(|origin| origin.start))
                    .unwrap_or(0.0);
                let delay_frames = (delay_s * f64::from(original.sample_rate_hz())).round() as i64;
                let change = Change { frames: stem.report.input_frames, delay_frames, ..change.clone() };
                of_stems.push((copy.write(&self.check.for_stems(), &stem.report, &change)?, &stem.report));
            }
        }
        let overload = drafts
            .iter()
            .chain(&of_stems)
            .find_map(|(drafts, original)| Some((drafts.overload()?, original)));
        if let Some((overload, original)) = overload {
            return Ok(Err(plan::clipping(overload, original)));
        }
        let mut stem_reports = Vec::new();
        for ((drafts, _), stem) in of_stems.iter().zip(&self.check.stems) {
            let report = drafts.measure(&self.check.for_stems())?;
            stem_reports.push(Arc::new(MeasuredStem {
                input: drafts.as_input(),
                name: stem.name.clone(),
                report,
            }));
        }
        let measured = drafts.iter().enumerate().map(|(number, (drafts, original))| {
            let of_original = original.assessment.findings.clone();
            drafts.measure(&Check { stems: stem_reports.clone(), of_original, ..self.check_of(number) })
        });
        let reports = self.check.gathered(measured.collect::<Result<_, _>>()?, self.grouping)?;
        let drafts = drafts.into_iter().chain(of_stems).map(|(drafts, _)| drafts).collect();
        Ok(Ok(Attempt { reports, drafts, stem_reports, limiting: all_limiting }))
    }

    pub fn deliver(&self, attempt: Attempt, aim: Aim, short_of_target_db: f64) -> Result<Delivered, Error> {
        let Attempt { mut reports, drafts, stem_reports, limiting } = attempt;
        let of_files =
            reports[..self.inputs.len()].iter().chain(stem_reports.iter().map(|stem| &stem.report));
        for (drafts, report) in drafts.iter().zip(of_files) {
            drafts.finish(self.check, report)?;
        }
        let were_encoded =
            Vec::from_iter(drafts[..self.inputs.len()].iter().map(Drafts::is_another_generation));
        writing::put_in_place(drafts)?;
        let names = |copies: &[InputCopy]| Vec::from_iter(copies.iter().flat_map(InputCopy::names));
        for (number, (report, original)) in reports.iter_mut().zip(&self.originals).enumerate() {
            let own = self.copies.get(number..=number).unwrap_or(&self.copies);
            report.heading.correction = Some(Correction::Written(WrittenCopy {
                original: original.heading.source.clone(),
                files: [names(own), names(&self.stem_copies)].concat(),
                stem_count: self.stem_copies.len(),
                gain_db: aim.gain_db,
                short_of_target_db,
                before: original.assessment.summary.clone().into(),
                limiting: limiting.get(number).cloned().flatten(),
                is_plain_copy: aim.is_a_plain_copy,
                is_range_only: self.check.copying.is_range_only,
                is_another_generation: were_encoded
                    .get(number)
                    .copied()
                    .unwrap_or(were_encoded.contains(&true)),
            }));
        }
        Ok((reports, self.copies.iter().map(InputCopy::as_input).collect()))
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
    fn for_stems(&self) -> Self {
        Self {
            copying: self.copying.clone(),
            watcher: self.watcher.clone(),
            ffmpeg: self.ffmpeg.clone(),
            ..Self::new()
        }
    }
}
