//! Gathers every finding about the audio, before any verdict is made.

use super::{Criteria, Facts, unknown_maximum, unknown_peak};
use crate::delivery::{Needs, Spec, weigh};
use loudline_analysis::findings::{Detail, Effect, Finding, FindingKind, Findings, NoLoudness, OldHistory};
use loudline_analysis::signal::{self, Inspected, InspectedFile};
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::{Format, Measurement, Retired, Slices, Summary};

/// Under a spec that is not for the spoken word, speech that is this uneven gets a note.
const UNEVEN_SPEECH_LU: f64 = 6.0;

/// Returns the findings of whoever fed the engine, and then what the measurement itself shows.
pub fn findings(
    measurement: &Measurement,
    format: &Format,
    summary: &Summary,
    criteria: &Criteria,
    facts: &Facts,
) -> Findings {
    let timebase = &facts.timebase;
    let mut findings = facts.findings.clone();
    if !facts.skipped.is_empty() {
        findings.add(Detail::NotPlayed { was_skipped_by_host: true }.at(&facts.skipped, timebase));
    }
    match summary.short_sound_lufs {
        Some(_) => findings.add(Detail::NoLoudness { cause: NoLoudness::TooShort }.with_effect(Effect::Note)),
        None => findings.extend(why_no_loudness(summary).map(|cause| Detail::NoLoudness { cause })),
    }
    if summary.has_unusable_samples {
        let first = summary.first_unusable.map(Stretch::at);
        findings.add(Detail::UnusableSamples {}.at(first.as_slice(), timebase));
    }
    if !summary.gaps.is_empty() && summary.duration_s > 0.0 {
        findings.add(Detail::NotPlayed { was_skipped_by_host: false }.at(&summary.gaps, timebase));
    }
    findings.extend(unknown_peak::finding(&facts.unknown_peaks, &criteria.specs, summary, timebase));
    if !facts.is_complete {
        findings.extend(unknown_maximum::findings(&measurement.timeline, &criteria.specs, summary, timebase));
    }
    if let Some(retired) = measurement.timeline.retired().filter(|_| !summary.slices.is_empty()) {
        add_dropped_history(retired, criteria.range.as_ref(), &mut findings);
    }
    if let Some(dialogue) = &summary.dialogue {
        findings.extend(dialogue.shortfall.clone());
        findings.extend(dialogue.is_stem_unproven.then_some(Detail::StemUnproven {}));
    }
    if let Some(dialogue) = summary.complete_dialogue() {
        let of_specs = Spec::uneven_speech_lu_of_all(&criteria.specs);
        let effect = if of_specs.is_some() { Effect::Warning } else { Effect::Note };
        let threshold_lu = of_specs.unwrap_or(UNEVEN_SPEECH_LU);
        let uneven =
            dialogue.unevenness(&measurement.timeline, summary.slices.clone(), threshold_lu, timebase);
        findings.extend(uneven.into_iter().map(|finding| finding.with_effect(effect)));
    }
    if Needs::of(&criteria.specs).rms && summary.ungated.has_digital_silence {
        findings.add(Detail::DigitalSilence {});
    }
    for departure in format.options.departures_from_ebu_mode() {
        findings.add(Detail::NotEbuMode { departure });
    }
    if let Some(stored) = facts.stored_loudness {
        findings.extend(stored.disagreements(summary));
    }
    // With no range chosen, this takes in the history that the timeline has dropped, too.
    let range = criteria.range.clone().unwrap_or(i64::MIN..i64::MAX);
    let file = facts.encoding.as_ref().map(|encoding| InspectedFile {
        has_own_end: !facts.goes_on_after_its_end,
        is_lossless: encoding.is_lossless,
    });
    let thresholds = Spec::thresholds_of_all(&criteria.specs);
    findings.extend(signal::findings(&Inspected {
        measurement,
        layout: &format.layout,
        range,
        timebase,
        thresholds,
        integrated_lufs: summary.integrated_lufs,
        file,
    }));
    let hidden =
        facts.of_original.iter().filter(|fault| outlasts_a_gain(fault) && !findings.has(fault.detail.kind()));
    findings.extend(Vec::from_iter(hidden.cloned()));
    without_ignored(findings, &criteria.specs)
}

/// Returns true for a fault that a gain does not mend, though a copy's dither, limiter or encoder may hide it.
fn outlasts_a_gain(finding: &Finding) -> bool {
    use FindingKind::*;
    matches!(
        finding.detail.kind(),
        Clipping
            | Uncorrected
            | SilentChannel
            | Dropout
            | Silence
            | DigitalSilence
            | Polarity
            | DualMono
            | Imbalance
            | ChannelOrder
            | LfeBandwidth
            | CutOff
            | Hum
            | BandLimited
    )
}

/// Takes out the notes and warnings that every spec ignores.
fn without_ignored(findings: Findings, specs: &[Spec]) -> Findings {
    let is_heeded = |finding: &&Finding| {
        specs.is_empty() || specs.iter().any(|spec| weigh(finding, Some(spec), false).is_some())
    };
    findings.iter().filter(is_heeded).cloned().collect()
}

fn why_no_loudness(summary: &Summary) -> Option<NoLoudness> {
    if summary.integrated_lufs.is_some() {
        None
    } else if summary.duration_s == 0.0 {
        Some(NoLoudness::NoAudio)
    } else if summary.duration_s < 0.4 {
        Some(NoLoudness::TooShort)
    } else if summary.sample_peak_dbfs.is_none() {
        Some(NoLoudness::Silent)
    } else {
        Some(NoLoudness::UnderGate)
    }
}

fn add_dropped_history(retired: &Retired, range: Option<&Slices>, findings: &mut Findings) {
    findings.add(Detail::HistoryDropped { result: OldHistory::StillCounts }.with_effect(Effect::Note));
    if retired.had_gaps {
        findings.add(Detail::HistoryDropped { result: OldHistory::HadGaps });
    }
    let is_in_range =
        |place: &Slices| range.is_some_and(|range| Stretch::of(range).meets(Stretch::of(place)));
    if retired.places.iter().any(is_in_range) {
        findings.add(Detail::HistoryDropped { result: OldHistory::HoldsRange });
    } else if retired.was_replayed && range.is_none() {
        findings
            .add(Detail::HistoryDropped { result: OldHistory::WasReplayed }.with_effect(Effect::Unreliable));
    }
}
