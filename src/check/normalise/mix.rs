//! One mix of a set of inputs, which takes one gain in them all.

use super::plan::Aim;
use crate::assessment::Limiting;
use crate::check::inputs::input::open;
use crate::check::{Check, Error, Input, Part, Report, Stage};
use loudline_analysis::time::{FileClock, Stretch};
use loudline_media::copy::{Change, Envelope, PeakMap};
use loudline_media::{Request, guarded};
use std::ops::Range;
use std::sync::Arc;

/// The most places of limiting that a report lists.
const MAX_PLACES: usize = 1000;

/// A range may be set this far inside the tone that it leaves out, since tones are found by tenths of a second.
const TONE_SLACK_S: f64 = 0.25;

pub struct Mix {
    pub part: Part,
    /// There is a report for each input, and last any album's.
    pub originals: Vec<Report>,
    /// The frames of each input that keep their level.
    pub spared: Vec<Vec<Range<i64>>>,
    /// These are made when the limiter first needs them.
    peak_maps: Vec<PeakMap>,
}

fn frame_at(seconds: f64, report: &Report) -> i64 {
    (seconds * f64::from(report.sample_rate_hz())).round() as i64
}

fn measured_frames(report: &Report) -> Range<i64> {
    report
        .range_s()
        .map_or(i64::MIN..i64::MAX, |range| frame_at(range.start, report)..frame_at(range.end, report))
}

/// Returns all that lies outside the range if the check says so, and otherwise any line-up tone there.
fn spared_frames(
    check: &Check,
    input: &Input,
    part: &Part,
    original: &Report,
) -> Result<Vec<Range<i64>>, Error> {
    let (Some(range_s), measured) = (original.range_s(), measured_frames(original)) else {
        return Ok(Vec::new());
    };
    let outside = [i64::MIN..measured.start, measured.end..i64::MAX];
    if check.copying.is_range_only {
        return Ok(outside.into());
    }
    let whole = Check { layout: check.layout, ..check.for_stems() }
        .input(input, std::slice::from_ref(part))
        .remove(0)?;
    let beside_the_range = |tone: Stretch| {
        let frames = frame_at(tone.start_s, original)..frame_at(tone.end_s, original);
        if tone.end_s <= range_s.start + TONE_SLACK_S {
            return Some(frames.start..frames.end.min(measured.start));
        }
        (tone.start_s >= range_s.end - TONE_SLACK_S).then(|| frames.start.max(measured.end)..frames.end)
    };
    Ok(whole.measurement.timeline.line_up_tones().into_iter().filter_map(beside_the_range).collect())
}

pub fn limiting(envelope: &Envelope, original: &Report) -> Limiting {
    let places = envelope
        .places_s()
        .into_iter()
        .take(MAX_PLACES)
        .map(|place| FileClock::stretch(place.start, place.end));
    let timebase = &original.assessment.timebase;
    Limiting {
        most_db: envelope.most_db(),
        percent: (100.0 * envelope.time_at_work_s() / original.figures().duration_s).min(100.0),
        timecode: timebase.timecode,
        places: timebase.show_all(&Vec::from_iter(places)),
    }
}

impl Mix {
    pub fn new(check: &Check, inputs: &[Input], part: Part, originals: Vec<Report>) -> Result<Self, Error> {
        let spared = inputs
            .iter()
            .zip(&originals)
            .map(|(input, original)| spared_frames(check, input, &part, original));
        Ok(Self { spared: spared.collect::<Result<_, _>>()?, part, originals, peak_maps: Vec::new() })
    }

    fn map_peaks(&mut self, check: &Check, inputs: &[Input]) -> Result<(), Error> {
        for (input, original) in inputs.iter().zip(&self.originals).skip(self.peak_maps.len()) {
            let watch = |done| check.watcher.report_frames(Stage::Measuring, done, original);
            let map = guarded(|| {
                let (mut file, mut choices) = open(input, std::slice::from_ref(&self.part))?;
                let request = Request { choice: choices.remove(0), layout: check.layout };
                file.with_programme(&request, |programme| {
                    PeakMap::of(programme, &measured_frames(original), &watch)
                })
            });
            self.peak_maps.push(map.map_err(|cause| Error::of_file(cause).about(input.name(), None))?);
        }
        Ok(())
    }

    /// Returns the change to each input.
    pub fn changes(&mut self, check: &Check, inputs: &[Input], aim: Aim) -> Result<Vec<Change>, Error> {
        let ceiling_dbtp = aim.ceiling_dbtp.filter(|_| aim.limiting_db(&self.originals) > 0.0);
        if ceiling_dbtp.is_some() {
            self.map_peaks(check, inputs)?;
        }
        let change = |(number, spared): (usize, &Vec<Range<i64>>)| {
            let ceiling = ceiling_dbtp.map(|dbtp| 10_f64.powf((dbtp - aim.gain_db) / 20.0) as f32);
            let change = Change {
                gain_db: aim.gain_db,
                steps: aim.steps,
                spared: spared.clone(),
                envelope: ceiling.and_then(|ceiling| self.peak_maps[number].envelope(ceiling)).map(Arc::new),
                ..Change::default()
            };
            for_programme_of(&self.originals[number], change)
        };
        Ok(self.spared.iter().enumerate().map(change).collect())
    }
}

/// Returns the change as it bears on the channels that the report is of.
pub fn for_programme_of(report: &Report, change: Change) -> Change {
    let figures = report.figures();
    let lufs = figures.dialogue.and_then(|dialogue| dialogue.lufs).or(figures.integrated_lufs);
    Change { channels: channels_of(report).to_vec(), lufs: lufs.map(|lufs| lufs + change.gain_db), ..change }
}

pub fn channels_of(report: &Report) -> &[loudline_media::TrackChannel] {
    report.assessment.origin.as_ref().map_or(&[], |origin| &origin.track_channels)
}
