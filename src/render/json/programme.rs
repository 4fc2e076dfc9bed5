//! The fields of a programme that was measured. A flattened group is written whole, or left out.

use super::extras::Extras;
use super::finding::Finding;
use super::meters::Meters;
use super::values::{Bounds, Figure, Times, figure};
use super::verdict::{Normalize, Verdict};
use crate::assessment::{Assessment, RegionAssessment};
use crate::render::Heading;
use crate::render::words::Words;
use loudline_analysis::encoding::Encoding;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Serialize)]
pub struct Programme<'a> {
    sample_rate_hz: u32,
    channels: usize,
    layout: String,
    duration_s: Figure,
    frames: Option<u64>,
    integrated_lufs: Figure,
    #[serde(skip_serializing_if = "Option::is_none")]
    short_sound_lufs: Option<Figure>,
    loudness_range_lu: Figure,
    max_momentary_lufs: Figure,
    max_short_term_lufs: Figure,
    true_peak_dbtp: Figure,
    sample_peak_dbfs: Figure,
    true_peak_at_s: Figure,
    peak_to_loudness_lu: Figure,
    channel_peaks: Option<Vec<ChannelPeaks>>,
    gaps: Vec<Times>,
    ebu_mode: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    host_span: Option<Times>,
    #[serde(flatten)]
    origin: Option<Origin<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<FileFormat<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<Times>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timecode: Option<Timecode>,
    #[serde(flatten)]
    dialogue: Option<Dialogue<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    leq_m_db: Option<Figure>,
    #[serde(flatten)]
    rms: Option<Rms>,
    #[serde(skip_serializing_if = "Option::is_none")]
    meters: Option<Meters>,
    #[serde(flatten)]
    extras: Extras<'a>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    labels: BTreeMap<&'a str, &'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sha256: Option<Sha256<'a>>,
    warnings: Vec<String>,
    findings: Vec<Finding>,
    verdict: Option<Verdict<'a>>,
    verdicts: Vec<Verdict<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normalize: Option<Normalize<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    regions: Vec<Region<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Sha256<'a> {
    OfOne(&'a str),
    ByName(BTreeMap<&'a str, &'a str>),
}

#[derive(Serialize)]
struct Region<'a> {
    name: &'a str,
    #[serde(flatten)]
    place: Times,
    #[serde(flatten)]
    programme: Programme<'a>,
}

impl<'a> Region<'a> {
    fn of(region: &'a RegionAssessment, words: Words) -> Self {
        Self {
            name: &region.name,
            place: Times::of(&region.place),
            programme: Programme::of(&region.assessment, None, words),
        }
    }
}

impl<'a> Programme<'a> {
    /// A region has no `heading`.
    pub fn of(assessment: &'a Assessment, heading: Option<&'a Heading>, words: Words) -> Self {
        let labels = heading.into_iter().flat_map(|heading| &heading.labels);
        let Assessment { format, summary, .. } = assessment;
        Self {
            sample_rate_hz: format.rate_hz,
            channels: format.layout.channels().len(),
            layout: format.layout.to_string(),
            duration_s: figure(summary.duration_s),
            frames: assessment.frames,
            integrated_lufs: figure(summary.integrated_lufs),
            short_sound_lufs: summary.short_sound_lufs.map(figure),
            loudness_range_lu: figure(summary.range_lu()),
            max_momentary_lufs: figure(summary.max_momentary_lufs),
            max_short_term_lufs: figure(summary.max_short_term_lufs),
            true_peak_dbtp: figure(summary.true_peak_dbtp),
            sample_peak_dbfs: figure(summary.sample_peak_dbfs),
            true_peak_at_s: figure(assessment.true_peak_at_s()),
            peak_to_loudness_lu: figure(summary.peak_to_loudness_lu()),
            channel_peaks: ChannelPeaks::of_each(assessment),
            gaps: Times::of_each(&assessment.gaps),
            ebu_mode: format.options.departures_from_ebu_mode().is_empty(),
            host_span: assessment.host_span.as_ref().map(Times::of),
            origin: assessment.origin.as_ref().map(Origin::of),
            format: assessment.encoding.as_ref().map(FileFormat::of),
            range: assessment.file_range.as_ref().map(Times::of),
            timecode: Timecode::of(assessment),
            dialogue: Dialogue::of(assessment, words),
            leq_m_db: assessment.needs.leq_m.then(|| figure(summary.ungated.leq_m_db)),
            rms: Rms::of(assessment),
            meters: Meters::of(&assessment.meters),
            extras: Extras::of(&assessment.extras),
            labels: labels.map(|[name, value]| (name.as_str(), value.as_str())).collect(),
            sha256: match heading.map_or(&[][..], |heading| &heading.checksums) {
                [] => None,
                [only] => Some(Sha256::OfOne(&only.sha256)),
                several => Some(Sha256::ByName(
                    several.iter().map(|sum| (sum.file_name.as_str(), sum.sha256.as_str())).collect(),
                )),
            },
            warnings: words.messages(assessment.findings.iter()),
            findings: assessment.all_findings().iter().map(|finding| Finding::of(finding, words)).collect(),
            verdict: assessment.verdict().map(|verdict| Verdict::of(verdict, words)),
            verdicts: assessment.verdicts.iter().map(|verdict| Verdict::of(verdict, words)).collect(),
            normalize: heading.and_then(|heading| Some(Normalize::of(heading.correction.as_ref()?, words))),
            regions: assessment.regions.iter().map(|region| Region::of(region, words)).collect(),
        }
    }
}

