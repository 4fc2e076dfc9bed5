//! What to say of the channels that were not measured.

use super::choice::ChannelList;
use super::plan::Plan;
use super::weights::RENDER_ADVICE;
use crate::role::Role;
use crate::track::Track;
use loudline_analysis::account::Account;
use loudline_analysis::account::Doubt;

/// Each track in a few words, such as `2: stereo, "Commentary"`.
pub fn describe(tracks: &[Track]) -> Vec<String> {
    let one = |(index, track): (usize, &Track)| {
        let channels = match track.format.channels() {
            _ if track.reader.is_err() => "not decoded".to_owned(),
            1 => "mono".to_owned(),
            2 => "stereo".to_owned(),
            count => format!("{count} channels"),
        };
        let title = track.title.as_ref().map_or(String::new(), |title| format!(", \"{title}\""));
        format!("{}: {channels}{title}", index + 1)
    };
    tracks.iter().enumerate().map(one).collect()
}

/// `sounding` are the spare channels that had sound, and `tracks` is from [`describe`].
pub fn account_for(plan: &Plan, sounding: &[usize], tracks: &[String], account: &mut Account) {
    let measured = ChannelList(plan.measured.clone()).in_words();
    if sounding.is_empty() {
        if !plan.spare_mixes.is_empty() {
            account.note(format!("measured {measured}; the rest of the channels are silent"));
        }
        return;
    }
    let with_role = |wanted: fn(Role) -> bool| {
        ChannelList(sounding.iter().copied().filter(|&channel| wanted(plan.slots[channel].role)).collect())
    };
    let unplaceable = [
        (with_role(|role| role == Role::Object), "ADM objects, which need a renderer"),
        (with_role(|role| role == Role::Ambisonic), "ambisonics, which has no loudspeaker weights"),
    ];
    for (channels, what) in unplaceable.iter().filter(|(channels, _)| !channels.0.is_empty()) {
        let sentence = format!("the sound in {} is {what}; {RENDER_ADVICE}", channels.in_words());
        account.doubt(Doubt::Unmeasured, sentence);
    }
    let others = with_role(|role| !matches!(role, Role::Object | Role::Ambisonic));
    let Some(&first) = others.0.first() else { return };
    let left_out = format!(
        "only {measured} of the file went into the figures, and there is sound in {}",
        others.in_words()
    );
    let measured_tracks = plan.measured_tracks();
    let sentence = if others.0.iter().all(|&channel| measured_tracks.contains(&plan.slots[channel].track)) {
        let other_mix = plan.spare_mixes.iter().find(|mix| mix.contains(&first)).cloned().unwrap_or_default();
        format!(
            "{left_out}; choose with --channels {} or --channels {}, or give a --layout for them all",
            ChannelList(plan.measured.clone()),
            ChannelList(other_mix.collect())
        )
    } else {
        format!(
            "{left_out}: it has {} audio tracks ({}); choose with --track N or --track all, or join tracks with, say, --channels 1-2",
            tracks.len(),
            tracks.join("; ")
        )
    };
    account.doubt(Doubt::Unmeasured, sentence);
}
