//! BS.1770's two filter stages at any sample rate.

use crate::dsp::least_squares;
use std::f64::consts::PI;

/// BS.1770 Table 1: the shelf, defined at 48 kHz only.
const TABLE_RATE_HZ: f64 = 48_000.0;
const SHELF_B: [f64; 3] = [1.53512485958697, -2.69169618940638, 1.19839281085285];
const SHELF_A: [f64; 3] = [1.0, -1.69065929318241, 0.73248077421585];
const SHELF_CORNER_HZ: f64 = 1682.0;

/// The analogue prototype whose bilinear transform is BS.1770 Table 2.
const HIGH_PASS_HZ: f64 = 38.13547087602444;
const HIGH_PASS_Q: f64 = 0.5003270373238773;
const HIGH_PASS_GAIN: f64 = 1.0049948987;

/// A second-order state-variable filter. Unlike a direct form's, its state stays well
/// conditioned with poles near DC, which lets the fast kernel work in `f32`.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    /// `tan(π f / rate)` at the corner.
    corner: f64,
    /// 1 / Q.
    damping: f64,
    low_gain: f64,
    band_gain: f64,
    high_gain: f64,
}

impl Section {
    /// A band-pass with unity gain at its centre.
    pub fn band_pass(centre_hz: f64, q: f64, rate_hz: f64) -> Self {
        Self {
            corner: (PI * centre_hz / rate_hz).tan(),
            damping: 1.0 / q,
            low_gain: 0.0,
            band_gain: 1.0 / q,
            high_gain: 0.0,
        }
    }

    pub fn low_pass(corner_hz: f64, q: f64, rate_hz: f64) -> Self {
        Self { low_gain: 1.0, band_gain: 0.0, ..Self::band_pass(corner_hz, q, rate_hz) }
    }

    #[inline]
    pub fn step(&self, state: &mut [f64; 2], input: f64) -> f64 {
        let g = self.corner;
        let scale = 1.0 / (1.0 + g * (g + self.damping));
        let high = (input - (g + self.damping) * state[0] - state[1]) * scale;
        let band = g * high + state[0];
        let low = g * band + state[1];
        *state = [g * high + band, g * band + low];
        self.low_gain * low + self.band_gain * band + self.high_gain * high
    }

    /// [`Self::step`] as weights: a row each for the output and the two next states, and a column
    /// each for the input and the two states.
    pub fn weights(&self) -> [[f64; 3]; 3] {
        let columns = [(1.0, [0.0, 0.0]), (0.0, [1.0, 0.0]), (0.0, [0.0, 1.0])].map(|(input, mut state)| {
            let output = self.step(&mut state, input);
            [output, state[0], state[1]]
        });
        [0, 1, 2].map(|row| columns.map(|column| column[row]))
    }

    pub fn power_gain(&self, frequency_hz: f64, rate_hz: f64) -> f64 {
        let w = (PI * frequency_hz / rate_hz).tan() / self.corner;
        let numerator = (self.low_gain - self.high_gain * w * w).powi(2) + (self.band_gain * w).powi(2);
        numerator / ((1.0 - w * w).powi(2) + (self.damping * w).powi(2))
    }
}

/// The shelf, then the high-pass.
pub fn sections(rate_hz: f64) -> [Section; 2] {
    let high_pass = Section {
        corner: (PI * HIGH_PASS_HZ / rate_hz).tan(),
        damping: 1.0 / HIGH_PASS_Q,
        low_gain: 0.0,
        band_gain: 0.0,
        high_gain: HIGH_PASS_GAIN,
    };
    [shelf(rate_hz), high_pass]
}

/// Fits the table's magnitude response. A bilinear transform would be 0.3 dB out at 8 kHz.
fn shelf(rate_hz: f64) -> Section {
    const POINTS: u32 = 64;
    let top_hz = rate_hz.min(TABLE_RATE_HZ) / 2.0;
    let unit = (PI * SHELF_CORNER_HZ / rate_hz).tan();
    // The power gain is (1 + n1 u + n2 u²) / (1 + d1 u + d2 u²) in the squared, warped frequency u.
    let [n1, n2, d1, d2] = least_squares::fit((0..POINTS).map(|point| {
        let frequency_hz = (f64::from(point) + 0.5) / f64::from(POINTS) * top_hz;
        let u = ((PI * frequency_hz / rate_hz).tan() / unit).powi(2);
        let wanted = table_power(SHELF_B, frequency_hz) / table_power(SHELF_A, frequency_hz);
        let weight = 1.0 / (1.0 + u * u);
        let row = [u, u * u, -wanted * u, -wanted * u * u];
        (row.map(|term| term * weight), (wanted - 1.0) * weight)
    }));
    let shift = d2.powf(-0.25);
    Section {
        corner: unit * shift,
        damping: (d1 + 2.0 * d2.sqrt()).sqrt() * shift,
        low_gain: 1.0,
        band_gain: (n1 + 2.0 * n2.sqrt()).sqrt() * shift,
        high_gain: (n2 / d2).sqrt(),
    }
}

fn table_power([c0, c1, c2]: [f64; 3], frequency_hz: f64) -> f64 {
    let (sin, cos) = (2.0 * PI * frequency_hz / TABLE_RATE_HZ).sin_cos();
    ((c0 + c2) * cos + c1).powi(2) + ((c0 - c2) * sin).powi(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rate_has_the_response_of_the_48_khz_tables() {
        let high_pass_a = [1.0, -1.99004745483398, 0.99007225036621];
        for rate_hz in [8e3, 11_025.0, 16e3, 22_050.0, 32e3, 44.1e3, 48e3, 96e3, 192e3, 768e3_f64] {
            let [shelf, high_pass] = sections(rate_hz);
            let limit_db = if rate_hz < 16e3 { 0.025 } else { 0.002 };
            for hz in (20..(rate_hz.min(48e3) / 2.0) as u32).step_by(7).map(f64::from) {
                let table = table_power(SHELF_B, hz) / table_power(SHELF_A, hz)
                    * table_power([1.0, -2.0, 1.0], hz)
                    / table_power(high_pass_a, hz);
                let ours = shelf.power_gain(hz, rate_hz) * high_pass.power_gain(hz, rate_hz);
                let error_db = 10.0 * (ours / table).log10();
                assert!(error_db.abs() < limit_db, "{error_db} dB at {hz} Hz, rate {rate_hz}");
            }
        }
    }
}
