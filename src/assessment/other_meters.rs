//! What the meters beyond EBU Mode found, where they were on.

use loudline_analysis::text::band_name;
use loudline_engine::meter::classic::{ClassicMeter, ClassicMeters, ClassicReadings, Comparison};
use loudline_engine::meter::internals::{
    ClassicMeterInternals, ClassicOptionsInternals, ClassicReadingsInternals,
};
use loudline_engine::meter::spectrum::{Band, Spectrum};

#[derive(Clone, Default, PartialEq)]
pub struct OtherMeters {
    pub classic: Option<ClassicReadings>,
    pub comparison: Option<Comparison>,
    pub spectrum: Option<Vec<Band>>,
}

/// A line of the table of other meters.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeterRow {
    /// What the values are.
    pub name: String,
    /// Titles for the values of this row and the next few, where it begins a group that has them.
    pub heading: Option<(&'static str, &'static [&'static str])>,
    /// There is a value for each channel, band or statistic.
    pub values: Vec<Option<f64>>,
    /// The unit of the values.
    pub unit: &'static str,
}

impl MeterRow {
    fn new(
        name: impl Into<String>,
        values: impl IntoIterator<Item = Option<f64>>,
        unit: &'static str,
    ) -> Self {
        Self { name: name.into(), heading: None, values: values.into_iter().collect(), unit }
    }
}

impl OtherMeters {
    pub fn of(classic: Option<&ClassicMeters>, spectrum: Option<&Spectrum>) -> Self {
        Self {
            classic: classic.map(|meters| *meters.readings()),
            comparison: classic.and_then(ClassicMeters::comparison),
            spectrum: spectrum.map(|spectrum| spectrum.bands().collect()),
        }
    }

    pub fn rows(&self) -> Vec<MeterRow> {
        let mut rows = Vec::new();
        if let Some(classic) = &self.classic {
            for meter in classic.options().meters_on() {
                let [_, name, unit] = meter.naming();
                rows.push(MeterRow::new(
                    format!("{name}, max"),
                    classic.bars(meter).map(|bar| bar.max_db),
                    unit,
                ));
                if meter == ClassicMeter::Cbs {
                    rows.push(MeterRow::new(
                        "CBS peak average, at end",
                        [classic.cbs_peak_average_lufs()],
                        unit,
                    ));
                }
            }
        }
        if let Some(comparison) = &self.comparison {
            let mut heading = Some(("BS.2103 comparison", &["median", "75 %", "95 %", "max"][..]));
            for (name, of, unit) in [
                ("  VU", comparison.vu, "dB"),
                ("  PPM", comparison.ppm, "dB"),
                ("  Loudness", comparison.loudness, "LUFS"),
            ] {
                let values = [of.median_db, of.percentile_75_db, of.percentile_95_db, of.max_db];
                rows.push(MeterRow { heading: heading.take(), ..MeterRow::new(name, values, unit) });
            }
            rows.push(MeterRow::new("  Arithmetic mean", [comparison.arithmetic_mean_lufs], "LUFS"));
            rows.push(MeterRow::new("  Geometric mean", [comparison.geometric_mean_lufs], "LUFS"));
        }
        for bands in self.spectrum.iter().flat_map(|bands| bands.chunks(8)) {
            let [first, last] = [0, bands.len() - 1].map(|n| band_name(bands[n].centre_hz));
            rows.push(MeterRow::new(
                format!("Bands {first} to {last} Hz"),
                bands.iter().map(|band| band.average_lufs),
                "LUFS",
            ));
        }
        rows
    }
}
