//! Kernels that run at the sample rate.

pub mod cbs;
pub mod extremes;
#[cfg(feature = "spectrum")]
pub mod fft;
pub mod front_end;
pub mod k_weighting;
mod least_squares;
pub mod m_weighting;
mod oversampler;
pub mod ppm;
pub mod prediction;
pub mod resampler;
#[cfg(feature = "spectrum")]
pub mod third_octaves;
pub mod true_peak;
pub mod vu;

use fearless_simd::Level;
use std::sync::RwLock;

static CHOSEN_LEVEL: RwLock<Option<Level>> = RwLock::new(None);

/// The instruction set for kernels that are made now: the best, unless a benchmark has chosen one.
pub fn simd_level() -> Level {
    CHOSEN_LEVEL.read().ok().and_then(|chosen| *chosen).unwrap_or_else(Level::new)
}

/// Runs `work` for each instruction set of this machine, with its name. Meters made in it use that set.
pub fn with_each_instruction_set(mut work: impl FnMut(&str)) {
    let choose = |level| _ = CHOSEN_LEVEL.write().map(|mut chosen| *chosen = level);
    for level in simd_levels() {
        choose(Some(level));
        work(format!("{level:?}").split('(').next().unwrap_or_default());
    }
    choose(None);
}

/// From the best down.
pub fn simd_levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![best];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(
        [
            best.as_avx2().map(Level::Avx2),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_sse2().map(Level::Sse2),
        ]
        .into_iter()
        .flatten(),
    );
    #[cfg(feature = "scalar-kernels")]
    levels.push(Level::fallback());
    levels.dedup_by_key(|level| std::mem::discriminant(level));
    levels
}
