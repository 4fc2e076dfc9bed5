//! The small values that every part of the JSON report shares.

use loudline_analysis::names::is_unprintable;
use loudline_analysis::quantity::Span;
use loudline_analysis::time::Stretch;
use serde::Serialize;

/// A figure to two decimals, or `null` if there is none.
#[derive(Serialize)]
pub struct Figure(Option<f64>);

pub fn figure(value: impl Into<Option<f64>>) -> Figure {
    // Adding zero turns -0.0 into 0.0.
    Figure(value.into().map(|value| (value * 100.0).round() / 100.0 + 0.0))
}

#[derive(Serialize)]
pub struct Times {
    start_s: Figure,
    end_s: Figure,
}

impl Times {
    pub fn of<C>(stretch: &Stretch<C>) -> Self {
        Self { start_s: figure(stretch.start_s), end_s: figure(stretch.end_s) }
    }

    pub fn of_each<C>(stretches: &[Stretch<C>]) -> Vec<Self> {
        stretches.iter().map(Self::of).collect()
    }
}

#[derive(Serialize)]
pub struct Bounds {
    min: Figure,
    max: Figure,
}

impl Bounds {
    pub fn of(span: Span) -> Self {
        Self { min: figure(span.least), max: figure(span.most) }
    }
}

pub const SCHEMA: u32 = 1;

pub fn one_line(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("structs of text and numbers always make JSON");
    if !json.contains(is_unprintable) {
        return json + "\n";
    }
    // The line may be shown in a terminal. An escape has the same value, and does nothing there.
    let escaped =
        |c: char| if is_unprintable(c) { format!(r"\u{:04x}", u32::from(c)) } else { c.to_string() };
    json.chars().map(escaped).collect::<String>() + "\n"
}
