//! A take as a JSON object.

use super::evidence::{self, SavedSeries};
use super::history::{self, Segment};
use super::profile;
use super::route::{self, SavedRoute};
use super::seams::SavedSeams;
use crate::plugin::measurement::outdated::Outdated;
use crate::plugin::measurement::route::Route;
use crate::plugin::measurement::spans::Spans;
use crate::plugin::measurement::take::{MAX_DROPOUTS, Take};
use crate::plugin::measurement::tempo::TempoRecord;
use crate::plugin::shared::event::{Run, RunKind, Setup};
use crate::plugin::shared::parameters::BallisticsChoice;
use loudline_analysis::time::{HostClock, ProgrammeClock, Stretch};
use loudline_analysis::timeline::{CellTotals, Retired, Timeline};
use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::histogram::{Bin, Histogram};
use loudline_engine::meter::level::Power;
use loudline_engine::meter::loudness::{Gates, Maxima};
use loudline_engine::meter::slice::Peaks;
use nice_plug_core::params::enums::Enum;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Version 2 adds what [`SavedContext`] holds, `ungated`, and the odds of speech in the history.
/// Version 3 adds `seams` and the fields of the context that have a default. Version 4 has `evidence` in place of `ungated`.
/// Version 5 adds `route`, `profile` and what is outdated. Version 6 adds each slice's peak channel to the history.
/// Version 7 adds what the user has vouched for, and whether the bus was only partly heard.
const VERSION: u64 = 7;

/// Nobody makes this many stretches by hand.
const MAX_SPANS: usize = 10_000;

/// Less than one gating block is no measurement, and would make equal settings save differently.
pub const SHORTEST_S: f64 = 0.4;

#[derive(Serialize, Deserialize)]
struct Saved {
    version: u64,
    rate_hz: u32,
    layout: String,
    by_position: bool,
    include_lfe: bool,
    ballistics: String,
    host_offset_us: Option<i64>,
    lost_slices: u32,
    damaged: bool,
    left_out_ms: u32,
    /// True peak and sample peak.
    channel_peaks: Vec<[f32; 2]>,
    channel_peaks_are_partial: bool,
    retired: Option<SavedRetired>,
    /// Each segment is read on its own, so that damage costs only that one.
    history: Vec<Value>,
    context: Option<SavedContext>,
    #[serde(skip_serializing)]
    ungated: Option<String>,
    /// Each series is read on its own.
    #[serde(default)]
    evidence: Vec<Value>,
    /// The seams are read on their own, so that damage costs only them.
    #[serde(default)]
    seams: Value,
    route: Option<SavedRoute>,
    profile: Option<String>,
}

/// How the host played it. A stretch is its start and its end.
#[derive(Serialize, Deserialize)]
struct SavedContext {
    #[serde(rename = "guess")]
    provisional: bool,
    faulty: bool,
    #[serde(default)]
    partial_bus: bool,
    span_us: Option<[i64; 2]>,
    accounted_us: Vec<[i64; 2]>,
    off_speed_us: Vec<[i64; 2]>,
    #[serde(default)]
    missed_us: Vec<[i64; 2]>,
    #[serde(default)]
    outdated_us: Vec<[i64; 2]>,
    #[serde(default)]
    vouched_us: Vec<[i64; 2]>,
    #[serde(default)]
    dropouts_us: Vec<i64>,
    #[serde(default)]
    tempo: TempoRecord,
}

