//! Verdicts in words, the same in the editor, the command and the reports.

use super::text::{self, level, signed, tenths};
use super::{Check, Outcome, Quantity, Verdict};
use crate::timeline::Stretch;

impl Outcome {
    /// The name in JSON.
    pub fn id(self) -> &'static str {
        match self {
            Self::Fail => "fail",
            Self::NotAssessed => "not_assessed",
            Self::Normalised => "normalised",
            Self::Pass => "pass",
        }
    }

    /// A sign and a word, so that colour is never the only cue.
    pub fn badge(self) -> [&'static str; 2] {
        match self {
            Self::Fail => ["✕", "Fail"],
            Self::NotAssessed => ["?", "Not assessed"],
            Self::Normalised => ["↕", "Normalised"],
            Self::Pass => ["✓", "Pass"],
        }
    }
}

pub struct Naming {
    pub id: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    /// The unit of a difference.
    pub step: &'static str,
}

impl Quantity {
    pub fn naming(self) -> Naming {
        let (id, label, unit, step) = match self {
            Self::Integrated => ("integrated", "integrated loudness", "LUFS", "LU"),
            Self::Dialogue => ("dialogue", "dialogue loudness", "LUFS", "LU"),
            Self::TruePeak => ("true_peak", "true peak", "dBTP", "dB"),
            Self::MaxShortTerm => ("max_short_term", "short-term loudness", "LUFS", "LU"),
            Self::MaxMomentary => ("max_momentary", "momentary loudness", "LUFS", "LU"),
            Self::Range => ("loudness_range", "loudness range", "LU", "LU"),
        };
        Naming { id, label, unit, step }
    }
}

impl Check {
    pub fn limit_text(&self) -> String {
        let unit = self.quantity.naming().unit;
        match self.min {
            Some(min) => format!("{} ± {:.1} {unit}", level((min + self.max) / 2.0), (self.max - min) / 2.0),
            None => format!("≤ {} {unit}", level(self.max)),
        }
    }

    /// What is wrong, if anything.
    pub fn fault(&self) -> Option<String> {
        let excess = -self.margin().filter(|&margin| margin < 0.0)?;
        let Naming { label, unit, step, .. } = self.quantity.naming();
        let (side, limit) = match self.min {
            Some(min) if tenths(self.value?) < min => ("under", min),
            _ => ("over", self.max),
        };
        let places = if self.broken.is_empty() {
            String::new()
        } else {
            format!(" at {}", text::stretches(&self.broken, 2))
        };
        Some(format!("{label} is {excess:.1} {step} {side} the {} {unit} limit{places}", level(limit)))
    }
}

impl Verdict {
    /// The verdict in one sentence. Play from the very start is what a reader assumes.
    pub fn sentence(&self) -> String {
        self.sentence_over(self.host_span.filter(|span| span.start_s.abs() >= 0.1))
    }

    pub fn sentence_over(&self, span: Option<Stretch>) -> String {
        let title = &self.spec.title;
        let span = span.map_or(String::new(), |span| format!(" ({} as played)", text::stretches(&[span], 1)));
        let faults: Vec<_> = self.checks.iter().filter_map(Check::fault).collect();
        match self.outcome {
            Outcome::Pass => format!("Passes {title}{span}"),
            Outcome::Fail => format!("Fails {title}{span}: {}", faults.join("; ")),
            Outcome::NotAssessed => format!("Not assessed for {title}: {}", self.obstacles.join("; ")),
            Outcome::Normalised => {
                let change = match self.playback_gain_db.map(tenths) {
                    Some(gain) if gain > 0.0 => format!("turn it up by {gain:.1} dB"),
                    Some(gain) if gain < 0.0 => format!("turn it down by {:.1} dB", -gain),
                    _ => "play it as it is".to_owned(),
                };
                let warnings: String =
                    faults.iter().map(|fault| format!("; {}", fault.replace(" limit", " advice"))).collect();
                format!("{title} should {change}{span}{warnings}")
            }
        }
    }

    /// What to change, if a change of level has a bearing on the verdict.
    pub fn advice(&self) -> Option<String> {
        if self.spec.normalisation.is_some() {
            return None;
        }
        let peak = self.check(Quantity::TruePeak);
        let on_target =
            self.checks.iter().any(|check| check.min.is_some() && check.outcome() == Outcome::Pass);
        if on_target || self.gain_db.is_none_or(|gain| tenths(gain) == 0.0) {
            let peak = peak.filter(|peak| peak.outcome() == Outcome::Fail)?;
            return Some(format!(
                "Limit the peaks by {:.1} dB, to {} dBTP.",
                -peak.margin()?,
                level(peak.max)
            ));
        }
        let gain = format!("A gain of {} dB reaches {} LUFS", signed(self.gain_db), level(self.target_lufs));
        Some(match peak.zip(self.peak_after_gain_dbtp).filter(|_| self.gain_breaks_peak_limit()) {
            Some((peak, after)) => format!(
                "{gain}, but the true peak would be {} dBTP, {:.1} dB over the limit: it needs limiting too.",
                signed(after),
                tenths(after) - peak.max
            ),
            None => format!("{gain}."),
        })
    }
}
