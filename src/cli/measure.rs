//! One input, from its bytes to its report.

use super::inputs::Input;
use super::multi_mono::MultiMono;
use super::settings::Settings;
use crate::audio_file::{AudioFile, Block, Header};
use crate::delivery::Account;
use crate::meter::Layout;
use crate::meter::classic::ClassicMeters;
use crate::meter::clock::Clock;
use crate::meter::slicer::{Edge, Sink, Slicer};
use crate::meter::spectrum::Spectrum;
use crate::report::charts::Charts;
use crate::report::{Assessment, Brief, Findings, OtherMeters, Report, csv};
use crate::timeline::dialogue::{Detector, Feed, Packet};
use crate::timeline::{Format, Measurement, Timeline};
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub struct Measured {
    pub report: Report,
    pub csv_rows: Vec<u8>,
    /// These two are for an album.
    pub account: Account,
    pub timeline: Option<Timeline>,
}

type ReadBlock = Box<dyn FnMut(&mut Block) -> Result<bool, Box<dyn Error>>>;

pub fn measure(input: &Input, settings: &Settings) -> Measured {
    guarded(|| try_to_measure(input, settings)).unwrap_or_else(|error| Measured {
        report: Report { source: input.source(), result: Err(error) },
        csv_rows: Vec::new(),
        account: Account::default(),
        timeline: None,
    })
}

/// A corrupt file that makes a decoder panic costs only that file.
fn guarded<T>(work: impl FnOnce() -> Result<T, Box<dyn Error>>) -> Result<T, String> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("the file is damaged: decoding it failed ({})", cause.unwrap_or("no cause given")).into())
    });
    outcome.map_err(|error| error.to_string())
}

fn open(input: &Input) -> Result<(Header, ReadBlock), Box<dyn Error>> {
    let mut file = match input {
        Input::Pipe => AudioFile::from_pipe(std::io::stdin())?,
        Input::File(path) => AudioFile::open(path)?,
        Input::MultiMono { parts, .. } => {
            let (header, mut parts) = MultiMono::open(parts)?;
            return Ok((header, Box::new(move |block| Ok(parts.read(block)?))));
        }
        Input::Unreadable { cause, .. } => return Err(cause.as_str().into()),
    };
    Ok((file.header.clone(), Box::new(move |block| Ok(file.read(block)?))))
}

fn layout(header: &mut Header, settings: &Settings) -> Result<Layout, Box<dyn Error>> {
    let layout = match settings.layout.or(header.layout) {
        Some(layout) => layout,
        None => {
            let layout = Layout::for_channel_count(header.channels)?;
            let note =
                format!("the layout is assumed to be {layout} ({}); --layout overrides it", layout.labels());
            if header.channels > 2 {
                header.account.note(note);
            }
            layout
        }
    };
    if layout.channels().len() != header.channels {
        return Err(format!(
            "the layout {layout} has {} channels, and the input has {}",
            layout.channels().len(),
            header.channels
        )
        .into());
    }
    Ok(if settings.dual_mono && layout == Layout::MONO { Layout::DUAL_MONO } else { layout })
}

fn try_to_measure(input: &Input, settings: &Settings) -> Result<Measured, Box<dyn Error>> {
    let (mut header, mut read) = open(input)?;
    let format =
        Format { rate_hz: header.rate_hz, layout: layout(&mut header, settings)?, options: settings.options };
    let Format { rate_hz, layout, options } = format;
    let mut slicer = Slicer::new(Clock::new(rate_hz)?, &layout, &options);
    let mut classic = settings
        .classic
        .any_on()
        .then(|| ClassicMeters::new(rate_hz, layout, settings.classic))
        .transpose()?;
    let mut spectrum = settings.spectrum.then(|| Spectrum::new(rate_hz, layout)).transpose()?;
    let mut dialogue =
        settings.dialogue.then(Detector::new).transpose()?.map(|detector| (Feed::new(rate_hz), detector));
    let (mut measurement, mut block) = (Measurement::default(), Block::new());
    let listen = |detector: &mut Detector, packet: &Packet, timeline: &mut Timeline| {
        detector.push(packet, &mut |index, is_speech| timeline.mark_speech(index, is_speech))
    };
    while read(&mut block)? {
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

    let brief = Brief {
        spec: settings.spec.clone(),
        range: None,
        dialogue: settings.dialogue,
        account: header.account,
    };
    let mut assessment = Assessment::of(&measurement, format, &brief);
    if let Some(stored) = header.stored_loudness.filter(|_| options == Default::default()) {
        assessment.warnings.extend(stored.disagreements(&assessment.summary));
    }
    let findings = Findings {
        assessment,
        frames: Some(slicer.frame() as u64),
        charts: settings.charts.then(|| Charts::of(&measurement.timeline, None)),
        meters: OtherMeters::of(classic.as_ref(), spectrum.as_ref()),
    };
    let (source, slices) = (input.source(), &findings.assessment.summary.slices);
    Ok(Measured {
        csv_rows: if settings.csv { csv::rows(&source, &measurement.timeline, slices) } else { Vec::new() },
        report: Report { source, result: Ok(findings) },
        account: brief.account,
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
