//! ffmpeg's names for layouts.

use crate::layout::role::Role;

const NAMED: [(&str, &str); 41] = [
    ("mono", "FC"),
    ("stereo", "FL+FR"),
    ("downmix", "DL+DR"),
    ("2.1", "FL+FR+LFE"),
    ("3.0", "FL+FR+FC"),
    ("3.0(back)", "FL+FR+BC"),
    ("3.1", "FL+FR+FC+LFE"),
    ("3.1.2", "FL+FR+FC+LFE+TFL+TFR"),
    ("4.0", "FL+FR+FC+BC"),
    ("4.1", "FL+FR+FC+LFE+BC"),
    ("quad", "FL+FR+BL+BR"),
    ("quad(side)", "FL+FR+SL+SR"),
    ("5.0", "FL+FR+FC+BL+BR"),
    ("5.0(side)", "FL+FR+FC+SL+SR"),
    ("5.1", "FL+FR+FC+LFE+BL+BR"),
    ("5.1(side)", "FL+FR+FC+LFE+SL+SR"),
    ("5.1.2", "FL+FR+FC+LFE+SL+SR+TFL+TFR"),
    ("5.1.2(back)", "FL+FR+FC+LFE+BL+BR+TFL+TFR"),
    ("5.1.4", "FL+FR+FC+LFE+SL+SR+TFL+TFR+TBL+TBR"),
    ("6.0", "FL+FR+FC+BC+SL+SR"),
    ("6.0(front)", "FL+FR+FLC+FRC+SL+SR"),
    ("hexagonal", "FL+FR+FC+BL+BR+BC"),
    ("6.1", "FL+FR+FC+LFE+BC+SL+SR"),
    ("6.1(back)", "FL+FR+FC+LFE+BL+BR+BC"),
    ("6.1(front)", "FL+FR+LFE+FLC+FRC+SL+SR"),
    ("7.0", "FL+FR+FC+BL+BR+SL+SR"),
    ("7.0(front)", "FL+FR+FC+FLC+FRC+SL+SR"),
    ("7.1", "FL+FR+FC+LFE+BL+BR+SL+SR"),
    ("7.1(wide)", "FL+FR+FC+LFE+BL+BR+FLC+FRC"),
    ("7.1(wide-side)", "FL+FR+FC+LFE+FLC+FRC+SL+SR"),
    ("7.1(top)", "FL+FR+FC+LFE+BL+BR+TFL+TFR"),
    ("7.1.2", "FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR"),
    ("7.1.4", "FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR+TBL+TBR"),
    ("7.2.3", "FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR+TBC+LFE2"),
    ("9.1.4", "FL+FR+FC+LFE+BL+BR+FLC+FRC+SL+SR+TFL+TFR+TBL+TBR"),
    ("9.1.6", "FL+FR+FC+LFE+BL+BR+FLC+FRC+SL+SR+TFL+TFR+TBL+TBR+TSL+TSR"),
    ("binaural", "FL+FR"),
    ("hexadecagonal", "FL+FR+FC+BL+BR+BC+SL+SR+TFL+TFC+TFR+TBL+TBC+TBR+WL+WR"),
    ("22.2", "WL+WR+FC+LFE+BL+BR+FL+FR+BC+SL+SR+TC+TFL+TFC+TFR+TBL+TBC+TBR+LFE2+TSL+TSR+BFC+BFL+BFR"),
    ("octagonal", "FL+FR+FC+BL+BR+BC+SL+SR"),
    ("cube", "FL+FR+BL+BR+TFL+TFR+TBL+TBR"),
];

/// Returns the names of the layouts that have this many channels, with the usual one first.
pub fn with_channels(channels: usize) -> impl Iterator<Item = &'static str> {
    let usual = ["mono", "stereo", "3.0", "quad", "5.0", "5.1", "6.1", "7.1"].get(channels - 1).copied();
    let all = NAMED.into_iter().filter(move |(_, list)| list.split('+').count() == channels);
    usual.into_iter().chain(all.map(|(name, _)| name).filter(move |&name| Some(name) != usual))
}

/// Reads roles from a layout's name, or from a list such as `3 channels (FL+FR+TC)`.
pub fn roles(layout: &str, channels: usize) -> Vec<Role> {
    if layout.starts_with("ambisonic") {
        return vec![Role::Ambisonic; channels];
    }
    let named = NAMED.iter().find(|(name, _)| *name == layout).map(|&(_, list)| list);
    let listed = layout.split_once(" (").map_or(layout, |(_, list)| list.trim_end_matches(')'));
    if matches!(layout, "" | "unknown") || layout.ends_with(" channels") {
        return Vec::new();
    }
    let role = |label: &str| match label {
        "UNK" | "UNSD" | "NONE" => Role::Unnamed,
        _ => Role::from_label(label).unwrap_or(Role::Unknown),
    };
    let roles: Vec<Role> = named.unwrap_or(listed).split('+').map(role).collect();
    if roles.len() == channels { roles } else { vec![Role::Unknown; channels] }
}
