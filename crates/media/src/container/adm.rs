//! The Audio Definition Model (ITU-R BS.2076): which channels are a bed's, and which are objects.

use super::xml::{self, Item};
use crate::io::source::Source;
use crate::layout::role::Role;
use loudline_analysis::findings::{Detail, Findings, Unrendered};
use loudline_engine::meter::Channel::{self, *};
use std::collections::HashMap;
use std::io::{BufReader, Read};

const ENTRY_BYTES: usize = 40;

/// The first loudspeaker channels of ITU-R BS.2094, which a file need not define, from AC_00010001 on.
const COMMON_LABELS: [&str; 41] = [
    "M+030",
    "M-030",
    "M+000",
    "LFE",
    "M+110",
    "M-110",
    "M+022",
    "M-022",
    "M+180",
    "M+090",
    "M-090",
    "T+000",
    "U+030",
    "U+000",
    "U-030",
    "U+110",
    "U+180",
    "U-110",
    "U+090",
    "U-090",
    "B+000",
    "B+045",
    "B-045",
    "M+060",
    "M-060",
    "M+135_Diff",
    "M-135_Diff",
    "M+135",
    "M-135",
    "U+135",
    "U-135",
    "LFE1",
    "LFE2",
    "U+045",
    "U-045",
    "M+SC",
    "M-SC",
    "M+045",
    "M-045",
    "UH+180",
    "",
];

/// What the XML says, by the eight digits that a channel's formats share in their ids.
#[derive(Default)]
struct Definitions {
    channel_of_stream: HashMap<String, String>,
    labels: HashMap<String, String>,
    /// A loudspeaker channel, or an object that may hold one, is to be played at another level than it is stored.
    has_gain: bool,
}

fn digits(id: &str) -> Option<String> {
    Some(id.get(3..11)?.to_ascii_lowercase())
}

impl Definitions {
    fn read(axml: impl Read) -> Self {
        let mut found = Self::default();
        let (mut stream, mut channel) = (None, None);
        let (mut is_in_db, mut is_of_objects) = (false, false);
        xml::walk(BufReader::new(axml), |item| match item {
            Item::Attribute { name: "audioStreamFormatID", value } => stream = digits(value),
            Item::Attribute { name: "audioChannelFormatID", value } => {
                channel = digits(value);
                is_of_objects = value.starts_with("AC_0003");
            }
            Item::Attribute { name: "gainUnit", value } => is_in_db = value == "dB",
            Item::Text { element: "gain", text } if !is_of_objects && !text.is_empty() => {
                found.has_gain |= text.parse() != Ok(if is_in_db { 0.0 } else { 1.0 });
            }
            Item::Text { element: "mute", text } => found.has_gain |= matches!(text, "1" | "true"),
            Item::End { element: "gain" } => is_in_db = false,
            Item::End { element: "audioChannelFormat" } => is_of_objects = false,
            Item::Text { element: "audioChannelFormatIDRef", text } => {
                found.channel_of_stream.extend(stream.take().zip(digits(text)));
            }
            Item::Text { element: "speakerLabel", text } => {
                found.labels.extend(channel.take().map(|channel| (channel, text.to_owned())));
            }
            Item::End { element: "audioStreamFormat" } => stream = None,
            _ => {}
        });
        found
    }

    fn role(&self, reference: &str) -> Option<Role> {
        let own = digits(reference)?;
        let channel = self.channel_of_stream.get(&own).unwrap_or(&own);
        let (kind, number) = channel.split_at_checked(4)?;
        let number = usize::from_str_radix(number, 16).ok()?;
        match kind {
            "0001" => {
                let common = || COMMON_LABELS.get(number.checked_sub(1)?).copied();
                Some(
                    speaker(self.labels.get(channel).map(String::as_str).or_else(common)?)
                        .unwrap_or(Role::Unknown),
                )
            }
            "0002" => Some(Role::Unknown),
            "0003" => Some(Role::Object),
            "0004" => Some(Role::Ambisonic),
            "0005" => Some(Role::Downmix(if number % 2 == 1 { Left } else { Right })),
            _ => None,
        }
    }
}

/// Reads a speaker from Dolby's `RC_Lss`, or from the `M+090` of ITU-R BS.2051, with or without its URN.
fn speaker(label: &str) -> Option<Role> {
    let label = label.rsplit(':').next()?;
    if let Some(role) = Role::from_label(label.trim_start_matches("RC_")) {
        return Some(role);
    }
    let (layer, angle) = label.split_at(label.find(['+', '-'])?);
    let side = |left: Channel, right: Channel| if angle.starts_with('+') { left } else { right };
    let degrees: u32 = angle.get(1..4).and_then(|digits| digits.parse().ok()).unwrap_or(22);
    Some(Role::Speaker(match (layer, degrees) {
        ("M", 0) => Centre,
        ("M", 1..30) => side(LeftOfCentre, RightOfCentre),
        ("M", 30) => side(Left, Right),
        ("M", 60..90) => side(LeftWide, RightWide),
        ("M", 90) => side(LeftSide, RightSide),
        ("M", 91..=120) => side(LeftSurround, RightSurround),
        ("M", 121..180) => side(LeftRear, RightRear),
        ("M", 180) => BackCentre,
        ("U", 1..60) => side(TopFrontLeft, TopFrontRight),
        ("U", 60..=90) => side(TopMiddleLeft, TopMiddleRight),
        ("U", 91..180) => side(TopRearLeft, TopRearRight),
        _ => Other,
    }))
}

/// Returns each channel's role, or `None` if no channel is listed. `axml` is a source at the XML, and its length.
pub fn roles(
    chna: &[u8],
    axml: Option<(Source, u64)>,
    channels: usize,
    findings: &mut Findings,
) -> Option<Vec<Role>> {
    let definitions = axml.map(|(xml, bytes)| Definitions::read(Read::take(xml, bytes))).unwrap_or_default();
    if definitions.has_gain {
        findings.add(Detail::NeedsRender { sound: Unrendered::Gains, spare_channels: Vec::new() });
    }
    let mut roles = vec![Role::Unnamed; channels];
    for entry in chna.get(4..)?.as_chunks::<ENTRY_BYTES>().0 {
        let number = usize::from(u16::from_le_bytes([entry[0], entry[1]]));
        let role = definitions.role(&String::from_utf8_lossy(&entry[14..28]));
        // A channel that is ever an object cannot be measured as a loudspeaker.
        if let Some(known) = number.checked_sub(1).and_then(|place| roles.get_mut(place))
            && *known != Role::Object
        {
            *known = role.unwrap_or(*known);
        }
    }
    roles.iter().any(|&role| role != Role::Unnamed).then_some(roles)
}
