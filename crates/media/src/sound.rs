//! Whether samples hold sound.

/// Dither and a converter's noise lie below both of these.
const SILENT_PEAK: f32 = 1e-3;
const SILENT_POWER: f32 = 1e-7;

pub fn sounds(samples: &[f32]) -> bool {
    let peak = peak(samples);
    if peak > SILENT_PEAK {
        return true;
    }
    let can_matter = peak * peak > SILENT_POWER;
    can_matter && samples.iter().map(|x| x * x).sum::<f32>() > SILENT_POWER * samples.len().max(1024) as f32
}

/// Returns the largest magnitude. NaN counts as infinite.
pub fn peak(samples: &[f32]) -> f32 {
    // Sizes of floats are in the order of their bits, and integers can be compared side by side.
    let bits = samples.iter().map(|x| x.abs().to_bits()).max().unwrap_or(0);
    f32::from_bits(bits.min(f32::INFINITY.to_bits()))
}
