//! A measurement's figures, warnings and verdict.

use super::Correction;
use super::OtherMeters;
use super::UnknownPeak;
use super::charts::Charts;
use super::unknown_peak;
use crate::delivery::Evidence;
use crate::delivery::Needs;
use crate::delivery::Spec;
use crate::delivery::Verdict;
use loudline_analysis::account::Account;
use loudline_analysis::account::Doubt;
use loudline_analysis::time::FileClock;
use loudline_analysis::time::HostClock;
use loudline_analysis::time::ShownClock;
use loudline_analysis::time::Stretch;
use loudline_analysis::time::Timebase;
use loudline_analysis::timeline::dialogue::Gate;
use loudline_analysis::timeline::{Format, Measurement, Slices, Summary, Timeline, Ungated};
use loudline_engine::meter::ChannelPeaks;
use loudline_engine::meter::level::amplitude_db;
use loudline_media::Origin;

/// What to make of a measurement.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Criteria {
    pub specs: Vec<Spec>,
    /// The programme, if it is not simply all that was played.
    pub range: Option<Slices>,
    pub dialogue: Option<Gate>,
    pub account: Account,
    /// The part of a host's time that was measured, and what the host skipped inside it.
    pub host_span: Option<Stretch<HostClock>>,
    pub skipped: Vec<Stretch<HostClock>>,
    /// Gaps that the timeline may not show. The account gives their causes.
    pub unheard: Vec<Stretch<ShownClock>>,
    /// The account already gives the cause of any gap inside these.
    pub explained_gaps: Vec<Stretch>,
    pub unknown_peaks: Vec<UnknownPeak>,
    pub timebase: Timebase,
    /// Set for an album.
    pub loudest_track_lufs: Option<f64>,
    pub tracks: Vec<Ungated>,
}

impl Criteria {
    /// Returns the range that is judged, on the host's time.
    pub fn range_on_host(&self) -> Option<Stretch<HostClock>> {
        self.timebase.to_host(Stretch::of(self.range.as_ref()?))
    }
}

/// One input's part of a report.
#[derive(Clone)]
pub struct Entry {
    pub source: String,
    /// The track or channels that the user chose, in words.
    pub part: Option<String>,
    /// The error says why the input could not be measured.
    pub result: Result<Assessment, String>,
}

impl Entry {
    pub fn title(&self) -> String {
        title(&self.source, self.part.as_deref())
    }
}

pub fn title(source: &str, part: Option<&str>) -> String {
    part.map_or_else(|| source.to_owned(), |part| format!("{source} [{part}]"))
}

/// All that is told of one programme.
#[derive(Clone)]
pub struct Assessment {
    pub format: Format,
    pub summary: Summary,
    /// `None` where they do not describe the whole programme.
    pub channel_peaks: Option<Vec<ChannelPeaks>>,
    pub host_span: Option<Stretch<HostClock>>,
    /// Every stretch that is missing from the figures.
    pub gaps: Vec<Stretch<ShownClock>>,
    pub warnings: Vec<String>,
    /// One for each spec.
    pub verdicts: Vec<Verdict>,
    pub needs: Needs,
    pub timebase: Timebase,
    /// The rest is for whoever made the measurement to fill in. Only a file has an origin.
    pub origin: Option<Origin>,
    /// The exact length. The plugin gives none.
    pub frames: Option<u64>,
    /// Only a page needs these.
    pub charts: Option<Charts>,
    pub meters: OtherMeters,
    /// The part of the file that was asked for.
    pub range: Option<Stretch<FileClock>>,
    pub correction: Option<Correction>,
}

impl Assessment {
    pub fn of(measurement: &Measurement, format: Format, criteria: &Criteria) -> Self {
        let timeline = &measurement.timeline;
        let needs = Needs::of(&criteria.specs);
        let mut summary = timeline.summary(criteria.range.clone(), &format.options);
        let timebase = criteria.timebase;
        let tell = |places: &[Stretch]| timebase.list(places, 4);
        summary.dialogue =
            criteria.dialogue.as_ref().map(|gate| timeline.dialogue(criteria.range.clone(), gate, tell));
        if needs.weightings().is_some() {
            summary.ungated = measurement.ungated.figures(timeline, summary.slices.clone());
        }
        summary.gaps.retain(|&gap| !criteria.explained_gaps.iter().any(|span| span.holds(gap)));

        let mut account = full_account(criteria, &summary, timeline);
        if needs.rms && summary.ungated.has_digital_silence {
            account.note("digital silence is left out of the noise floor and the room tone");
        }
        for departure in format.options.departures_from_ebu_mode() {
            account.note(format!("not EBU Mode: {departure}"));
        }

        let evidence = Evidence {
            summary: &summary,
            format: &format,
            timeline,
            account: &account,
            loudest_track_lufs: criteria.loudest_track_lufs,
            tracks: &criteria.tracks,
        };
        let verdicts = criteria
            .specs
            .iter()
            .map(|spec| Verdict { host_span: criteria.host_span, timebase, ..Verdict::of(spec, evidence) })
            .collect();
        let whole = criteria.range.is_none() && !measurement.channel_peaks_are_partial;
        let channel_peaks = whole.then(|| channel_peaks(measurement, &format, &summary));
        let gaps = [
            timebase.show_all(&summary.gaps),
            timebase.show_all(&criteria.skipped),
            criteria.unheard.clone(),
        ]
        .concat();
        Self {
            format,
            summary,
            channel_peaks,
            host_span: criteria.host_span,
            gaps,
            warnings: account.warnings(),
            verdicts,
            needs,
            timebase,
            origin: None,
            frames: None,
            charts: None,
            meters: OtherMeters::default(),
            range: None,
            correction: None,
        }
    }

