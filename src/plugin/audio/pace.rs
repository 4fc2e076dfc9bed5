//! Notices varispeed: a position that keeps slipping against the audio, always the same way.

use super::transport::{JITTER_S, SAME_PLACE_S};

/// One or two slips are seeks.
const SLIPS_NEEDED: u8 = 3;

/// A pull-up of 0.1 % slips once a second.
const STEADY_S: f64 = 2.0;

#[derive(Clone, Copy, Default)]
pub struct Pace {
    /// How far the position has run ahead since the last slip, and how much audio has come.
    drift_s: f64,
    steady_s: f64,
    slips: u8,
    slips_forward: bool,
    first_slip_at_s: f64,
}

impl Pace {
    /// For a block that begins at `start_s` where the one before ended at `expected_s`.
    pub fn follow(&mut self, expected_s: f64, start_s: f64, length_s: f64) {
        let ahead_s = start_s - expected_s;
        self.drift_s += ahead_s;
        self.steady_s += length_s;
        if ahead_s.abs() > SAME_PLACE_S.max(2.5 * length_s) {
            *self = Self::default();
        } else if self.drift_s.abs() > JITTER_S {
            let forward = self.drift_s > 0.0;
            if self.slips == 0 || self.slips_forward != forward {
                *self = Self {
                    slips_forward: forward,
                    first_slip_at_s: start_s - self.drift_s.abs(),
                    ..Self::default()
                };
            }
            *self = Self { slips: self.slips.saturating_add(1), drift_s: 0.0, steady_s: 0.0, ..*self };
        } else if self.steady_s > STEADY_S {
            *self = Self::default();
        }
    }

    /// Where on the host's time it began, while the speed is off.
    pub fn off_speed_from_s(&self) -> Option<f64> {
        (self.slips >= SLIPS_NEEDED).then_some(self.first_slip_at_s)
    }
}
