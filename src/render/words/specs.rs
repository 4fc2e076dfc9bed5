//! A spec's limits in words.

use super::Words;
use crate::delivery::{Fallback, Force, Limit, LimitCheck, Normalisation, Spec, Subject};
use loudline_analysis::quantity::{Description, Quantity};
use loudline_analysis::text::level;

/// Lists the only values, or else the only names, that a limit allows.
pub fn either(values: &[u32], names: &[String], unit: &str) -> String {
    if values.is_empty() {
        return names.join(" or ");
    }
    format!("{} {unit}", Vec::from_iter(values.iter().map(u32::to_string)).join(" or "))
}

impl Words<'_> {
    /// Returns the bounds, with their unit.
    pub fn limit(self, limit: &Limit) -> String {
        let unit = self.unit(limit.quantity.description().unit);
        match (limit.target, limit.min, limit.max) {
            (Some(target), Some(min), Some(max)) if (min.midpoint(max) - target).abs() < 1e-6 => {
                format!("{} ± {:.1} {unit}", level(target), max - target)
            }
            (Some(target), ..) => {
                format!("{} {unit} ({})", level(target), self.limit(&Limit { target: None, ..limit.clone() }))
            }
            (None, Some(min), Some(max)) => format!("{} to {} {unit}", level(min), level(max)),
            (None, Some(min), None) => format!("≥ {} {unit}", level(min)),
            (None, None, Some(max)) => format!("≤ {} {unit}", level(max)),
            (None, None, None) => either(&limit.allowed, &limit.allowed_names, unit),
        }
    }

    /// Returns the value that a limit was held against, with its unit.
    pub fn checked_value(self, check: &LimitCheck) -> String {
        let unit = self.unit(check.limit.quantity.description().unit);
        match (&check.name, check.value) {
            (Some(name), _) => name.clone(),
            (None, Some(count)) if !check.limit.allowed.is_empty() => format!("{count} {unit}"),
            (None, value) => format!("{} {unit}", level(value)),
        }
    }

    /// Returns a spec's limits in one line.
    pub fn limits(self, spec: &Spec) -> String {
        let (mut parts, lufs) = (Vec::from_iter(self.loudness_limit(spec)), self.lufs);
        if let Some(Fallback { min_dialogue_percent, target_lufs }) = spec.fallback {
            parts.push(if min_dialogue_percent <= 0.1 {
                format!("{} {lufs} with no dialogue", level(target_lufs))
            } else {
                format!("{} {lufs} under {min_dialogue_percent} % dialogue", level(target_lufs))
            });
        }
        for limit in &spec.limits {
            let Description { short, unit, .. } = limit.quantity.description();
            let mut part = match (limit.min, limit.max) {
                (None, Some(max)) => format!("{short} {} {}", level(max), self.unit(unit)),
                _ => format!("{short} {}", self.limit(limit)),
            };
            if limit.force == Force::Advice {
                part += if limit.binds_lossy_files {
                    " advised and required of a lossy file"
                } else {
                    " advised"
                };
                part.extend(spec.advice_above_lufs.map(|least| format!(" above {} {lufs}", level(least))));
            }
            parts.push(part);
        }
        if !spec.fail_on.is_empty() {
            parts.push(format!(
                "fails on {}",
                Vec::from_iter(spec.fail_on.iter().map(|kind| kind.id())).join(" or ")
            ));
        }
        let of_service = spec.normalisation.map(|kind| match kind {
            Normalisation::UpAndDown => ". The service turns a track up or down to that loudness",
            Normalisation::DownOnly => ". The service turns a louder track down, and none up",
            Normalisation::UpToPeak => {
                ". The service turns a louder track down, and a quieter one up as far as its peaks allow"
            }
        });
        parts.join(", ") + of_service.unwrap_or_default()
    }

    fn loudness_limit(self, spec: &Spec) -> Option<String> {
        let lufs = self.lufs;
        let bounds = Limit::between(Quantity::Integrated, Force::Binding, spec.min_lufs, spec.max_lufs);
        let bounds = spec.min_lufs.or(spec.max_lufs).map(|_| self.limit(&bounds));
        let loudness = match (spec.target_lufs, spec.tolerance_lu, bounds) {
            (Some(target), Some(tolerance), _) => format!("{} ± {tolerance:.1} {lufs}", level(target)),
            (Some(target), None, Some(bounds)) => format!("{} {lufs} ({bounds})", level(target)),
            (Some(target), None, None) => format!("{} {lufs}", level(target)),
            (None, _, bounds) => bounds?,
        };
        Some(match spec.subject {
            Subject::Programme => loudness,
            Subject::Dialogue => format!("{loudness} on dialogue"),
            Subject::Either => format!("{loudness} on dialogue or programme"),
        })
    }
}
