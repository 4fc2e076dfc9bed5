//! The findings about the channels that were not measured.

use super::plan::Plan;
use crate::layout::role::Role;
use crate::track::Track;
use loudline_analysis::findings::{Alternative, Detail, Findings, TrackOutline, Unrendered};

pub fn outlines(tracks: &[Track]) -> Vec<TrackOutline> {
    let outline = |track: &Track| TrackOutline {
        channel_count: track.reader.is_ok().then(|| track.format.channels()),
        title: track.title.clone(),
    };
    tracks.iter().map(outline).collect()
}

/// Reports the channels that were not measured. `sounding` holds those that had sound.
pub fn report_unmeasured(plan: &Plan, sounding: &[usize], tracks: &[TrackOutline], findings: &mut Findings) {
    let measured = plan.measured.clone();
    if sounding.is_empty() {
        if !plan.spare_mixes.is_empty() {
            findings.add(Detail::SpareChannels { measured });
        }
        return;
    }
    let with_role = |wanted: &dyn Fn(Role) -> bool| -> Vec<usize> {
        sounding.iter().copied().filter(|&channel| wanted(plan.slots[channel].role)).collect()
    };
    for (role, sound) in [(Role::Object, Unrendered::Objects), (Role::Ambisonic, Unrendered::Ambisonics)] {
        let spare_channels = with_role(&|own| own == role);
        if !spare_channels.is_empty() {
            findings.add(Detail::NeedsRender { sound, spare_channels });
        }
    }
    let sounding = with_role(&|role| !matches!(role, Role::Object | Role::Ambisonic));
    let Some(first) = sounding.first() else { return };
    let measured_tracks = plan.measured_tracks();
    let alternative = if sounding.iter().all(|&channel| measured_tracks.contains(&plan.slots[channel].track))
    {
        let other_mix = plan.spare_mixes.iter().find(|mix| mix.contains(first)).cloned().unwrap_or_default();
        Alternative::Mix(other_mix.collect())
    } else {
        Alternative::Tracks(tracks.to_vec())
    };
    findings.add(Detail::UnmeasuredSound { measured, sounding, alternative });
}