impl SavedContext {
    fn of(take: &Take) -> Self {
        let in_us = |span: &Stretch<HostClock>| [span.start_s, span.end_s].map(|s| (s * 1e6).round() as i64);
        Self {
            provisional: take.is_provisional,
            faulty: take.is_faulty,
            partial_bus: take.is_of_partial_bus,
            tempo: take.tempo,
            span_us: take.coverage.span.as_ref().map(in_us),
            accounted_us: take.coverage.accounted.all().iter().map(in_us).collect(),
            off_speed_us: take.coverage.off_speed.all().iter().map(in_us).collect(),
            missed_us: take.coverage.missed.all().iter().map(in_us).collect(),
            outdated_us: take
                .outdated
                .marks_if_stopped(&take.measurement.timeline)
                .all()
                .iter()
                .map(in_us)
                .collect(),
            vouched_us: take
                .outdated
                .vouched_if_stopped(&take.measurement.timeline)
                .all()
                .iter()
                .map(in_us)
                .collect(),
            dropouts_us: take.dropouts.iter().map(|at| (at.seconds * 1e6).round() as i64).collect(),
        }
    }

    fn apply(self, take: &mut Take) {
        let stretch = |[a, b]: [i64; 2]| HostClock::stretch(a.min(b) as f64 / 1e6, a.max(b) as f64 / 1e6);
        take.is_provisional = self.provisional;
        take.is_faulty = self.faulty;
        take.is_of_partial_bus = self.partial_bus;
        take.tempo = self.tempo;
        take.is_damaged |= [&self.accounted_us, &self.off_speed_us, &self.missed_us, &self.outdated_us]
            .iter()
            .any(|spans| spans.len() > MAX_SPANS);
        take.coverage.span = self.span_us.map(stretch);
        let spans = |saved: Vec<[i64; 2]>| Spans::from_iter(saved.into_iter().take(MAX_SPANS).map(stretch));
        take.coverage.accounted = spans(self.accounted_us);
        take.coverage.off_speed = spans(self.off_speed_us);
        take.coverage.missed = spans(self.missed_us);
        take.outdated = Outdated::restored(spans(self.outdated_us), spans(self.vouched_us));
        take.dropouts = self
            .dropouts_us
            .into_iter()
            .take(MAX_DROPOUTS)
            .map(|us| ProgrammeClock::time(us as f64 / 1e6))
            .collect();
    }
}

/// Version 1 knew only where the host stopped, so it is taken to have played straight up to there.
fn assume_context(take: &mut Take, is_provisional: bool) {
    take.is_provisional = is_provisional;
    let Some(end_s) = take.cue().and_then(|cue| cue.host_stop_s) else { return };
    let start_s = match take.measurement.timeline.extent() {
        Some(extent) if take.is_by_position() => Stretch::of(&extent).start_s,
        _ => end_s - take.duration_s(),
    };
    take.coverage.add(Run { span: HostClock::stretch(start_s.min(end_s), end_s), kind: RunKind::Measured });
}

/// What history beyond 24 hours has added to the figures.
#[derive(Serialize, Deserialize)]
struct SavedRetired {
    /// Each bin's count and sum.
    blocks: Vec<(u32, f64)>,
    short_terms: Vec<(u32, f64)>,
    had_gaps: bool,
    /// Each place has its first slice and the one after its last.
    #[serde(default)]
    places: Vec<[i64; 2]>,
    #[serde(default)]
    was_replayed: bool,
    covered: u64,
    /// The summed power of all the slices, and of gated speech.
    powers: [f64; 2],
    /// True peak, sample peak, momentary at ticks and at slices, and short-term.
    maxima: [f32; 5],
    /// The counts of unusable, speech, undecided and gated speech cells.
    counts: [u32; 4],
}

impl From<&Retired> for SavedRetired {
    fn from(
        Retired { gates: Gates { blocks, short_terms }, totals, had_gaps, places, was_replayed }: &Retired,
    ) -> Self {
        let bins =
            |histogram: &Histogram| histogram.occupied().map(|bin| (bin.count as u32, bin.sum.0)).collect();
        Self {
            blocks: bins(&blocks.0),
            short_terms: bins(&short_terms.histogram),
            had_gaps: *had_gaps,
            places: places.iter().map(|place| [place.start, place.end]).collect(),
            was_replayed: *was_replayed,
            covered: totals.covered,
            powers: [totals.power.0, totals.gated_speech_power.0],
            maxima: [
                totals.maxima.peaks.true_peak,
                totals.maxima.peaks.sample_peak,
                totals.maxima.momentary,
                totals.maxima.block,
                totals.maxima.short_term,
            ],
            counts: [totals.unusable, totals.speech, totals.undecided, totals.gated_speech],
        }
    }
}