#[derive(Serialize)]
struct ChannelPeaks {
    channel: &'static str,
    true_peak_dbtp: Figure,
    sample_peak_dbfs: Figure,
}

impl ChannelPeaks {
    fn of_each(assessment: &Assessment) -> Option<Vec<Self>> {
        let channels = assessment.format.layout.channels().iter().zip(assessment.channel_peaks.as_ref()?);
        let each = channels.map(|(channel, peaks)| Self {
            channel: channel.label(),
            true_peak_dbtp: figure(peaks.true_peak_dbtp),
            sample_peak_dbfs: figure(peaks.sample_peak_dbfs),
        });
        Some(each.collect())
    }
}

#[derive(Serialize)]
struct Origin<'a> {
    decoder: &'a str,
    source_tracks: &'a [usize],
    source_channels: &'a [usize],
}

impl<'a> Origin<'a> {
    fn of(origin: &'a loudline_media::Origin) -> Self {
        Self {
            decoder: origin.decoder.as_deref().unwrap_or("loudline"),
            source_tracks: &origin.tracks,
            source_channels: &origin.channels,
        }
    }
}

#[derive(Serialize)]
struct FileFormat<'a> {
    container: &'a str,
    codec: &'a str,
    lossless: bool,
    bit_depth: Option<u32>,
    bit_rate_kbps: Option<u64>,
    constant_bit_rate: Option<bool>,
}

impl<'a> FileFormat<'a> {
    fn of(encoding: &'a Encoding) -> Self {
        Self {
            container: &encoding.container,
            codec: &encoding.codec,
            lossless: encoding.is_lossless,
            bit_depth: encoding.bit_depth,
            bit_rate_kbps: encoding.bit_rate_kbps.map(|kbps| kbps as u64),
            constant_bit_rate: encoding.has_constant_bit_rate,
        }
    }
}

#[derive(Serialize)]
struct Timecode {
    rate: String,
    start: String,
}

impl Timecode {
    fn of(assessment: &Assessment) -> Option<Self> {
        let timecode = assessment.timebase.timecode?;
        Some(Self { rate: timecode.rate.to_string(), start: timecode.label(0.0) })
    }
}

#[derive(Serialize)]
struct Dialogue<'a> {
    dialogue_lufs: Figure,
    dialogue_percent: Figure,
    dialogue_span_lufs: Option<Bounds>,
    dialogue_span_percent: Bounds,
    dialogue_range_lu: Figure,
    loudness_to_dialogue_lu: Figure,
    dialogue_complete: bool,
    dialogue_stem: Option<&'a str>,
    dialogue_masked: Option<Vec<Times>>,
    dialogue_note: Option<String>,
}

impl<'a> Dialogue<'a> {
    fn of(assessment: &'a Assessment, words: Words) -> Option<Self> {
        let dialogue = assessment.summary.dialogue.as_ref()?;
        Some(Self {
            dialogue_lufs: figure(dialogue.lufs),
            dialogue_percent: figure(dialogue.percent),
            dialogue_span_lufs: dialogue.span_lufs.map(Bounds::of),
            dialogue_span_percent: Bounds::of(dialogue.span_percent),
            dialogue_range_lu: figure(dialogue.range_lu),
            loudness_to_dialogue_lu: figure(assessment.summary.loudness_to_dialogue_lu()),
            dialogue_complete: dialogue.is_complete(),
            dialogue_stem: dialogue.stem.as_deref(),
            dialogue_masked: assessment.masked_dialogue().as_deref().map(Times::of_each),
            dialogue_note: words.dialogue_caveat(assessment),
        })
    }
}

#[derive(Serialize)]
struct Rms {
    rms_dbfs: Figure,
    noise_floor_dbfs: Figure,
    head_room_tone_s: Figure,
    tail_room_tone_s: Figure,
}

impl Rms {
    fn of(assessment: &Assessment) -> Option<Self> {
        let figures = assessment.summary.ungated;
        assessment.needs.rms.then(|| Self {
            rms_dbfs: figure(figures.rms_dbfs),
            noise_floor_dbfs: figure(figures.noise_floor_dbfs),
            head_room_tone_s: figure(figures.head_room_tone_s),
            tail_room_tone_s: figure(figures.tail_room_tone_s),
        })
    }
}
