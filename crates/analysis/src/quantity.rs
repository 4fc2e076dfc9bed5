//! The table of the quantities that a spec can limit. [`Summary::value`](crate::timeline::Summary::value) reads each.

use std::ops::RangeInclusive;

/// A spec may give any loudness in this range.
pub const LEVELS_LUFS: RangeInclusive<f64> = -70.0..=0.0;

pub const CONSTANT: &str = "constant";

/// One row of the table.
pub struct Description {
    /// The name in JSON.
    pub id: &'static str,
    /// The name in a sentence.
    pub label: &'static str,
    /// The name in a list of limits.
    pub short: &'static str,
    pub unit: &'static str,
    /// The unit of a difference between two values.
    pub step: &'static str,
    pub spec_keys: SpecKeys,
    /// A gain moves the value by as many dB.
    pub follows_gain: bool,
    pub need: Need,
}

/// How a spec file limits a quantity.
pub enum SpecKeys {
    /// Only the spec's target bears on it.
    None,
    /// The keys are this name after `min_` or `max_`, with a value in this range.
    Bounds(&'static str, RangeInclusive<f64>),
    /// This key lists the values that are allowed.
    List(&'static str),
    /// This key lists the names that are allowed.
    Names(&'static str),
    /// If this key is true, only the name [`CONSTANT`] is allowed.
    Switch(&'static str),
}

/// What must be measured beyond EBU Mode for a quantity to have a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Nothing,
    Speech,
    LeqM,
    Rms,
    /// Only a file has it.
    File,
}

/// The least and the most that an uncertain value could be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub least: f64,
    pub most: f64,
}

macro_rules! quantities {
    ($($name:ident { $($field:ident: $value:expr,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Quantity {
            $($name),*
        }

        impl Quantity {
            /// A spec's limits are checked and listed in this order.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn description(self) -> Description {
                match self {
                    $(Self::$name => Description { $($field: $value),* }),*
                }
            }
        }
    };
}

impl Quantity {
    pub fn is_a_peak(self) -> bool {
        matches!(self, Self::TruePeak | Self::SamplePeak)
    }

    pub fn is_a_loudness(self) -> bool {
        matches!(self, Self::Integrated | Self::Dialogue | Self::MaxShortTerm | Self::MaxMomentary)
    }
}

quantities! {
    Integrated {
        id: "integrated", label: "integrated loudness", short: "programme", unit: "LUFS", step: "LU",
        spec_keys: SpecKeys::Bounds("programme_lufs", LEVELS_LUFS), follows_gain: true, need: Need::Nothing,
    }
    Dialogue {
        id: "dialogue", label: "dialogue loudness", short: "dialogue", unit: "LUFS", step: "LU",
        spec_keys: SpecKeys::None, follows_gain: true, need: Need::Speech,
    }
    Rms {
        id: "rms", label: "RMS", short: "RMS", unit: "dBFS", step: "dB",
        spec_keys: SpecKeys::Bounds("rms_dbfs", -120.0..=0.0), follows_gain: true, need: Need::Rms,
    }
    LeqM {
        id: "leq_m", label: "Leq(m)", short: "Leq(m)", unit: "dB", step: "dB",
        spec_keys: SpecKeys::Bounds("leq_m_db", 40.0..=130.0), follows_gain: true, need: Need::LeqM,
    }
    TruePeak {
        id: "true_peak", label: "true peak", short: "peak", unit: "dBTP", step: "dB",
        spec_keys: SpecKeys::Bounds("true_peak_dbtp", -70.0..=20.0), follows_gain: true, need: Need::Nothing,
    }
    SamplePeak {
        id: "sample_peak", label: "sample peak", short: "sample peak", unit: "dBFS", step: "dB",
        spec_keys: SpecKeys::Bounds("sample_peak_dbfs", -70.0..=20.0), follows_gain: true, need: Need::Nothing,
    }
    MaxShortTerm {
        id: "max_short_term", label: "short-term loudness", short: "max S", unit: "LUFS", step: "LU",
        spec_keys: SpecKeys::Bounds("short_term_lufs", LEVELS_LUFS), follows_gain: true, need: Need::Nothing,
    }
    MaxMomentary {
        id: "max_momentary", label: "momentary loudness", short: "max M", unit: "LUFS", step: "LU",
        spec_keys: SpecKeys::Bounds("momentary_lufs", LEVELS_LUFS), follows_gain: true, need: Need::Nothing,
    }
    Range {
        id: "loudness_range", label: "loudness range", short: "LRA", unit: "LU", step: "LU",
        spec_keys: SpecKeys::Bounds("loudness_range_lu", 0.0..=70.0), follows_gain: false, need: Need::Nothing,
    }
    LoudnessToDialogue {
        id: "loudness_to_dialogue", label: "loudness to dialogue", short: "LDR", unit: "LU", step: "LU",
        spec_keys: SpecKeys::Bounds("loudness_to_dialogue_lu", -70.0..=70.0), follows_gain: false, need: Need::Speech,
    }
    NoiseFloor {
        id: "noise_floor", label: "noise floor", short: "noise floor", unit: "dBFS", step: "dB",
        spec_keys: SpecKeys::Bounds("noise_floor_dbfs", -120.0..=0.0), follows_gain: true, need: Need::Rms,
    }
    HeadRoomTone {
        id: "head_room_tone", label: "room tone at the start", short: "opening room tone", unit: "s", step: "s",
        spec_keys: SpecKeys::Bounds("head_room_tone_s", 0.0..=600.0), follows_gain: false, need: Need::Rms,
    }
    TailRoomTone {
        id: "tail_room_tone", label: "room tone at the end", short: "closing room tone", unit: "s", step: "s",
        spec_keys: SpecKeys::Bounds("tail_room_tone_s", 0.0..=600.0), follows_gain: false, need: Need::Rms,
    }
    SampleRate {
        id: "sample_rate", label: "sample rate", short: "rate", unit: "Hz", step: "Hz",
        spec_keys: SpecKeys::List("sample_rate_hz"), follows_gain: false, need: Need::Nothing,
    }
    Channels {
        id: "channels", label: "channel count", short: "width", unit: "channels", step: "channels",
        spec_keys: SpecKeys::List("channels"), follows_gain: false, need: Need::Nothing,
    }
    Codec {
        id: "codec", label: "codec", short: "codec", unit: "", step: "",
        spec_keys: SpecKeys::Names("codec"), follows_gain: false, need: Need::File,
    }
    BitDepth {
        id: "bit_depth", label: "bit depth", short: "depth", unit: "bits", step: "bits",
        spec_keys: SpecKeys::List("bit_depth"), follows_gain: false, need: Need::File,
    }
    BitRate {
        id: "bit_rate", label: "bit rate", short: "bit rate", unit: "kb/s", step: "kb/s",
        spec_keys: SpecKeys::Bounds("bit_rate_kbps", 0.0..=100_000.0), follows_gain: false, need: Need::File,
    }
    BitRateMode {
        id: "constant_bit_rate", label: "bit rate", short: "bit rate", unit: "", step: "",
        spec_keys: SpecKeys::Switch("constant_bit_rate"), follows_gain: false, need: Need::File,
    }
    Duration {
        id: "duration", label: "length", short: "length", unit: "s", step: "s",
        spec_keys: SpecKeys::Bounds("duration_s", 0.0..=1e7), follows_gain: false, need: Need::Nothing,
    }
}