impl SavedRetired {
    fn read(self) -> Option<Retired> {
        let sums = self.blocks.iter().chain(&self.short_terms).map(|&(_, sum)| sum);
        let mut levels = sums.chain(self.powers).chain(self.maxima.map(f64::from));
        let is_sane = levels.all(|level| (0.0..1e30).contains(&level))
            && self.covered < 1 << 50
            && self.places.len() <= MAX_SPANS
            && self.counts.iter().all(|&count| count < 1 << 31);
        let (
            [true_peak, sample_peak, max_momentary, max_block, max_short_term],
            [unusable, speech, undecided, gated_speech],
        ) = (self.maxima, self.counts);
        let [power, gated_speech_power] = self.powers.map(Power);
        let totals = CellTotals {
            covered: self.covered,
            power,
            maxima: Maxima {
                momentary: max_momentary,
                block: max_block,
                short_term: max_short_term,
                peaks: Peaks { true_peak, sample_peak },
            },
            unusable,
            speech,
            undecided,
            gated_speech,
            gated_speech_power,
            ..CellTotals::default()
        };
        let mut retired = Retired {
            totals,
            had_gaps: self.had_gaps,
            places: self.places.iter().map(|&[start, end]| start..end).collect(),
            was_replayed: self.was_replayed,
            ..Retired::default()
        };
        for (histogram, bins) in [
            (&mut retired.gates.blocks.0, self.blocks),
            (&mut retired.gates.short_terms.histogram, self.short_terms),
        ] {
            bins.into_iter()
                .for_each(|(count, sum)| histogram.add_bin(Bin { count: count.into(), sum: Power(sum) }));
        }
        is_sane.then_some(retired)
    }
}

fn ballistics_by_id() -> impl Iterator<Item = (&'static str, BallisticsChoice)> {
    BallisticsChoice::ids()
        .into_iter()
        .flatten()
        .enumerate()
        .map(|(n, &id)| (id, BallisticsChoice::from_index(n)))
}

pub fn save(take: &Take) -> Option<String> {
    let (setup, measurement) = (take.setup.filter(|_| take.duration_s() >= SHORTEST_S)?, &take.measurement);
    let saved = Saved {
        version: VERSION,
        rate_hz: take.rate_hz,
        layout: setup.layout.to_string(),
        by_position: setup.by_position,
        include_lfe: setup.include_lfe,
        ballistics: ballistics_by_id()
            .find(|(_, choice)| choice.ballistics() == setup.ballistics)?
            .0
            .to_owned(),
        host_offset_us: take.route.latest_offset_s().map(|s| (s * 1e6).round() as i64),
        lost_slices: take.lost_slices,
        damaged: take.is_damaged,
        left_out_ms: (take.left_out_s * 1e3).round() as u32,
        channel_peaks: measurement.channel_peaks[..setup.layout.channels().len()]
            .iter()
            .map(|peaks| [peaks.true_peak, peaks.sample_peak])
            .collect(),
        channel_peaks_are_partial: measurement.channel_peaks_are_partial,
        retired: measurement.timeline.retired().map(SavedRetired::from),
        history: history::encode(&measurement.timeline)
            .iter()
            .filter_map(|segment| serde_json::to_value(segment).ok())
            .collect(),
        context: Some(SavedContext::of(take)),
        ungated: None,
        evidence: evidence::encode(&measurement.evidence)
            .iter()
            .filter_map(|series| serde_json::to_value(series).ok())
            .collect(),
        seams: serde_json::to_value(
            take.seams.as_ref().map(|seams| SavedSeams::of(seams, &measurement.timeline)),
        )
        .ok()?,
        profile: Some(profile::encode(&measurement.evidence.profile, setup.layout.channels().len())),
        route: Some(SavedRoute::of(&take.route)),
    };
    serde_json::to_string(&saved).ok()
}

