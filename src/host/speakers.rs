//! The loudspeakers as VST3 and CLAP name them.

use super::kind::HostKind;
use loudline_engine::meter::Channel::{self, *};
use loudline_engine::meter::Layout;

/// The first 18 bits of a VST3 arrangement, which are also CLAP's first 18 numbers. Both formats
/// have one name for the surrounds of 5.1 and the rears of 7.1.
const COMMON: [Channel; 18] = [
    Left,
    Right,
    Centre,
    Lfe,
    LeftSurround,
    RightSurround,
    LeftOfCentre,
    RightOfCentre,
    BackCentre,
    LeftSide,
    RightSide,
    Other,
    TopFrontLeft,
    Other,
    TopFrontRight,
    TopRearLeft,
    Other,
    TopRearRight,
];

const CLAP_TOP_SIDES: [Channel; 2] = [TopMiddleLeft, TopMiddleRight];

/// The VST3 arrangements that are the lowest bits and nothing else: up to 3.1, and 5.1, 7.1 SDDS and 8.1 Cine.
const STANDARD_LOWEST_BITS: [u64; 7] = [0x1, 0x3, 0x7, 0xf, 0x3f, 0xff, 0x1ff];

/// What a host means by a VST3 arrangement of only the lowest bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LowestBits {
    AreACount,
    AreSpeakers,
}

impl LowestBits {
    /// Ardour and the hosts made from it set the lowest bits for any bus. A host with no name may be one of them.
    pub fn in_host(host: HostKind) -> Self {
        match host {
            HostKind::Ardour | HostKind::Unnamed => Self::AreACount,
            HostKind::Bitwig | HostKind::Other => Self::AreSpeakers,
        }
    }
}

/// Returns `None` where the arrangement says only how many channels there are.
pub fn from_vst3(arrangement: u64, lowest_bits: LowestBits) -> Option<Layout> {
    let are_speakers = lowest_bits == LowestBits::AreSpeakers && STANDARD_LOWEST_BITS.contains(&arrangement);
    if arrangement.trailing_ones() == arrangement.count_ones() && !are_speakers {
        return None;
    }
    let speaker = |bit: usize| match bit {
        0..18 => COMMON[bit],
        18 => Lfe,
        24 => TopMiddleLeft,
        25 => TopMiddleRight,
        26 => LeftRear,
        27 => RightRear,
        59 => LeftWide,
        60 => RightWide,
        // The other bits are the bottom layer and the components of Ambisonics.
        _ => Other,
    };
    layout((0..64).filter(|bit| arrangement >> bit & 1 == 1).map(speaker).collect())
}

/// Returns `None` if a number is unknown.
pub fn from_clap(map: &[u8]) -> Option<Layout> {
    let speaker = |&number: &u8| COMMON.iter().chain(&CLAP_TOP_SIDES).nth(number.into()).copied();
    layout(map.iter().map(speaker).collect::<Option<_>>()?)
}

/// Returns `None` if CLAP has no number for one of the channels.
pub fn to_clap(layout: &Layout) -> Option<Vec<u8>> {
    let number = |&channel: &Channel| {
        let named = match channel {
            LeftRear => LeftSurround,
            RightRear => RightSurround,
            Mono => Centre,
            Other => return None,
            channel => channel,
        };
        Some(COMMON.iter().chain(&CLAP_TOP_SIDES).position(|&known| known == named)? as u8)
    };
    layout.channels().iter().map(number).collect()
}

fn layout(mut channels: Vec<Channel>) -> Option<Layout> {
    if channels.len() == 1 && channels[0].weight() == 1.0 {
        return Some(Layout::MONO);
    }
    let has_sides = channels.contains(&LeftSide) || channels.contains(&RightSide);
    for channel in &mut channels {
        match *channel {
            LeftSurround if has_sides => *channel = LeftRear,
            RightSurround if has_sides => *channel = RightRear,
            _ => {}
        }
    }
    Layout::new(&channels).ok()
}
