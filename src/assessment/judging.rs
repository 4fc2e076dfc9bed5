//! A measurement's figures, warnings and verdict.

use super::{Criteria, Extras, Facts, OtherMeters, inspection, unchecked};
use crate::delivery::{MeasuredProgramme, Needs, Spec, Verdict};
use loudline_analysis::encoding::Encoding;
use loudline_analysis::findings::{Effect, Finding, Findings, Topic};
use loudline_analysis::time::{FileClock, HostClock, ProgrammeClock, ShownClock, Stretch, Time, Timebase};
use loudline_analysis::timeline::{Format, Measurement, Summary};
use loudline_engine::meter::ChannelPeaks;
use loudline_engine::meter::grid::SLICES_PER_SECOND;
use loudline_engine::meter::level::amplitude_db;
use loudline_media::Origin;

/// All that is reported of one programme.
#[derive(Clone)]
pub struct Assessment {
    pub format: Format,
    /// Only a file has this.
    pub encoding: Option<Encoding>,
    pub summary: Summary,
    /// Each channel's peaks, or `None` where they do not describe the whole programme.
    pub channel_peaks: Option<Vec<ChannelPeaks>>,
    pub host_span: Option<Stretch<HostClock>>,
    /// Every stretch that is missing from the figures.
    pub gaps: Vec<Stretch<ShownClock>>,
    /// All that was found before any spec was applied.
    pub findings: Findings,
    /// There is a verdict for each spec.
    pub verdicts: Vec<Verdict>,
    /// If the one spec is a streaming service, these say what each of the services would do.
    pub services: Vec<Verdict>,
    pub needs: Needs,
    pub is_strict: bool,
    pub timebase: Timebase,
    /// These are as the [`Facts`] gave them.
    pub origin: Option<Origin>,
    pub frames: Option<u64>,
    pub meters: OtherMeters,
    pub file_range: Option<Stretch<FileClock>>,
    pub extras: Extras,
    pub regions: Vec<RegionAssessment>,
}

/// A named part of a programme, judged by itself.
#[derive(Clone)]
pub struct RegionAssessment {
    pub name: String,
    pub place: Stretch<HostClock>,
    pub assessment: Assessment,
}

impl Assessment {
    pub fn of(measurement: &Measurement, format: Format, criteria: &Criteria, facts: &Facts) -> Self {
        Self::with_regions(measurement, format, criteria, facts, Vec::new())
    }

    pub fn with_regions(
        measurement: &Measurement,
        format: Format,
        criteria: &Criteria,
        facts: &Facts,
        regions: Vec<RegionAssessment>,
    ) -> Self {
        let timeline = &measurement.timeline;
        let needs = Needs::of(&criteria.specs);
        let mut summary = timeline.summary(criteria.range.clone(), &format.options);
        let timebase = &facts.timebase;

        summary.dialogue =
            criteria.dialogue.as_ref().map(|gate| timeline.dialogue(criteria.range.clone(), gate, timebase));
        if facts.is_complete && summary.integrated_lufs.is_none() {
            summary.short_sound_lufs = timeline.short_sound_lufs();
        }
        if needs.weightings().is_some() {
            summary.ungated = measurement.ungated(summary.slices.clone());
        }
        summary.gaps.retain(|&gap| !facts.explained_gaps.iter().any(|span| span.holds(gap)));

        let findings = inspection::findings(measurement, &format, &summary, criteria, facts);

        let measured = MeasuredProgramme {
            summary: &summary,
            format: &format,
            encoding: facts.encoding.as_ref(),
            is_strict: criteria.is_strict,
            timeline,
            timebase,
            host_span: facts.host_span,
            findings: &findings,
            unchecked: &unchecked::kinds(measurement, format.layout, &summary, criteria, facts),
            loudest_track_lufs: facts.loudest_track_lufs,
            tracks: &facts.tracks,
        };
        let verdicts = criteria.specs.iter().map(|spec| Verdict::of(spec, measured)).collect();
        let is_one_service = matches!(&criteria.specs[..], [spec] if spec.normalisation.is_some());
        let services =
            Spec::streaming().filter(|_| is_one_service).map(|spec| Verdict::of(spec, measured)).collect();
        let whole = criteria.range.is_none() && !measurement.channel_peaks_are_partial;
        let channel_peaks = whole.then(|| channel_peaks(measurement, &format, &summary));
        let gaps =
            [timebase.show_all(&summary.gaps), timebase.show_all(&facts.skipped), facts.unheard.clone()]
                .concat();
        Self {
            format,
            encoding: facts.encoding.clone(),
            extras: facts.extras.clone().with_ceilings(summary.true_peak_dbtp),
            summary,
            channel_peaks,
            host_span: facts.host_span,
            gaps,
            findings,
            verdicts,
            services,
            needs,
            is_strict: criteria.is_strict,
            timebase: timebase.clone(),
            origin: facts.origin.clone(),
            frames: facts.frames,
            meters: facts.meters.clone(),
            file_range: facts.file_range,
            regions,
        }
    }