/// Reads a saved take. Version 1 does not say whether it is provisional, so `seems_provisional` has to.
pub fn load(text: &str, seems_provisional: bool, dropped: &mut Vec<String>) -> Take {
    let value: Value = serde_json::from_str(text).unwrap_or_default();
    if value["version"].as_u64().is_some_and(|version| version > VERSION) {
        dropped.push("the measurement, which a newer Loudline saved".to_owned());
        return Take::default();
    }
    let take = serde_json::from_value(value).ok().and_then(|saved| read(saved, seems_provisional, dropped));
    dropped.extend(take.is_none().then(|| "the measurement, which is damaged".to_owned()));
    take.unwrap_or_default()
}

fn read(saved: Saved, seems_provisional: bool, dropped: &mut Vec<String>) -> Option<Take> {
    let ballistics = ballistics_by_id().find(|&(id, _)| id == saved.ballistics)?.1.ballistics();
    let setup = Setup {
        layout: saved.layout.parse().ok()?,
        by_position: saved.by_position,
        include_lfe: saved.include_lfe,
        ballistics,
    };
    let mut take = Take {
        setup: Some(setup),
        rate_hz: saved.rate_hz,
        route: Route::of_one_leg(saved.host_offset_us.map(|us| us as f64 / 1e6)),
        lost_slices: saved.lost_slices,
        left_out_s: f64::from(saved.left_out_ms) / 1e3,
        ..Take::default()
    };
    take.measurement.channel_peaks_are_partial = saved.channel_peaks_are_partial;
    for (channel, [true_peak, sample_peak]) in saved.channel_peaks.into_iter().enumerate() {
        take.measurement.raise_channel(
            channel,
            Peaks { true_peak: true_peak.min(1e6), sample_peak: sample_peak.min(1e6) },
        );
    }
    if let Some(retired) = saved.retired {
        take.measurement.timeline = Timeline::after(retired.read()?);
    }
    let segments = saved.history.into_iter().map(|segment| serde_json::from_value::<Segment>(segment).ok());
    let unread = history::decode(segments, &mut take.measurement.timeline);
    take.measurement.timeline.assume_retired_lies_before();
    take.is_damaged = saved.damaged || unread > 0;
    let decode = |series| {
        evidence::decode(&serde_json::from_value::<SavedSeries>(series).ok()?, setup.layout.channels().len())
    };
    for series in
        saved.evidence.into_iter().map(decode).chain(saved.ungated.as_deref().map(evidence::decode_ungated))
    {
        match series {
            Some(observations) => {
                observations.into_iter().for_each(|seen| take.measurement.evidence.add(seen))
            }
            None => {
                take.is_damaged = true;
                dropped.push("a damaged part of what the detectors found".to_owned());
            }
        }
    }
    match saved.profile.map(|text| profile::decode(&text, setup.layout.channels().len())) {
        Some(Some(profile)) => take.measurement.evidence.profile = profile,
        Some(None) => {
            take.is_damaged = true;
            dropped.push("the damaged record of each channel's levels".to_owned());
        }
        None => {}
    }
    if !saved.seams.is_null() {
        let seams = serde_json::from_value::<SavedSeams>(saved.seams).ok();
        take.seams =
            seams.and_then(|seams| seams.read(Grid::new(saved.rate_hz).ok()?, setup.layout.channels().len()));
        if take.seams.is_none() {
            take.is_damaged = true;
            dropped.push("the damaged record of where passes meet".to_owned());
        }
    }
    match saved.context {
        Some(context) => context.apply(&mut take),
        None => assume_context(&mut take, seems_provisional),
    }
    take.route = route::read(saved.route, &take);
    dropped.extend(
        (unread > 0)
            .then(|| format!("{unread} damaged part{} of the history", if unread == 1 { "" } else { "s" })),
    );
    Some(take)
}
