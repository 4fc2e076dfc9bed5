//! A measurement's figures, warnings and verdict.

use super::charts::Charts;
use super::{Origin, OtherMeters};
use crate::delivery::{Account, Doubt, Spec, Verdict, text};
use crate::meter::ChannelPeaks;
use crate::meter::level::amplitude_db;
use crate::timeline::{Format, Measurement, Slices, Stretch, Summary};

/// What to make of a measurement.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Criteria {
    pub spec: Option<Spec>,
    /// The programme, if it is not simply all that was played.
    pub range: Option<Slices>,
    pub dialogue: bool,
    pub account: Account,
    /// The part of a host's time that was measured, and what the host skipped inside it.
    pub host_span: Option<Stretch>,
    pub skipped: Vec<Stretch>,
    /// The account already gives the cause of any gap inside these.
    pub explained_gaps: Vec<Stretch>,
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
    pub host_span: Option<Stretch>,
    pub skipped: Vec<Stretch>,
    pub warnings: Vec<String>,
    pub verdict: Option<Verdict>,
    /// The rest is for whoever made the measurement to fill in. Only a file has an origin.
    pub origin: Option<Origin>,
    /// The exact length. The plugin gives none.
    pub frames: Option<u64>,
    /// Only a page needs these.
    pub charts: Option<Charts>,
    pub meters: OtherMeters,
}

impl Assessment {
    pub fn of(measurement: &Measurement, format: Format, criteria: &Criteria) -> Self {
        let timeline = &measurement.timeline;
        let mut summary = timeline.summary(criteria.range.clone(), &format.options);
        summary.dialogue = criteria.dialogue.then(|| timeline.dialogue(criteria.range.clone()));
        let mut account = criteria.account.clone();
        summary.gaps.retain(|&gap| !criteria.explained_gaps.iter().any(|span| span.holds(gap)));
        if !criteria.skipped.is_empty() {
            let spans = text::stretches(&criteria.skipped, 4);
            account.doubt(
                Doubt::Incomplete,
                format!("not played: {spans}, which the host skipped; play it, or reset"),
            );
        }
        for fault in faults_in(&summary) {
            account.doubt(Doubt::Incomplete, fault);
        }
        if let Some(retired) = timeline.retired().filter(|_| !summary.slices.is_empty()) {
            account.note("history older than 24 hours was dropped; the figures still include it");
            if retired.had_gaps {
                account.doubt(Doubt::Incomplete, "the dropped history had gaps");
            }
        }
        if summary.dialogue.is_some_and(|dialogue| !dialogue.complete) {
            account
                .note("the dialogue figures are incomplete: the detector has not heard all of the programme");
        }
        let departures = format.options.departures_from_ebu_mode();
        for departure in &departures {
            account.note(format!("not EBU Mode: {departure}"));
        }

        let verdict = criteria.spec.as_ref().map(|spec| {
            // A spec's limits are for the standard's quantities, and no others.
            let beyond_loudness = spec.max_momentary_lufs.or(spec.max_loudness_range_lu).is_some();
            let departures =
                if beyond_loudness { departures } else { format.options.departures_in_integration() };
            Verdict {
                host_span: criteria.host_span,
                ..Verdict::of(spec, &summary, timeline, &account, &departures)
            }
        });
        let whole = criteria.range.is_none() && !measurement.channel_peaks_are_partial;
        let channel_peaks = whole.then(|| channel_peaks(measurement, &format, &summary));
        Self {
            format,
            summary,
            channel_peaks,
            host_span: criteria.host_span,
            skipped: criteria.skipped.clone(),
            warnings: account.warnings(),
            verdict,
            origin: None,
            frames: None,
            charts: None,
            meters: OtherMeters::default(),
        }
    }

    pub fn other_decoder(&self) -> Option<&str> {
        self.origin.as_ref()?.decoder.as_deref()
    }
}

/// A channel's record can hold the ringing at a stop from which play went on. The cells do not.
fn channel_peaks(measurement: &Measurement, format: &Format, summary: &Summary) -> Vec<ChannelPeaks> {
    let peaks = &measurement.channel_peaks[..format.layout.channels().len()];
    let capped = |amplitude: f32, most: Option<f64>| Some(amplitude_db(amplitude)?.min(most?));
    peaks
        .iter()
        .map(|peaks| ChannelPeaks {
            true_peak_dbtp: capped(peaks.true_peak, summary.true_peak_dbtp),
            sample_peak_dbfs: capped(peaks.sample_peak, summary.sample_peak_dbfs),
        })
        .collect()
}

fn faults_in(summary: &Summary) -> impl Iterator<Item = String> {
    let undefined = summary.integrated_lufs.is_none().then_some(match summary.sample_peak_dbfs {
        _ if summary.duration_s == 0.0 => "no audio has been measured",
        _ if summary.duration_s < 0.4 => "too short for integrated loudness, which needs 400 ms",
        None => "the audio is silent",
        Some(_) => "no 400 ms of the audio is above the gate at −70 LUFS",
    });
    let unusable = summary.has_unusable_samples.then(|| {
        let time = summary
            .first_unusable_s
            .map_or(String::new(), |s| format!(", first at {} ({s:.3} s),", text::time(s)));
        format!("samples that are NaN, infinite or beyond +100 dBFS{time} were measured as silence")
    });
    let gaps = (!summary.gaps.is_empty() && summary.duration_s > 0.0)
        .then(|| format!("not played: {}", text::stretches(&summary.gaps, 4)));
    [undefined.map(str::to_owned), unusable, gaps].into_iter().flatten()
}
