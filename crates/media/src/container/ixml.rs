//! The functions that iXML gives a WAV file's channels, and the rate of its timecode.

use super::xml::{self, Item};
use crate::layout::role::Role;
use loudline_analysis::time::timecode::{FrameRate, FrameRateInternals};
use loudline_engine::meter::Channel;

#[derive(Default)]
struct Entry {
    /// The channel's number, from 1.
    number: Option<usize>,
    function: Option<Role>,
}

/// Reads a role from a track's function. Nuendo writes `Ls-7.1` or `ACN0-FOA`, and field recorders `LEFT` or
/// `Ls-5.1`.
fn role(function: &str) -> Option<Role> {
    let name = function.split('-').next()?.to_ascii_uppercase();
    let is_ambisonic = name.starts_with("ACN") || function.to_ascii_uppercase().ends_with("SOUNDFIELD");
    // The side of a mid-side pair is no surround.
    if is_ambisonic {
        Some(Role::Ambisonic)
    } else {
        Role::from_label(&name).filter(|_| function != "S-MID_SIDE")
    }
}

/// Returns `None` where the iXML says no more than the mask does.
pub fn roles(chunk: &[u8], by_mask: &[Role]) -> Option<Vec<Role>> {
    let mut roles = vec![Role::Unnamed; by_mask.len()];
    let (mut entry, mut entries) = (Entry::default(), 0);
    xml::walk(chunk, |item| match item {
        Item::Text { element: "INTERLEAVE_INDEX", text } => entry.number = text.parse().ok(),
        Item::Text { element: "FUNCTION", text } => entry.function = role(text),
        Item::End { element: "TRACK" } => {
            let Entry { number, function } = std::mem::take(&mut entry);
            let place = number.map_or(Some(entries), |number| number.checked_sub(1));
            if let Some(role) = place.and_then(|place| roles.get_mut(place)) {
                *role = function.unwrap_or(Role::Unnamed);
            }
            entries += 1;
        }
        _ => {}
    });
    let named = |roles: &[Role]| roles.iter().filter(|&&role| role != Role::Unnamed).count();
    let is_a_mix = roles.iter().any(|&role| role == Role::Ambisonic || role.channel() == Some(Channel::Left));
    (is_a_mix && named(&roles) >= named(by_mask).max(2)).then_some(roles)
}

/// Returns the rate of the recorder's timecode, which iXML gives as a fraction such as `30000/1001`.
pub fn frame_rate(chunk: &[u8]) -> Option<FrameRate> {
    let (mut per_second, mut drops_frames) = (None, false);
    xml::walk(chunk, |item| match item {
        Item::Text { element: "TIMECODE_RATE", text } => {
            let (above, below) = text.split_once('/').unwrap_or((text, "1"));
            per_second =
                above.parse::<f64>().ok().zip(below.parse::<f64>().ok()).map(|(above, below)| above / below);
        }
        Item::Text { element: "TIMECODE_FLAG", text } => drops_frames = text == "DF",
        _ => {}
    });
    FrameRate::nearest(per_second?, drops_frames)
}
