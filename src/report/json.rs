//! The report as one line of JSON. Its fields are a promise: add, never rename or remove.

use super::Assessment;
use super::Correction;
use super::Entry;
use super::OtherMeters;
use crate::delivery::AlbumRule;
use crate::delivery::Check;
use crate::delivery::Outcome;
use crate::delivery::Verdict;
use loudline_analysis::quantity::Span;
use loudline_analysis::time::Stretch;
use loudline_engine::meter::classic::{ClassicMeter, Statistics};
use loudline_engine::meter::internals::ClassicOptionsInternals;
use loudline_engine::meter::internals::ClassicReadingsInternals;
use serde::ser::{Serialize, SerializeMap, Serializer};

const SCHEMA: u32 = 1;

/// JSON whose objects keep their order.
enum Json {
    Plain(serde_json::Value),
    List(Vec<Json>),
    Object(Vec<(&'static str, Json)>),
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Plain(value) => value.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Object(fields) => {
                let mut map = serializer.serialize_map(Some(fields.len()))?;
                fields.iter().try_for_each(|(name, value)| map.serialize_entry(name, value))?;
                map.end()
            }
        }
    }
}

fn plain(value: impl Into<serde_json::Value>) -> Json {
    Json::Plain(value.into())
}

fn number(value: impl Into<Option<f64>>) -> Json {
    plain(value.into().map(|value| (value * 100.0).round() / 100.0 + 0.0))
}

fn list<T>(items: impl IntoIterator<Item = T>, each: impl Fn(T) -> Json) -> Json {
    Json::List(items.into_iter().map(each).collect())
}

pub fn line(entry: &Entry) -> String {
    let mut fields = vec![("schema", plain(SCHEMA)), ("source", plain(entry.source.as_str()))];
    fields.extend(entry.part.as_deref().map(|part| ("part", plain(part))));
    match &entry.result {
        Ok(assessment) => fields.extend(measured(assessment)),
        Err(error) => fields.push(("error", plain(error.as_str()))),
    }
    serde_json::to_string(&Json::Object(fields)).unwrap_or_default() + "\n"
}

fn measured(assessment: &Assessment) -> Vec<(&'static str, Json)> {
    let (format, summary) = (&assessment.format, &assessment.summary);
    let channels = format.layout.channels();
    let departures = format.options.departures_from_ebu_mode();
    let channel_peaks = assessment.channel_peaks.as_ref().map(|peaks| {
        list(channels.iter().zip(peaks), |(channel, peaks)| {
            Json::Object(vec![
                ("channel", plain(channel.label())),
                ("true_peak_dbtp", number(peaks.true_peak_dbtp)),
                ("sample_peak_dbfs", number(peaks.sample_peak_dbfs)),
            ])
        })
    });
    let mut fields = vec![
        ("sample_rate_hz", plain(format.rate_hz)),
        ("channels", plain(channels.len())),
        ("layout", plain(format.layout.to_string())),
        ("duration_s", number(summary.duration_s)),
        ("frames", plain(assessment.frames)),
        ("integrated_lufs", number(summary.integrated_lufs)),
        ("loudness_range_lu", number(summary.range_lu())),
        ("max_momentary_lufs", number(summary.max_momentary_lufs)),
        ("max_short_term_lufs", number(summary.max_short_term_lufs)),
        ("true_peak_dbtp", number(summary.true_peak_dbtp)),
        ("sample_peak_dbfs", number(summary.sample_peak_dbfs)),
        ("true_peak_at_s", number(assessment.true_peak_at_s())),
        ("peak_to_loudness_lu", number(summary.peak_to_loudness_lu())),
        ("channel_peaks", channel_peaks.unwrap_or(number(None))),
        ("gaps", list(&assessment.gaps, stretch)),
        ("ebu_mode", plain(departures.is_empty())),
    ];
    fields.extend(assessment.host_span.as_ref().map(|span| ("host_span", stretch(span))));
    if let Some(origin) = &assessment.origin {
        fields.push(("decoder", plain(origin.decoder.as_deref().unwrap_or("loudline"))));
        fields.push(("source_tracks", plain(origin.tracks.clone())));
        fields.push(("source_channels", plain(origin.channels.clone())));
    }
    fields.extend(assessment.range.as_ref().map(|range| ("range", stretch(range))));
    fields.extend(assessment.timebase.timecode.map(|timecode| {
        let parts = vec![("rate", plain(timecode.rate.to_string())), ("start", plain(timecode.label(0.0)))];
        ("timecode", Json::Object(parts))
    }));
    fields.extend(dialogue(assessment));
    fields.extend(ungated(assessment));
    fields.extend(other_meters(&assessment.meters));
    fields.push(("warnings", plain(assessment.findings.messages())));
    fields.push(("verdict", assessment.verdict().map_or(number(None), verdict)));
    fields.push(("verdicts", list(&assessment.verdicts, verdict)));
    fields.extend(assessment.correction.as_ref().map(|done| ("normalize", correction(done))));
    fields
}

fn ungated(assessment: &Assessment) -> Vec<(&'static str, Json)> {
    let (mut fields, figures) = (Vec::new(), assessment.summary.ungated);
    if assessment.needs.leq_m {
        fields.push(("leq_m_db", number(figures.leq_m_db)));
    }
    if assessment.needs.rms {
        fields.push(("rms_dbfs", number(figures.rms_dbfs)));
        fields.push(("noise_floor_dbfs", number(figures.noise_floor_dbfs)));
        fields.push(("head_room_tone_s", number(figures.head_room_tone_s)));
        fields.push(("tail_room_tone_s", number(figures.tail_room_tone_s)));
    }
    fields
}

