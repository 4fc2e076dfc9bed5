//! Which flat tops are clipping. A clipper has one ceiling, and flattens much of what reaches it. A top that is flat
//! by chance lies among others as high or higher that are not.

use super::events::Events;
use super::inspected::Inspected;
use crate::evidence::Sign;
use crate::findings::{Detail, Finding, FindingKind};
use std::collections::{BTreeMap, BTreeSet};

/// A slice is judged with those within this many of it.
const NEIGHBOURHOOD_SLICES: i64 = 100;

/// Peaks within this ratio of one another lie at one ceiling.
const SAME_CEILING: f32 = 1.15;

/// This share of the slices that reach a ceiling must be flat there, as if there were so many more that are not.
const LEAST_SHARE: f32 = 0.17;
const DOUBTING_SLICES: f32 = 10.0;

/// Exactly flat tops need no company if they last this long in a slice, or if nothing in the programme is higher.
/// ADPCM makes such tops of its own.
const SURE_FLAT_S: f32 = 0.001;

/// A codec leaves stairs in the pauses, which lie further than this under the peaks around them.
const PAUSE_RATIO: f32 = 100.0;

/// Returns the slices that are clipped.
fn clipped_slices(programme: &Inspected) -> BTreeSet<i64> {
    let (evidence, timeline) = (&programme.measurement.evidence, &programme.measurement.timeline);
    // Each slice that has flat tops of either kind is here, with the length of its exact ones.
    let mut flat_s: BTreeMap<i64, f32> = BTreeMap::new();
    for series in evidence.series().filter(|series| series.sign.own_finding() == Some(FindingKind::Clipping))
    {
        for (index, trace) in evidence.traces(series, programme.range.clone()) {
            *flat_s.entry(index).or_default() +=
                if series.sign == Sign::FlatTops { trace.amount } else { 0.0 };
        }
    }
    let peak_of = |index: i64| timeline.cell(index).peaks.sample_peak;
    let programme_peak = timeline.totals(timeline.extent().unwrap_or_default()).maxima.peaks.sample_peak;
    let is_lossless = programme.file.is_none_or(|file| file.is_lossless);
    let is_ceiling = |index: i64, exact_s: f32| {
        let (peak, near) = (peak_of(index), index - NEIGHBOURHOOD_SLICES..index + NEIGHBOURHOOD_SLICES);
        let peaks = || timeline.cells(near.clone()).map(|(_, cell)| cell.peaks.sample_peak);
        let highest = peaks().fold(0.0, f32::max);
        let at_ceiling = peak / SAME_CEILING..=peak * SAME_CEILING;
        let flat =
            flat_s.range(near.clone()).filter(|(other, _)| at_ceiling.contains(&peak_of(**other))).count();
        let reaching = peaks().filter(|other| other >= at_ceiling.start()).count();
        let is_sure = is_lossless
            && (exact_s >= SURE_FLAT_S || (exact_s > 0.0 && at_ceiling.contains(&programme_peak)));
        highest <= PAUSE_RATIO * peak
            && (is_sure || flat as f32 >= LEAST_SHARE * (reaching as f32 + DOUBTING_SLICES))
    };
    // Once a ceiling is known, all that is flat there is clipped, however lonely.
    let step_of = |index: i64| (peak_of(index).max(f32::MIN_POSITIVE).log(SAME_CEILING)).round() as i32;
    let mut ceilings = BTreeSet::new();
    for (&index, &exact_s) in &flat_s {
        if !ceilings.contains(&step_of(index)) && is_ceiling(index, exact_s) {
            ceilings.insert(step_of(index));
        }
    }
    let is_at_a_ceiling =
        |&index: &i64| ceilings.range(step_of(index) - 1..=step_of(index) + 1).next().is_some();
    flat_s.into_keys().filter(is_at_a_ceiling).collect()
}

pub fn finding(programme: &Inspected) -> Option<Finding> {
    let (evidence, clipped) = (&programme.measurement.evidence, clipped_slices(programme));
    let is_clipped = |index| clipped.contains(&index);
    let events =
        Events::of(FindingKind::Clipping, evidence, programme.layout, programme.range.clone(), is_clipped)?;
    let has_more = evidence.overflowed.iter().any(|sign| sign.own_finding() == Some(FindingKind::Clipping));
    Some(Finding {
        channels: events.channels,
        ..Detail::Clipping { flat_s: events.amount, has_more }.at(&events.places, programme.timebase)
    })
}
