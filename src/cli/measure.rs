//! One input, from its bytes to its report.

use super::inputs::Input;
use super::settings::{Entries, Settings};
use crate::audio_file::{AudioFile, Block, Choice, FileError, Programme, Request};
use crate::delivery::Account;
use crate::meter::Layout;
use crate::meter::classic::ClassicMeters;
use crate::meter::clock::Clock;
use crate::meter::slicer::{Edge, Sink, Slicer};
use crate::meter::spectrum::Spectrum;
use crate::report::charts::Charts;
use crate::report::{Assessment, Criteria, Findings, OtherMeters, Report, csv};
use crate::timeline::dialogue::{Detector, Feed, Packet};
use crate::timeline::{Format, Measurement, Timeline};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub struct Measured {
    pub report: Report,
    pub csv_rows: Vec<u8>,
    /// These two are for an album.
    pub account: Account,
    pub timeline: Option<Timeline>,
}

impl Measured {
    fn failed(report: Report) -> Self {
        Self { report, csv_rows: Vec::new(), account: Account::default(), timeline: None }
    }
}

/// An entry for each part of the input that the user asks for.
pub fn measure(input: &Input, settings: &Settings) -> Vec<Measured> {
    let failed = |part, error| Measured::failed(Report { source: input.source(), part, result: Err(error) });
    let (mut file, choices) = match guarded(|| open(input, &settings.entries)) {
        Ok(opened) => opened,
        Err(error) => return vec![failed(None, error)],
    };
    let entry = |choice: Choice| {
        let (part, request) = (choice.in_words(), Request { choice, layout: settings.layout });
        let measure =
            |programme: &mut Programme| try_to_measure(programme, input.source(), part.clone(), settings);
        guarded(|| file.with_programme(&request, measure)).unwrap_or_else(|error| failed(part, error))
    };
    choices.into_iter().map(entry).collect()
}

/// A corrupt file that makes a decoder panic costs only that file.
fn guarded<T>(work: impl FnOnce() -> Result<T, FileError>) -> Result<T, String> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(FileError::Damaged(format!("decoding it failed ({})", cause.unwrap_or("no cause given"))))
    });
    outcome.map_err(|error| error.to_string())
}

fn open(input: &Input, entries: &Entries) -> Result<(AudioFile, Vec<Choice>), FileError> {
    let mut file = match input {
        Input::Pipe => AudioFile::from_pipe(std::io::stdin()),
        Input::File(path) => AudioFile::open(path)?,
        Input::MultiMono(set) => AudioFile::of_parts(set.files.clone(), set.account.clone()),
        Input::Unreadable { cause, .. } => return Err(FileError::Unsupported(cause.clone())),
    };
    let choices = match entries {
        Entries::Chosen(choices) => choices.clone(),
        // A file with no track still gets an entry, which says so.
        Entries::EachTrack => (0..file.track_count()?.max(1)).map(Choice::Track).collect(),
    };
    if choices.len() > 1 {
        file.keep()?;
    }
    Ok((file, choices))
}

fn try_to_measure(
    programme: &mut Programme,
    source: String,
    part: Option<String>,
    settings: &Settings,
) -> Result<Measured, FileError> {
    let is_dual_mono = settings.dual_mono && programme.layout == Layout::MONO;
    let layout = if is_dual_mono { Layout::DUAL_MONO } else { programme.layout };
    let format = Format { rate_hz: programme.rate_hz, layout, options: settings.options };
    let Format { rate_hz, layout, options } = format;
    let mut slicer = Slicer::new(Clock::new(rate_hz)?, &layout, &options);
    let mut classic = settings
        .classic
        .any_on()
        .then(|| ClassicMeters::new(rate_hz, layout, settings.classic))
        .transpose()?;
    let mut spectrum = settings.spectrum.then(|| Spectrum::new(rate_hz, layout)).transpose()?;
    let mut dialogue = settings
        .dialogue
        .then(Detector::new)
        .transpose()
        .map_err(FileError::Unsupported)?
        .map(|detector| (Feed::new(rate_hz), detector));
    let (mut measurement, mut block) = (Measurement::default(), Block::new());
    let listen = |detector: &mut Detector, packet: &Packet, timeline: &mut Timeline| {
        detector.push(packet, &mut |index, is_speech| timeline.mark_speech(index, is_speech))
    };
    while programme.read(&mut block)? {
        slicer.process_planar(&block, &mut measurement);
        classic.as_mut().map(|meters| meters.process(&block)).transpose()?;
        spectrum.as_mut().map(|spectrum| spectrum.process(&block)).transpose()?;
        if let Some((feed, detector)) = &mut dialogue {
            feed.process(&layout, &block, |packet| listen(detector, packet, &mut measurement.timeline));
        }
    }
    let last = slicer.open_slice(Edge::Silence);
    measurement.slice(&last.slice, &last.channels);
    classic.iter_mut().for_each(ClassicMeters::finish);
    if let Some((feed, detector)) = &mut dialogue {
        listen(detector, &feed.flush(), &mut measurement.timeline);
    }

    let criteria = Criteria {
        spec: settings.spec.clone(),
        dialogue: settings.dialogue,
        account: programme.account.clone(),
        ..Criteria::default()
    };
    let mut assessment = Assessment::of(&measurement, format, &criteria);
    if let Some(stored) = programme.stored_loudness.filter(|_| options == Default::default()) {
        assessment.warnings.extend(stored.disagreements(&assessment.summary));
    }
    let findings = Findings {
        assessment,
        origin: Some(programme.origin.clone()),
        frames: Some(slicer.frame() as u64),
        charts: settings.charts.then(|| Charts::of(&measurement.timeline, None)),
        meters: OtherMeters::of(classic.as_ref(), spectrum.as_ref()),
    };
    let slices = findings.assessment.summary.slices.clone();
    let report = Report { source, part, result: Ok(findings) };
    Ok(Measured {
        csv_rows: if settings.csv {
            csv::rows(&report.title(), &measurement.timeline, &slices)
        } else {
            Vec::new()
        },
        report,
        account: criteria.account,
        timeline: settings.album.then_some(measurement.timeline),
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_while_decoding_becomes_that_files_error() {
        let outcome = super::guarded::<()>(|| panic!("index {} is out of range", 7));
        assert_eq!(outcome.unwrap_err(), "the file is damaged: decoding it failed (index 7 is out of range)");
    }
}