    /// That of the first spec.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdicts.first()
    }

    /// With a dialogue stem, the places where the rest of the mix comes too near the dialogue.
    pub fn masked_dialogue(&self) -> Option<Vec<Stretch<ShownClock>>> {
        let dialogue = self.summary.complete_dialogue().filter(|dialogue| dialogue.stem.is_some())?;
        Some(self.timebase.show_all(&dialogue.masked))
    }

    pub fn true_peak_at_s(&self) -> Option<f64> {
        Some(self.timebase.show_time(self.summary.true_peak_at?).seconds)
    }

    pub fn other_decoder(&self) -> Option<&str> {
        self.origin.as_ref()?.decoder.as_deref()
    }
}

/// The feeder's account, and what the measurement itself shows.
fn full_account(criteria: &Criteria, summary: &Summary, timeline: &Timeline) -> Account {
    let mut account = criteria.account.clone();
    if !criteria.skipped.is_empty() {
        let spans = criteria.timebase.list(&criteria.skipped, 4);
        account.doubt(
            Doubt::Incomplete,
            format!("not played: {spans}, which the host skipped; play it, or reset"),
        );
    }
    for fault in faults_in(summary, criteria.timebase) {
        account.doubt(Doubt::Incomplete, fault);
    }
    if let Some(advice) =
        unknown_peak::advice(&criteria.unknown_peaks, &criteria.specs, summary, criteria.timebase)
    {
        account.doubt(Doubt::Incomplete, advice);
    }
    if let Some(retired) = timeline.retired().filter(|_| !summary.slices.is_empty()) {
        account.note("history older than 24 hours was dropped; the figures still include it");
        if retired.had_gaps {
            account.doubt(Doubt::Incomplete, "the dropped history had gaps");
        }
        let is_in_range = |place: &Slices| {
            criteria.range.as_ref().is_some_and(|range| Stretch::of(range).meets(Stretch::of(place)))
        };
        if retired.places.iter().any(is_in_range) {
            account.doubt(
                Doubt::Incomplete,
                "part of the programme lies in the dropped history; reset, and play it again",
            );
        } else if retired.was_replayed && criteria.range.is_none() {
            let sentence =
                "part of the dropped history was played again, and counts twice; reset, and play it all";
            account.doubt(Doubt::Unmeasured, sentence);
        }
    }
    if let Some(shortfall) = summary.dialogue.as_ref().and_then(|dialogue| dialogue.shortfall.as_ref()) {
        account.note(shortfall);
    }
    if summary.dialogue.as_ref().is_some_and(|dialogue| dialogue.is_stem_unproven) {
        account.note("the dialogue stem has too little speech to check that it is in time with the mix");
    }
    account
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

fn faults_in(summary: &Summary, timebase: Timebase) -> impl Iterator<Item = String> {
    let undefined = summary.integrated_lufs.is_none().then_some(match summary.sample_peak_dbfs {
        _ if summary.duration_s == 0.0 => "no audio has been measured",
        _ if summary.duration_s < 0.4 => "too short for integrated loudness, which needs 400 ms",
        None => "the audio is silent",
        Some(_) => "no 400 ms of the audio is above the gate at −70 LUFS",
    });
    let unusable = summary.has_unusable_samples.then(|| {
        let time = summary.first_unusable.map_or(String::new(), |at| {
            format!(", first at {} ({:.3} s),", timebase.label(at), timebase.show_time(at).seconds)
        });
        format!("samples that are NaN, infinite or beyond +100 dBFS{time} were measured as silence")
    });
    let gaps = (!summary.gaps.is_empty() && summary.duration_s > 0.0)
        .then(|| format!("not played: {}", timebase.list(&summary.gaps, 4)));
    [undefined.map(str::to_owned), unusable, gaps].into_iter().flatten()
}
