use super::{Check, Error, ErrorKind, Report};
use crate::assessment::{Assessment, Criteria, Facts};
use crate::delivery::album_track::{self, AlbumTrack};
use crate::delivery::{Outcome, Spec};
use loudline_analysis::findings::{Detail, Effect, Finding, FindingKind, Findings, MissingFigure, Topic};
use loudline_analysis::timeline::dialogue::{Dialogue, Gate, Tally};
use loudline_analysis::timeline::{Format, Measurement};

const NAME: &str = "album";

/// One figure over several programmes: all their gating blocks, gated together.
#[derive(Default)]
pub struct Album {
    measurement: Measurement,
    format: Option<Format>,
    frames: u64,
    is_mixed: bool,
    findings: Findings,
    inputs: usize,
    unreadable: usize,
    loudest_track_lufs: Option<f64>,
    tracks: Vec<AlbumTrack>,
    speech: Tally,
    speech_shortfall: Option<Finding>,
}

impl Album {
    /// Adds a track. One that could not be measured leaves the album with no figures.
    pub fn add(&mut self, track: &Result<Report, Error>) {
        match track {
            Ok(track) => self.add_measured(track),
            Err(_) => {
                self.inputs += 1;
                self.unreadable += 1;
            }
        }
    }

    pub(crate) fn add_measured(&mut self, track: &Report) {
        let topic = Topic::input(track.title());
        self.inputs += 1;
        self.measurement.absorb(&track.measurement);
        if track.assessment.summary.integrated_lufs > self.loudest_track_lufs {
            self.loudest_track_lufs = track.assessment.summary.integrated_lufs;
        }
        self.tracks.push(AlbumTrack::of(track.title(), &track.assessment.summary, &track.assessment.format));
        if let Some(dialogue) = &track.assessment.summary.dialogue {
            self.speech.include(&dialogue.tally);
            if let Some(shortfall) = &dialogue.shortfall {
                self.speech_shortfall = Some(shortfall.clone().about(topic.clone()));
            }
        }
        self.is_mixed |= *self.format.get_or_insert(track.assessment.format) != track.assessment.format;
        // The album's own figures would hide one track's wrong rate, width or range.
        for check in track.assessment.verdicts.iter().flat_map(|verdict| &verdict.checks) {
            let is_the_tracks_own = !check.is_advice() && !check.limit.quantity.description().follows_gain;
            if is_the_tracks_own && check.outcome() != Outcome::Pass {
                let unknown = Detail::FigureMissing { cause: MissingFigure::OfTrack(check.limit.quantity) };
                let detail = check.breach().or_else(|| check.doubt()).unwrap_or(unknown);
                self.findings.add(detail.with_effect(Effect::Incomplete).about(topic.clone()));
            }
        }
        for fault in track.assessment.verdicts.iter().flat_map(|verdict| &verdict.faults) {
            self.findings.add(fault.clone().with_effect(Effect::Incomplete).about(topic.clone()));
        }
        let obstacles = track.assessment.verdicts.iter().flat_map(|verdict| verdict.obstacles.iter());
        self.findings
            .extend(obstacles.filter(|finding| finding.detail.kind() == FindingKind::NotChecked).cloned());
        self.frames += track.assessment.frames.unwrap_or(0);
        self.findings.include_from(&topic, &track.input_findings.obstacles());
    }

    /// Ends the album. `check` is the one that measured the tracks. It may have no rolling window, nor other
    /// parameters for the loudness range.
    pub fn finish(mut self, check: &Check) -> Result<Report, Error> {
        let refused = |kind, cause: String| Err(Error::new(kind, cause).about(NAME.to_owned(), None));
        let Some(format) = self.format.filter(|_| self.unreadable == 0) else {
            return refused(
                ErrorKind::Unreadable,
                format!("{} of its {} inputs could not be measured", self.unreadable, self.inputs),
            );
        };
        let options = format.options;
        if options.integration_window_s.or(options.range_window_s).is_some()
            || options.range != Default::default()
        {
            return refused(
                ErrorKind::InvalidRequest,
                "an album has no rolling windows, and only the standard loudness range".to_owned(),
            );
        }
        if self.is_mixed {
            self.findings.add(Detail::MixedFormats {});
        }
        let mut failed_on = check.wanted.specs.iter().flat_map(|spec| &spec.fail_on);
        if Spec::uneven_speech_lu_of_all(&check.wanted.specs).is_some()
            || failed_on.any(|kind| matches!(kind, FindingKind::MixedWidths | FindingKind::UnevenChapters))
        {
            self.findings.extend(album_track::mismatches(&self.tracks));
        }
        self.measurement.channel_peaks_are_partial = true;
        let dialogue = Dialogue { shortfall: self.speech_shortfall, ..self.speech.figures() };
        let dialogue = check.wanted.needs().speech.then(|| Gate::Tracks(Box::new(dialogue)));
        let facts = Facts {
            findings: self.findings,
            frames: Some(self.frames),
            is_complete: true,
            loudest_track_lufs: self.loudest_track_lufs,
            tracks: self.tracks,
            ..Facts::default()
        };
        let criteria = Criteria { dialogue, ..check.wanted.criteria() };
        let assessment = Assessment::of(&self.measurement, format, &criteria, &facts);
        Ok(Report::new(
            check.heading(NAME.to_owned()),
            assessment,
            self.measurement,
            facts.findings,
            self.frames,
        ))
    }
}