    /// Returns the verdict by the first spec.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdicts.first()
    }

    /// Returns the places where the rest of the mix comes too near the dialogue. It needs a dialogue stem.
    pub fn masked_dialogue(&self) -> Option<Vec<Stretch<ShownClock>>> {
        let dialogue = self.summary.complete_dialogue().filter(|dialogue| dialogue.stem.is_some())?;
        Some(self.timebase.show_all(&dialogue.masked))
    }

    /// Returns the start of the slice that holds the highest true peak.
    pub fn true_peak_at(&self) -> Option<Time<ShownClock>> {
        let start_s = self.summary.true_peak_at?.seconds;
        Some(self.timebase.show_start(ProgrammeClock::stretch(start_s, start_s + 1.0 / SLICES_PER_SECOND)))
    }

    pub fn true_peak_at_s(&self) -> Option<f64> {
        Some(self.true_peak_at()?.seconds)
    }

    /// Returns the findings about the audio, and then those of each spec under its title.
    pub fn all_findings(&self) -> Vec<Finding> {
        let mut all: Vec<Finding> = self.findings.iter().cloned().collect();
        for verdict in &self.verdicts {
            let is_own = |obstacle: &&Finding| !self.findings.iter().any(|known| known == *obstacle);
            let own = verdict.breaches().into_iter().chain(verdict.obstacles.iter().filter(is_own).cloned());
            all.extend(own.map(|finding| finding.about(Topic::Spec(verdict.spec.title.clone()))));
        }
        all
    }

    /// Returns the findings about the audio that no verdict's sentence gives.
    pub fn beside_the_verdicts(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| !self.verdicts.iter().any(|verdict| verdict.mentions(finding)))
    }

    /// Returns where a finding lies on a graph of the programme.
    pub fn places_on_graph(&self, finding: &Finding) -> Vec<Stretch> {
        if !finding.programme_places.is_empty() {
            return finding.programme_places.clone();
        }
        let graph = Stretch::of(&self.summary.slices);
        finding.places.iter().flat_map(|&place| self.timebase.on_graph(place, graph)).collect()
    }

    /// Returns where each probable fault in the audio lies on a graph of the programme.
    pub fn warned_places(&self) -> Vec<Stretch> {
        let warnings = self.findings.iter().filter(|finding| finding.effect == Effect::Warning);
        warnings.flat_map(|finding| self.places_on_graph(finding)).collect()
    }

    pub fn other_decoder(&self) -> Option<&str> {
        self.origin.as_ref()?.decoder.as_deref()
    }
}

/// A channel's record can hold the ringing at a stop from which play went on. The cells do not.
fn channel_peaks(measurement: &Measurement, format: &Format, summary: &Summary) -> Vec<ChannelPeaks> {
    let peaks = &measurement.channel_peaks[..format.layout.channels().len()];
    let capped = |amplitude: f32, most: Option<f64>| Some(amplitude_db(amplitude)?.min(most?));
    let mut all = Vec::new();
    for peaks in peaks {
        let mut channel = ChannelPeaks::default();
        channel.true_peak_dbtp = capped(peaks.true_peak, summary.true_peak_dbtp);
        channel.sample_peak_dbfs = capped(peaks.sample_peak, summary.sample_peak_dbfs);
        all.push(channel);
    }
    all
}
