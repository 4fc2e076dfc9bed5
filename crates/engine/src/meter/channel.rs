/// A loudspeaker position, which decides a channel's weight in the loudness sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Channel {
    /// The one channel of a mono programme.
    Mono,
    /// One channel that will play from both loudspeakers of a pair, so counts twice.
    DualMono,
    /// Front left.
    Left,
    /// Front right.
    Right,
    /// Front centre.
    Centre,
    /// Low-frequency effects.
    Lfe,
    /// The left surround of quad and 5.1.
    LeftSurround,
    /// The right surround of quad and 5.1.
    RightSurround,
    /// The left side surround of 7.1.
    LeftSide,
    /// The right side surround of 7.1.
    RightSide,
    /// The left rear surround of 7.1.
    LeftRear,
    /// The right rear surround of 7.1.
    RightRear,
    /// Centre surround.
    BackCentre,
    /// Between left and centre.
    LeftOfCentre,
    /// Between right and centre.
    RightOfCentre,
    /// Left, at 60 degrees.
    LeftWide,
    /// Right, at 60 degrees.
    RightWide,
    /// Height, front left.
    TopFrontLeft,
    /// Height, front right.
    TopFrontRight,
    /// Height, middle left.
    TopMiddleLeft,
    /// Height, middle right.
    TopMiddleRight,
    /// Height, rear left.
    TopRearLeft,
    /// Height, rear right.
    TopRearRight,
    /// Any other position, or an unknown one. Its weight is 1.
    Other,
}

/// The labels are in the order of the variants.
const LABELS: [(Channel, &str); 24] = [
    (Channel::Mono, "M"),
    (Channel::DualMono, "M×2"),
    (Channel::Left, "L"),
    (Channel::Right, "R"),
    (Channel::Centre, "C"),
    (Channel::Lfe, "LFE"),
    (Channel::LeftSurround, "Ls"),
    (Channel::RightSurround, "Rs"),
    (Channel::LeftSide, "Lss"),
    (Channel::RightSide, "Rss"),
    (Channel::LeftRear, "Lrs"),
    (Channel::RightRear, "Rrs"),
    (Channel::BackCentre, "Cs"),
    (Channel::LeftOfCentre, "Lc"),
    (Channel::RightOfCentre, "Rc"),
    (Channel::LeftWide, "Lw"),
    (Channel::RightWide, "Rw"),
    (Channel::TopFrontLeft, "Ltf"),
    (Channel::TopFrontRight, "Rtf"),
    (Channel::TopMiddleLeft, "Ltm"),
    (Channel::TopMiddleRight, "Rtm"),
    (Channel::TopRearLeft, "Ltr"),
    (Channel::TopRearRight, "Rtr"),
    (Channel::Other, "X"),
];

impl Channel {
    /// Returns the usual abbreviation, such as `L` or `LFE`.
    pub fn label(self) -> &'static str {
        LABELS[self as usize].1
    }

    /// Returns the factor on this channel's mean square (BS.1770 Annex 3): 1.41 from 60 to 120 degrees of azimuth
    /// below 30 of elevation, nothing for the LFE, and 1 elsewhere.
    pub fn weight(self) -> f64 {
        match self {
            Self::Lfe => 0.0,
            Self::DualMono => 2.0,
            Self::LeftSurround
            | Self::RightSurround
            | Self::LeftSide
            | Self::RightSide
            | Self::LeftWide
            | Self::RightWide => 1.41,
            _ => 1.0,
        }
    }
}

/// The inner crates and the root share these methods of [`Channel`]. They are no part of the public API.
pub trait ChannelInternals: Sized {
    fn from_label(label: &str) -> Option<Self>;
}

#[doc(hidden)]
impl ChannelInternals for Channel {
    fn from_label(label: &str) -> Option<Self> {
        LABELS.iter().find(|(_, known)| known.eq_ignore_ascii_case(label)).map(|&(channel, _)| channel)
    }
}
