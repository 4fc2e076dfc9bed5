//! The FFT of real signals.

use realfft::RealFftPlanner;
pub use realfft::num_complex::Complex32;
use std::sync::Arc;

pub type RealFft = Arc<dyn realfft::RealToComplex<f32>>;

/// Plans a forward FFT. Every crate plans through this, since each that had its own planner would spend
/// some 20 s compiling its own copy of all the kernels.
#[inline(never)]
pub fn plan(length: usize) -> RealFft {
    RealFftPlanner::new().plan_fft_forward(length)
}
