//! What Loudline is tested with. Nothing here uses Loudline's own code.

pub mod allocations;
pub mod host;
pub mod mixdown;
pub mod reference;
pub mod signal;
pub mod wav;

/// Property tests that try the same cases on every run.
#[cfg(feature = "proptest")]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};

    Config { cases, rng_seed: RngSeed::Fixed(1770), failure_persistence: None, ..Config::default() }
}

/// Panics unless `actual` is defined and within `tolerance` of `expected`.
#[track_caller]
pub fn assert_near(actual: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let actual = actual.into();
    assert!(
        actual.is_some_and(|actual| (actual - expected).abs() <= tolerance),
        "{actual:?} is not within {tolerance} of {expected}"
    );
}

/// Panics unless each of a JSON report's `fields` is within `tolerance` of its expected value.
#[track_caller]
pub fn assert_reads(report: &serde_json::Value, fields: &[(&str, f64)], tolerance: f64) {
    for &(field, expected) in fields {
        // The report's two decimals can be a hair further off than they print.
        let is_near =
            report[field].as_f64().is_some_and(|actual| (actual - expected).abs() <= tolerance + 1e-9);
        assert!(is_near, "{field} is not within {tolerance} of {expected} in {report}");
    }
}

/// The figures that every way of measuring the same audio must agree on.
pub const FIGURES: [&str; 6] = [
    "integrated_lufs",
    "loudness_range_lu",
    "max_momentary_lufs",
    "max_short_term_lufs",
    "true_peak_dbtp",
    "sample_peak_dbfs",
];

#[track_caller]
pub fn assert_agree(report: &serde_json::Value, other: &serde_json::Value, tolerance: f64) {
    assert_reads(report, &FIGURES.map(|field| (field, other[field].as_f64().unwrap_or(f64::NAN))), tolerance);
}
