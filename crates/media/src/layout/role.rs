//! What a file says that a channel is for.

use loudline_engine::meter::Channel::{self, *};
use loudline_engine::meter::Layout;
use loudline_engine::meter::internals::ChannelInternals;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Speaker(Channel),
    /// Lt or Rt: a mix of its own, even beside the surround mix that it was made from.
    Downmix(Channel),
    Ambisonic,
    /// An ADM object, which only a renderer can place.
    Object,
    /// The file names the channel, but not as anything that we know. No weight may be guessed for it.
    Unknown,
    Unnamed,
}

/// Other programs' names for loudspeakers, in lower case and without spaces, after our own label.
const ALIASES: [(Channel, &str); 22] = [
    (Left, "left fl lf frontleft leftfront"),
    (Right, "right fr rf frontright rightfront"),
    (Centre, "centre center fc frontcentre frontcenter"),
    (Lfe, "sw sub lfe1 lfe2 lfe3 lfel lfer lowfrequency"),
    (LeftSurround, "leftsurround surroundleft"),
    (RightSurround, "rightsurround surroundright"),
    (LeftSide, "sl ssl sdl sideleft leftside leftsidesurround"),
    (RightSide, "sr ssr sdr sideright rightside rightsidesurround"),
    (LeftRear, "lsr bl lb lbs backleft rearleft leftrear leftrearsurround"),
    (RightRear, "rsr br rb rbs backright rearright rightrear rightrearsurround"),
    (BackCentre, "s bc surround"),
    (LeftOfCentre, "flc"),
    (RightOfCentre, "frc"),
    (LeftWide, "wl"),
    (RightWide, "wr"),
    (TopFrontLeft, "tfl"),
    (TopFrontRight, "tfr"),
    (TopMiddleLeft, "lts tsl tml"),
    (TopMiddleRight, "rts tsr tmr"),
    (TopRearLeft, "tbl trl ltb"),
    (TopRearRight, "tbr trr rtb"),
    (Other, "tc tfc tbc trc bfl bfr bfc"),
];

impl Role {
    /// Reads a role from a name that a person or a DAW gave the channel, such as `Ls` or `Left Surround`.
    pub fn from_label(label: &str) -> Option<Self> {
        let label = label.to_ascii_lowercase().replace([' ', '_'], "");
        match label.as_str() {
            "lt" | "lo" | "dl" | "lefttotal" => return Some(Self::Downmix(Left)),
            "rt" | "ro" | "dr" | "righttotal" => return Some(Self::Downmix(Right)),
            _ => {}
        }
        let own = Channel::from_label(&label).filter(|channel| !matches!(channel, Mono | DualMono | Other));
        let alias = ALIASES.iter().find(|(_, names)| names.split(' ').any(|name| name == label));
        own.or(alias.map(|&(channel, _)| channel)).map(Self::Speaker)
    }

    /// Returns the roles of one of the layouts that [`Layout`] parses.
    pub fn all_of(layout: &str) -> Vec<Self> {
        let Ok(layout) = layout.parse::<Layout>() else { return Vec::new() };
        let role = |&channel: &Channel| if channel == Mono { Self::Unnamed } else { Self::Speaker(channel) };
        layout.channels().iter().map(role).collect()
    }

    pub fn channel(self) -> Option<Channel> {
        match self {
            Self::Speaker(channel) | Self::Downmix(channel) => Some(channel),
            _ => None,
        }
    }

    pub fn is_surround(self) -> bool {
        matches!(
            self.channel(),
            Some(LeftSurround | RightSurround | LeftSide | RightSide | LeftRear | RightRear | BackCentre)
        )
    }
}

/// Files disagree on the names of surrounds, and the weight depends on the name. One pair is the pair
/// of 5.1, whatever it is called; a plain pair beside another is whichever that one is not.
pub fn with_surrounds_settled(speakers: &[Channel]) -> Vec<Channel> {
    let has = |wanted: &[Channel]| speakers.iter().any(|speaker| wanted.contains(speaker));
    let plain = has(&[LeftSurround, RightSurround]);
    let sides = has(&[LeftSide, RightSide]);
    let rears = has(&[LeftRear, RightRear]);
    let back = has(&[BackCentre]);
    let settled = |&speaker: &Channel| match speaker {
        LeftRear if !sides && !plain => LeftSurround,
        RightRear if !sides && !plain => RightSurround,
        LeftSide if !rears && !plain && !back => LeftSurround,
        RightSide if !rears && !plain && !back => RightSurround,
        LeftSurround if sides && !rears => LeftRear,
        RightSurround if sides && !rears => RightRear,
        LeftSurround if rears && !sides => LeftSide,
        RightSurround if rears && !sides => RightSide,
        other => other,
    };
    speakers.iter().map(settled).collect()
}
