//! A spec's limits in words.

use crate::delivery::{Fallback, Force, Limit, Normalisation, Spec, Subject};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::level;

impl Limit {
    /// Returns the bounds, with their unit.
    pub fn text(&self) -> String {
        let unit = self.quantity.description().unit;
        if let Some(target) = self.target {
            return match self.min.zip(self.max) {
                Some((min, max)) if (min.midpoint(max) - target).abs() < 1e-6 => {
                    format!("{} ± {:.1} {unit}", level(target), max - target)
                }
                _ => format!("{} {unit} ({})", level(target), Self { target: None, ..self.clone() }.text()),
            };
        }
        let bounds = match (self.min, self.max) {
            (Some(min), Some(max)) => format!("{} to {}", level(min), level(max)),
            (Some(min), None) => format!("≥ {}", level(min)),
            (None, Some(max)) => format!("≤ {}", level(max)),
            (None, None) if self.allowed.is_empty() => return self.allowed_names.join(" or "),
            (None, None) => self.allowed.iter().map(u32::to_string).collect::<Vec<_>>().join(" or "),
        };
        format!("{bounds} {unit}")
    }
}

impl Spec {
    /// Returns the limits in one line.
    pub fn limits(&self) -> String {
        let mut parts: Vec<String> = self.loudness_text().into_iter().collect();
        if let Some(Fallback { min_dialogue_percent, target_lufs }) = self.fallback {
            parts.push(if min_dialogue_percent <= 0.1 {
                format!("{} LUFS with no dialogue", level(target_lufs))
            } else {
                format!("{} LUFS under {min_dialogue_percent} % dialogue", level(target_lufs))
            });
        }
        for limit in &self.limits {
            let mut part =
                format!("{} {}", limit.quantity.description().short, limit.text().replace("≤ ", ""));
            if limit.force == Force::Advice {
                part += " advised";
                part.extend(self.advice_above_lufs.map(|lufs| format!(" above {} LUFS", level(lufs))));
            }
            parts.push(part);
        }
        parts.extend(self.normalisation.map(|kind| {
            match kind {
                Normalisation::UpAndDown => "turned up or down",
                Normalisation::DownOnly => "turned down only",
                Normalisation::UpToPeak => "turned down, or up to the peak",
            }
            .to_owned()
        }));
        if !self.fail_on.is_empty() {
            parts.push(format!(
                "fails on {}",
                Vec::from_iter(self.fail_on.iter().map(|kind| kind.id())).join(" or ")
            ));
        }
        parts.join(", ")
    }

    fn loudness_text(&self) -> Option<String> {
        let bounds = Limit::between(Quantity::Integrated, Force::Binding, self.min_lufs, self.max_lufs);
        let bounds = self.min_lufs.or(self.max_lufs).map(|_| bounds.text());
        let loudness = match (self.target_lufs, self.tolerance_lu, bounds) {
            (Some(target), Some(tolerance), _) => format!("{} ± {tolerance:.1} LUFS", level(target)),
            (Some(target), None, Some(bounds)) => format!("{} LUFS ({bounds})", level(target)),
            (Some(target), None, None) => format!("{} LUFS", level(target)),
            (None, _, bounds) => bounds?,
        };
        Some(match self.subject {
            Subject::Programme => loudness,
            Subject::Dialogue => format!("{loudness} on dialogue"),
            Subject::Either => format!("{loudness} on dialogue or programme"),
        })
    }
}
