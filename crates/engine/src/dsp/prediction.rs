//! Continues a waveform beyond its last sample, by linear prediction with Burg's method.

/// This many poles follow a few partials, and can be fitted to a few dozen samples.
const MAX_ORDER: usize = 16;

/// Writes the samples that are most likely to follow `known`. Burg's filter is stable, so they never grow.
pub fn predict(known: &[f32], following: &mut [f32]) {
    let weights = fit(known);
    let mut history: Vec<f64> = known.iter().copied().map(f64::from).collect();
    for sample in following {
        let next: f64 = weights.iter().zip(history.iter().rev()).map(|(weight, x)| weight * x).sum();
        history.push(next);
        *sample = next as f32;
    }
}

/// Gives the weight of each earlier sample in the next one, from the latest.
fn fit(samples: &[f32]) -> Vec<f64> {
    let mut forward_errors: Vec<f64> = samples.iter().copied().map(f64::from).collect();
    let mut backward_errors = forward_errors.clone();
    let mut weights = Vec::new();
    for _ in 0..MAX_ORDER.min(samples.len() / 3) {
        forward_errors.remove(0);
        backward_errors.pop();
        let pairs = || forward_errors.iter().zip(&backward_errors);
        let energy: f64 = pairs().map(|(forward, backward)| forward * forward + backward * backward).sum();
        if energy == 0.0 {
            break;
        }
        let reflection = 2.0 * pairs().map(|(forward, backward)| forward * backward).sum::<f64>() / energy;
        for (forward, backward) in forward_errors.iter_mut().zip(&mut backward_errors) {
            let before = *forward;
            *forward -= reflection * *backward;
            *backward -= reflection * before;
        }
        let mirrored: Vec<f64> = weights.iter().rev().copied().collect();
        for (weight, mirror) in weights.iter_mut().zip(mirrored) {
            *weight -= reflection * mirror;
        }
        weights.push(reflection);
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use loudline_rig::signal;

    #[test]
    fn a_sine_goes_on_as_it_was() {
        for frequency_hz in [50.0, 997.0, 12_000.0, 19_000.0] {
            let wave = signal::steps(48_000, frequency_hz, &[(0.0, 0.1)]);
            for end in (100..1100).step_by(37) {
                let mut following = [0.0; 8];
                predict(&wave[end - 72..end], &mut following);
                for (predicted, actual) in following.iter().zip(&wave[end..]) {
                    assert!((predicted - actual).abs() < 0.005, "{frequency_hz} Hz at {end}");
                }
            }
        }
    }
}
