//! The grid of ticks and slices. Edges come from rounding absolute frame counts, so that neither
//! the block size nor a rate such as 11,025 Hz can move a reading.

use super::Error;
use super::limits::RATES_HZ;

/// The decimated rate that BS.1771 Annex 2 tabulates.
pub const TICKS_PER_SECOND: i64 = 320;
pub const TICKS_PER_SLICE: usize = 32;
pub const SLICES_PER_SECOND: f64 = 10.0;

/// The windows of Tech 3341 section 2.2.
pub const MOMENTARY_SLICES: usize = 4;
pub const SHORT_TERM_SLICES: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    rate_hz: u32,
}

impl Grid {
    pub fn new(rate_hz: u32) -> Result<Self, Error> {
        if RATES_HZ.contains(&rate_hz) { Ok(Self { rate_hz }) } else { Err(Error::SampleRate(rate_hz)) }
    }

    pub fn rate_hz(self) -> u32 {
        self.rate_hz
    }

    pub fn frames_per_tick(self) -> f64 {
        f64::from(self.rate_hz) / TICKS_PER_SECOND as f64
    }

    pub fn tick_start(self, tick: i64) -> i64 {
        (tick * i64::from(self.rate_hz) + TICKS_PER_SECOND / 2).div_euclid(TICKS_PER_SECOND)
    }

    pub fn slice_start(self, slice: i64) -> i64 {
        self.tick_start(slice * TICKS_PER_SLICE as i64)
    }

    /// Returns the tick that holds `frame`.
    pub fn tick_at(self, frame: i64) -> i64 {
        let estimate = (frame * TICKS_PER_SECOND).div_euclid(i64::from(self.rate_hz));
        estimate + i64::from(self.tick_start(estimate + 1) <= frame)
    }

    /// Returns the slice that holds `frame`.
    pub fn slice_at(self, frame: i64) -> i64 {
        self.tick_at(frame).div_euclid(TICKS_PER_SLICE as i64)
    }

    pub fn seconds(self, frames: i64) -> f64 {
        frames as f64 / f64::from(self.rate_hz)
    }
}
