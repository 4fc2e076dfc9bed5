//! What became of a request for a corrected copy.

use loudline_analysis::encoding::Method;
use loudline_analysis::findings::{Findings, Remedy};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::time::timecode::Timecode;
use loudline_analysis::time::{FileClock, ShownClock, Stretch, Time};
use loudline_analysis::timeline::Summary;

#[derive(Clone, Debug, PartialEq)]
pub enum Correction {
    /// The report that holds this is the copy's.
    Written(WrittenCopy),
    /// The report is the original's.
    Refused(Refusal),
}

/// Why no copy was written.
#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    InDoubt(Findings),
    /// A limit is broken that no gain changes.
    Beyond(Findings),
    LineUpTone {
        input: String,
        end: Time<ShownClock>,
        timecode: Option<Timecode>,
    },
    /// A stem, or audio outside the range, has no part in the gain and would clip.
    Clips {
        input: String,
        excess_db: f64,
        place: Time<FileClock>,
        timecode: Option<Timecode>,
    },
    Over(Excess),
    /// The original would keep the limit, and the encoder takes its copy over.
    OverOnceEncoded(Excess),
    /// Another track of the album is over.
    OtherTrack,
    /// Another mix of the file has no gain that will do.
    OtherMix,
    NeverLanded {
        attempts: usize,
    },
}

/// At the gain that the level needs, `quantity` is `excess_db` over its `max`.
#[derive(Clone, Debug, PartialEq)]
pub struct Excess {
    pub gain_db: f64,
    pub quantity: Quantity,
    pub max: f64,
    pub excess_db: f64,
    pub allowed_limiting_db: Option<f64>,
    pub places: Vec<Stretch<ShownClock>>,
    pub timecode: Option<Timecode>,
}

impl Excess {
    /// Returns true if it lies at some places, where a limiter could take it off.
    pub fn is_local(&self) -> bool {
        self.quantity.is_a_peak() || matches!(self.quantity, Quantity::MaxShortTerm | Quantity::MaxMomentary)
    }
}

impl Refusal {
    pub fn needed_limiting(&self) -> Option<&Excess> {
        let Self::Over(excess) = self else { return None };
        excess.is_local().then_some(excess)
    }

    pub fn remedy(&self) -> Option<Remedy> {
        match self {
            &Self::LineUpTone { end, timecode, .. } => Some(Remedy::StartAt(end, timecode)),
            Self::Over(excess) => (excess.quantity.is_a_peak() && excess.allowed_limiting_db.is_none())
                .then(|| Remedy::AllowLimiting { db: (excess.excess_db + 0.5).ceil() }),
            Self::OverOnceEncoded(_) => Some(Remedy::AllowMoreLimiting),
            Self::InDoubt(_)
            | Self::Beyond(_)
            | Self::Clips { .. }
            | Self::OtherTrack
            | Self::OtherMix
            | Self::NeverLanded { .. } => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct WrittenCopy {
    pub original: String,
    pub files: Vec<String>,
    pub stem_count: usize,
    pub gain_db: f64,
    pub short_of_target_db: f64,
    /// The original's figures.
    pub before: Box<Summary>,
    pub limiting: Option<Limiting>,
    /// It is the original, byte for byte.
    pub is_plain_copy: bool,
    pub is_range_only: bool,
    pub spares_line_up: bool,
    pub method: Method,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Limiting {
    pub most_db: f64,
    /// The share of the programme's time in which the limiter was at work.
    pub percent: f64,
    pub places: Vec<Stretch<ShownClock>>,
    pub timecode: Option<Timecode>,
}
