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
        is_outside_the_range: bool,
        excess_db: f64,
        place: Time<FileClock>,
        timecode: Option<Timecode>,
    },
    Over(Excess),
    /// Another track of the album is over.
    OtherTrack,
    /// Another mix of the file has no gain that will do.
    OtherMix,
    /// The last copy that was tried had these breaches, and nothing was left to try.
    OutOfReach {
        breaches: Findings,
        limited_db: f64,
        was_encoded: bool,
    },
}

/// At the gain that the level needs, `quantity` is `excess_db` over its `max`.
#[derive(Clone, Debug, PartialEq)]
pub struct Excess {
    pub gain_db: f64,
    pub quantity: Quantity,
    pub max: f64,
    pub excess_db: f64,
    /// The original would keep the limit, and the encoder takes its copy over.
    pub is_after_encoding: bool,
    /// A trial copy kept every limit with so much limiting.
    pub needed_limiting_db: Option<f64>,
    pub allowed_limiting_db: Option<f64>,
    pub places: Vec<Stretch<ShownClock>>,
    pub timecode: Option<Timecode>,
}

impl Excess {
    /// Returns how much must come off where it lies.
    pub fn limiting_db(&self) -> f64 {
        self.needed_limiting_db.unwrap_or(self.excess_db)
    }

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
            Self::Over(Excess { needed_limiting_db: Some(db), .. }) => {
                Some(Remedy::AllowLimiting { db: db.ceil() })
            }
            Self::Over(Excess { quantity: Quantity::NoiseFloor, .. }) => Some(Remedy::LowerNoise),
            Self::Over(_) | Self::OutOfReach { was_encoded: false, .. } => Some(Remedy::EvenOutTheMix),
            Self::OutOfReach { was_encoded: true, .. } => Some(Remedy::SpareTheEncoder),
            Self::Clips { is_outside_the_range: true, .. } => Some(Remedy::ChangeRangeOnly),
            Self::Clips { .. } => Some(Remedy::EvenOutTheMix),
            Self::InDoubt(_) | Self::Beyond(_) | Self::OtherTrack | Self::OtherMix => None,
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
    pub is_of_a_lossy_original: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Limiting {
    pub most_db: f64,
    /// The share of the programme's time in which the limiter was at work.
    pub percent: f64,
    pub places: Vec<Stretch<ShownClock>>,
    pub timecode: Option<Timecode>,
}