fn correction(correction: &Correction) -> Json {
    let mut fields = match correction {
        Correction::Written { original, files, gain_db, .. } => vec![
            ("written", plain(true)),
            ("original", plain(original.as_str())),
            ("files", plain(files.clone())),
            ("gain_db", number(*gain_db)),
        ],
        Correction::Refused { limiting_db, places, .. } => {
            vec![
                ("written", plain(false)),
                ("limiting_db", number(*limiting_db)),
                ("times", list(places, stretch)),
            ]
        }
    };
    fields.push(("summary", plain(correction.sentence())));
    Json::Object(fields)
}

fn dialogue(assessment: &Assessment) -> Vec<(&'static str, Json)> {
    let summary = &assessment.summary;
    let span = |span: Span| Json::Object(vec![("min", number(span.least)), ("max", number(span.most))]);
    summary.dialogue.as_ref().map_or(Vec::new(), |dialogue| {
        vec![
            ("dialogue_lufs", number(dialogue.lufs)),
            ("dialogue_percent", number(dialogue.percent)),
            ("dialogue_span_lufs", dialogue.span_lufs.map_or(number(None), span)),
            ("dialogue_span_percent", span(dialogue.span_percent)),
            ("dialogue_range_lu", number(dialogue.range_lu)),
            ("loudness_to_dialogue_lu", number(summary.loudness_to_dialogue_lu())),
            ("dialogue_complete", plain(dialogue.is_complete())),
            ("dialogue_stem", plain(dialogue.stem.as_deref())),
            (
                "dialogue_masked",
                assessment.masked_dialogue().map_or(number(None), |places| list(&places, stretch)),
            ),
            ("dialogue_note", plain(assessment.dialogue_caveat())),
        ]
    })
}

fn stretch<C>(stretch: &Stretch<C>) -> Json {
    Json::Object(vec![("start_s", number(stretch.start_s)), ("end_s", number(stretch.end_s))])
}

fn verdict(verdict: &Verdict) -> Json {
    let check = |check: &Check| {
        let is_warning = check.is_advice() && check.outcome() == Outcome::Fail;
        let (limit, description) = (&check.limit, check.limit.quantity.description());
        Json::Object(vec![
            ("name", plain(description.id)),
            ("result", plain(if is_warning { "warning" } else { check.outcome().id() })),
            ("advisory", plain(check.is_advice())),
            ("unit", plain(description.unit)),
            ("value", number(check.value)),
            ("min", number(limit.min)),
            ("max", number(limit.max)),
            ("allowed", plain(Some(limit.allowed.clone()).filter(|allowed| !allowed.is_empty()))),
            ("margin", number(check.margin())),
            ("times", list(&verdict.timebase.show_all(&check.broken), stretch)),
        ])
    };
    Json::Object(vec![
        ("spec", plain(verdict.spec.name.as_str())),
        ("result", plain(verdict.outcome.id())),
        ("checks", list(&verdict.checks, check)),
        ("summary", plain(verdict.sentence())),
        ("advice", plain(verdict.advice())),
        ("target_lufs", number(verdict.target_lufs)),
        ("gain_to_target_db", number(verdict.gain_db)),
        ("gain_breaks_peak_limit", plain(verdict.gain_breaks_peak_limit())),
        ("playback_gain_db", number(verdict.playback_gain_db)),
        ("by_album", plain(verdict.album.map(|rule| rule != AlbumRule::EachTrack))),
    ])
}

fn other_meters(meters: &OtherMeters) -> Option<(&'static str, Json)> {
    let mut fields = Vec::new();
    if let Some(classic) = &meters.classic {
        for meter in classic.options().meters_on() {
            let name = match meter {
                ClassicMeter::Vu => "max_vu_db",
                ClassicMeter::PpmType1 => "max_ppm_type_1_dbfs",
                ClassicMeter::PpmType2 => "max_ppm_type_2_dbfs",
                ClassicMeter::SamplePeak => "max_sample_peak_dbfs",
                ClassicMeter::ReconstructedPeak => "max_reconstructed_peak_dbtp",
                ClassicMeter::Cbs => "max_cbs_approximation_lufs",
                ClassicMeter::ChannelMomentary => "max_channel_momentary_lufs",
                ClassicMeter::ChannelShortTerm => "max_channel_short_term_lufs",
                _ => continue,
            };
            fields.push((name, list(classic.bars(meter), |bar| number(bar.max_db))));
        }
        if classic.options().is_on(ClassicMeter::Cbs) {
            fields.push(("cbs_peak_average_approximation_lufs", number(classic.cbs_peak_average_lufs())));
        }
    }
    if let Some(comparison) = &meters.comparison {
        let statistics = |of: &Statistics| {
            Json::Object(vec![
                ("median_db", number(of.median_db)),
                ("percentile_75_db", number(of.percentile_75_db)),
                ("percentile_95_db", number(of.percentile_95_db)),
                ("max_db", number(of.max_db)),
            ])
        };
        let parts = vec![
            ("vu", statistics(&comparison.vu)),
            ("ppm", statistics(&comparison.ppm)),
            ("loudness", statistics(&comparison.loudness)),
            ("arithmetic_mean_lufs", number(comparison.arithmetic_mean_lufs)),
            ("geometric_mean_lufs", number(comparison.geometric_mean_lufs)),
        ];
        fields.push(("comparison", Json::Object(parts)));
    }
    fields.extend(meters.spectrum.as_ref().map(|bands| {
        (
            "spectrum",
            list(bands, |band| {
                Json::Object(vec![
                    ("centre_hz", number(band.centre_hz)),
                    ("average_lufs", number(band.average_lufs)),
                ])
            }),
        )
    }));
    (!fields.is_empty()).then_some(("meters", Json::Object(fields)))
}
