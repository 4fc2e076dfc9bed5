//! What a spec can limit.

use crate::timeline::dialogue::Span;
use crate::timeline::{Format, Summary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Integrated,
    Dialogue,
    TruePeak,
    SamplePeak,
    MaxShortTerm,
    MaxMomentary,
    Range,
    LoudnessToDialogue,
    LeqM,
    Rms,
    NoiseFloor,
    HeadRoomTone,
    TailRoomTone,
    SampleRate,
    Channels,
}

pub struct Naming {
    pub id: &'static str,
    pub label: &'static str,
    /// For a list of limits.
    pub short: &'static str,
    pub unit: &'static str,
    /// The unit of a difference.
    pub step: &'static str,
}

impl Quantity {
    #[rustfmt::skip]
    pub fn naming(self) -> Naming {
        let (id, label, short, unit, step) = match self {
            Self::Integrated => ("integrated", "integrated loudness", "programme", "LUFS", "LU"),
            Self::Dialogue => ("dialogue", "dialogue loudness", "dialogue", "LUFS", "LU"),
            Self::TruePeak => ("true_peak", "true peak", "peak", "dBTP", "dB"),
            Self::SamplePeak => ("sample_peak", "sample peak", "sample peak", "dBFS", "dB"),
            Self::MaxShortTerm => ("max_short_term", "short-term loudness", "max S", "LUFS", "LU"),
            Self::MaxMomentary => ("max_momentary", "momentary loudness", "max M", "LUFS", "LU"),
            Self::Range => ("loudness_range", "loudness range", "LRA", "LU", "LU"),
            Self::LoudnessToDialogue => ("loudness_to_dialogue", "loudness to dialogue", "LDR", "LU", "LU"),
            Self::LeqM => ("leq_m", "Leq(m)", "Leq(m)", "dB", "dB"),
            Self::Rms => ("rms", "RMS", "RMS", "dBFS", "dB"),
            Self::NoiseFloor => ("noise_floor", "noise floor", "noise floor", "dBFS", "dB"),
            Self::HeadRoomTone => ("head_room_tone", "room tone at the start", "opening room tone", "s", "s"),
            Self::TailRoomTone => ("tail_room_tone", "room tone at the end", "closing room tone", "s", "s"),
            Self::SampleRate => ("sample_rate", "sample rate", "rate", "Hz", "Hz"),
            Self::Channels => ("channels", "channel count", "width", "channels", "channels"),
        };
        Naming { id, label, short, unit, step }
    }

    pub fn value(self, summary: &Summary, format: &Format) -> Option<f64> {
        let dialogue = summary.complete_dialogue();
        match self {
            Self::Integrated => summary.integrated_lufs,
            Self::Dialogue => dialogue?.lufs,
            Self::TruePeak => summary.true_peak_dbtp,
            Self::SamplePeak => summary.sample_peak_dbfs,
            Self::MaxShortTerm => summary.max_short_term_lufs,
            Self::MaxMomentary => summary.max_momentary_lufs,
            Self::Range => summary.range_lu(),
            Self::LoudnessToDialogue => dialogue.and(summary.loudness_to_dialogue_lu()),
            Self::LeqM => summary.ungated.leq_m_db,
            Self::Rms => summary.ungated.rms_dbfs,
            Self::NoiseFloor => summary.ungated.noise_floor_dbfs,
            Self::HeadRoomTone => summary.ungated.head_room_tone_s,
            Self::TailRoomTone => summary.ungated.tail_room_tone_s,
            Self::SampleRate => Some(format.rate_hz.into()),
            Self::Channels => Some(format.layout.channels().len() as f64),
        }
    }

    /// What the doubtful stretches of dialogue allow, if they bear on it.
    pub fn span(self, summary: &Summary) -> Option<Span> {
        let span = summary.complete_dialogue()?.span_lufs?;
        match self {
            Self::Dialogue => Some(span),
            Self::LoudnessToDialogue => {
                summary.integrated_lufs.map(|lufs| Span { least: lufs - span.most, most: lufs - span.least })
            }
            _ => None,
        }
    }

    /// Why a programme that has a loudness has no such value.
    pub fn why_missing(self, summary: &Summary) -> String {
        let words = match (self, &summary.dialogue) {
            (Self::Dialogue | Self::LoudnessToDialogue, None) => "dialogue was not measured",
            (Self::Dialogue | Self::LoudnessToDialogue, Some(found)) => {
                found.shortfall.as_deref().unwrap_or("no dialogue was found")
            }
            (Self::NoiseFloor, _) if summary.ungated.rms_dbfs.is_some() => {
                "there is no 500 ms without digital silence to take a noise floor from"
            }
            (Self::HeadRoomTone | Self::TailRoomTone, _) if summary.ungated.rms_dbfs.is_some() => {
                "nothing stands 10 dB above the noise floor, so room tone cannot be told from the voice"
            }
            (Self::LeqM | Self::Rms | Self::NoiseFloor | Self::HeadRoomTone | Self::TailRoomTone, _) => {
                let label = self.naming().label;
                return format!("{label} was not measured throughout; play it all with this spec chosen");
            }
            _ => "too short for a short-term value, which needs 3 s",
        };
        words.to_owned()
    }

    /// Whether a gain moves it by as many dB.
    pub fn follows_gain(self) -> bool {
        use Quantity::*;
        !matches!(self, Range | LoudnessToDialogue | HeadRoomTone | TailRoomTone | SampleRate | Channels)
    }
}
