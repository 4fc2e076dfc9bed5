//! The small values that every part of the JSON report shares.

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
