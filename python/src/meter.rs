//! The engine alone, for audio that comes block by block.

use crate::failure;
use loudline_meter::Layout;
use pyo3::prelude::*;
use std::collections::HashMap;

pub fn layout_of(channels: usize, given: Option<Layout>) -> PyResult<Layout> {
    match given {
        Some(layout) if layout.channels().len() == channels => Ok(layout),
        Some(layout) => Err(failure::of_request(format!(
            "the layout {layout} has {} channels, and the audio has {channels}",
            layout.channels().len()
        ))),
        None => Layout::for_channel_count(channels).map_err(failure::of_request),
    }
}

pub fn samples_of(bytes: &[u8]) -> PyResult<&[f32]> {
    bytemuck::try_cast_slice(bytes).map_err(failure::of_request)
}

#[pyclass]
pub struct Meter(loudline_meter::Meter);

#[pymethods]
impl Meter {
    #[new]
    fn new(rate_hz: u32, channels: usize, layout: Option<&str>) -> PyResult<Self> {
        let given = layout.map(str::parse).transpose().map_err(failure::of_request)?;
        loudline_meter::Meter::new(rate_hz, layout_of(channels, given)?)
            .map(Self)
            .map_err(failure::of_request)
    }

    fn process(&mut self, python: Python<'_>, bytes: &[u8]) -> PyResult<()> {
        let samples = samples_of(bytes)?;
        python.detach(|| self.0.process_interleaved(samples)).map_err(failure::of_request)
    }

    fn readings(&self, is_final: bool) -> HashMap<&'static str, Option<f64>> {
        let readings = if is_final { self.0.final_readings() } else { self.0.readings() };
        HashMap::from([
            ("duration_s", Some(readings.duration_s)),
            ("momentary_lufs", readings.momentary_lufs),
            ("short_term_lufs", readings.short_term_lufs),
            ("integrated_lufs", readings.integrated_lufs),
            ("loudness_range_lu", readings.loudness_range_lu),
            ("max_momentary_lufs", readings.max_momentary_lufs),
            ("max_short_term_lufs", readings.max_short_term_lufs),
            ("true_peak_dbtp", readings.true_peak_dbtp),
            ("sample_peak_dbfs", readings.sample_peak_dbfs),
            ("first_unusable_sample_s", readings.first_unusable_sample_s),
        ])
    }

    fn reset(&mut self) {
        self.0.reset();
    }
}
