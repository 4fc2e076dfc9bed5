//! From an input's bytes to its reports.

use super::after_encoding;
use super::cut::Cut;
use super::stages::{self, Stage};
use super::stem_sum::StemSum;
use crate::assessment::{Extras, Facts};
use crate::check::inputs::checksum;
use crate::check::inputs::input::{Part, open};
use crate::check::{Check, Error, Input, Progress, Report};
use crate::delivery::Spec;
use loudline_analysis::findings::FindingKind;
use loudline_analysis::signal::Provenance;
use loudline_engine::meter::slicer::Edge;
use loudline_media::{Block, FileError, Gauge, Programme, Request, guarded, threads};
use std::path::Path;

impl Check {
    /// Measures a file's programme. What Loudline cannot decode goes through `ffmpeg`, if there is one.
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Report, Error> {
        self.input(&Input::file(path), &[Part::Programme]).remove(0)
    }

    /// Returns a report for each part, or one error if the input cannot be opened.
    pub fn input(&self, input: &Input, parts: &[Part]) -> Vec<Result<Report, Error>> {
        let (mut file, choices) = match guarded(|| open(input, parts)) {
            Ok(opened) => opened,
            Err(cause) => return vec![Err(Error::of_file(cause).about(input.name(), None))],
        };
        file.ffmpeg = self.ffmpeg.clone();
        let checksums = match self.wants_checksum.then(|| checksum::of(input)).transpose() {
            Ok(checksums) => checksums.unwrap_or_default(),
            Err(error) => return vec![Err(error)],
        };
        let (mut reports, gauge) = (Vec::new(), file.gauge());
        for choice in choices {
            let part = choice.in_words();
            let request = Request { choice, layout: self.layout };
            let measured = guarded(|| {
                file.with_programme(&request, |programme| {
                    self.measure(programme, input.name(), gauge.as_ref())
                })
            });
            reports.push(match measured {
                Ok(mut report) => {
                    report.heading.checksums.clone_from(&checksums);
                    report.heading.part = part;
                    Ok(report)
                }
                Err(cause) => Err(Error::of_file(cause).about(input.name(), part)),
            });
        }
        reports
    }

    fn measure(
        &self,
        programme: &mut Programme,
        source: String,
        gauge: Option<&Gauge>,
    ) -> Result<Report, FileError> {
        let feed = self.samples(programme.rate_hz, programme.layout);
        let mut feed = feed.map_err(|error| FileError::unsupported(error.to_string()))?;
        let mut cut = Cut::new(self, &programme.origin, programme.rate_hz).map_err(FileError::bad_choice)?;
        if cut.from > 0 {
            feed.begin_at_a_cut();
        }
        let gauge = gauge.filter(|_| programme.origin.decoder.is_none());
        let mut provenance = programme.encoding().is_lossless.then(|| Provenance::new(programme.rate_hz));
        let mut round_trips = self.start_round_trips(programme)?;
        let mut stem_sum =
            (!self.stems.is_empty()).then(|| StemSum::start(&self.stems, programme, cut.from)).transpose()?;
        let mut stages: Vec<Stage> = feed.meters.stages();
        stages.push(Box::new(|channels| {
            feed.checks.look_at(channels);
            provenance.iter_mut().for_each(|provenance| provenance.process(channels));
            Ok(())
        }));
        if let Some(stem_sum) = &mut stem_sum {
            stages.push(Box::new(|channels| stem_sum.take(channels)));
        }
        for trip in &mut round_trips {
            stages.push(Box::new(|channels| {
                trip.send(channels);
                Ok(())
            }));
        }
        let next = |block: &mut Block| {
            if !programme.read(block)? {
                return Ok(None);
            }
            if let Some(listener) = &self.listener {
                // A proof that has failed listens no more, and says so itself.
                _ = listener.send(block.clone());
            }
            let wanted = cut.take(block[0].len());
            let (seconds, share) = (cut.seconds(cut.read_frames), gauge.map(Gauge::share));
            self.watcher.report(Progress { stage: crate::check::Stage::Measuring, seconds, share })?;
            Ok(Some(wanted))
        };
        if self.is_side_by_side {
            threads::on_every_core(true, || stages::side_by_side(next, stages))
        } else {
            stages::in_turn(next, stages)
        }?;
        let mut findings = programme.findings.clone();
        cut.add_findings(&mut findings).map_err(FileError::bad_choice)?;
        for finding in findings.iter_mut().filter(|finding| !finding.places.is_empty()) {
            finding.timecode = cut.timebase.timecode;
        }
        let (encoding, thresholds) = (programme.encoding(), Spec::thresholds_of_all(&self.wanted.specs));
        findings.extend(
            provenance.iter().flat_map(|of_file| of_file.findings(&encoding, thresholds.band_limited_hz)),
        );
        findings.extend(stem_sum.and_then(|stem_sum| stem_sum.finding(&cut.timebase)));
        let length_s = cut.read_frames as f64 / f64::from(programme.rate_hz);
        findings
            .extend(self.stems.iter().flat_map(|stem| stem.faults_beside(programme.origin.start, length_s)));
        let do_stems_add_up = (!self.stems.is_empty()).then(|| !findings.has(FindingKind::StemSum));
        let encoded = after_encoding::finish(round_trips, &mut findings)?;
        let jumps = findings.iter().filter(|finding| {
            finding.detail.kind() == FindingKind::TimestampJump && finding.rules_out_pass()
        });
        let unheard = jumps.flat_map(|jump| jump.places.clone()).collect();
        let is_dual_mono = feed.format.layout != programme.layout;
        let is_as_stored =
            self.from.or(self.to).is_none() && !is_dual_mono && self.wanted.options == Default::default();
        let facts = Facts {
            timebase: cut.timebase.clone(),
            stored_loudness: programme.stored_loudness.filter(|_| is_as_stored),
            encoding: Some(encoding),
            origin: Some(programme.origin.clone()),
            extras: Extras {
                encoded,
                do_stems_add_up,
                stems: self.stems.iter().map(|stem| stem.figures()).collect(),
            },
            goes_on_after_its_end: self.is_inner_track
                || programme.origin.is_loop
                || cut.ends_before_the_file(),
            of_original: self.of_original.clone(),
            unheard,
            findings,
            ..Facts::default()
        };
        let end = if cut.ends_before_the_file() { Edge::Cut } else { Edge::Silence };
        Ok(feed.finish_with(source, facts, end, cut.read_frames))
    }
}

/// A file's programme, in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoded {
    /// The samples of each channel.
    pub channels: Vec<Vec<f32>>,
    /// The rate of the samples.
    pub sample_rate_hz: u32,
}

/// Decodes the programme that [`Check::file`] would measure, all at once.
pub fn decode(path: impl AsRef<Path>) -> Result<Decoded, Error> {
    let decoded = guarded(|| loudline_media::decode(path.as_ref()));
    let (channels, sample_rate_hz) =
        decoded.map_err(|cause| Error::of_file(cause).about(Input::file(path).name(), None))?;
    Ok(Decoded { channels, sample_rate_hz })
}
