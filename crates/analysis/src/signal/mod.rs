//! The detectors, which write [evidence](crate::evidence), and the findings that follow from it.
//!
//! The detectors run on the plugin's audio thread, so nothing in them allocates after `new`.

mod channel_faults;
mod channel_levels;
mod clipped_places;
mod clipping;
mod detectors;
mod dropouts;
mod ends;
mod events;
mod holes;
mod hum;
mod inspected;
pub mod levels;
mod marks;
mod offsets;
mod order;
mod pairs;
mod polarity;
mod profiler;
mod provenance;
mod side;
mod slice_buffer;
mod thresholds;

pub use channel_faults::SHORTEST_PROGRAMME_S;
pub use detectors::Detectors;
pub use inspected::{Inspected, InspectedFile};
pub use provenance::Provenance;
pub use thresholds::Thresholds;

use crate::evidence::Evidence;
use crate::findings::{Detail, Finding, FindingKind};
use crate::time::Stretch;
use channel_levels::ChannelLevels;
use loudline_engine::meter::{Channel, Layout};

/// Returns the channels that have a kind of fault at one of its places. It is `None` for a kind that is of whole
/// channels.
pub fn channels_at(
    kind: FindingKind,
    place: Stretch,
    evidence: &Evidence,
    layout: &Layout,
) -> Option<Vec<Channel>> {
    let slices = place.covering_slices();
    // A hole is noted in the slice where it ends, which can be the next.
    Some(events::Events::of(kind, evidence, layout, slices.start..slices.end + 1, |_| true)?.channels)
}

/// Returns the faults that the evidence shows.
pub fn findings(programme: &Inspected) -> Vec<Finding> {
    let Inspected { measurement, timebase, .. } = *programme;
    let levels = ChannelLevels::of(programme);
    let mut findings = Vec::from_iter(order::finding(programme, &levels));
    // With the channels in another order, what their names suggest would only be more of the same fault.
    if findings.iter().all(|finding| finding.detail.kind() != FindingKind::ChannelOrder) {
        findings.extend(channel_faults::silent_channels(programme, &levels));
        findings.extend(polarity::findings(programme, &levels));
        findings.extend(channel_faults::imbalance(programme, &levels));
    }
    findings.extend(dropouts::finding(programme));
    findings.extend(clipped_places::finding(programme));
    findings.extend(offsets::finding(programme, &levels));
    findings.extend(hum::finding(programme));
    findings.extend(channel_faults::dual_mono(programme, &levels));
    let Some(file) = programme.file else { return findings };
    let tone = measurement.timeline.line_up();
    findings.extend(
        tone.map(|tone| Detail::LineUpTone { level_dbfs: tone.level_dbfs }.at(&[tone.place], timebase)),
    );
    findings.extend(ends::silence(programme, tone.map_or(0, |tone| tone.place.covering_slices().end + 2)));
    findings.extend(
        programme
            .integrated_lufs
            .filter(|_| file.has_own_end)
            .and_then(|lufs| ends::cut_off(programme, lufs)),
    );
    findings
}
