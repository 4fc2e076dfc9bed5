//! What a host says of where a block lies.

use std::ops::Range;

/// Play that begins this near to where it stopped goes on with the measurement.
pub const SAME_PLACE_S: f64 = 0.1;

/// A position further out than a year is a host's mistake, and would overflow the arithmetic.
const MAX_POSITION_S: f64 = 3.2e7;

/// What the host says of a block.
#[derive(Clone, Debug, Default)]
pub struct Transport {
    pub playing: bool,
    pub position_frames: Option<i64>,
    pub is_pre_roll: bool,
    pub is_offline: bool,
    pub loop_frames: Option<Range<i64>>,
    pub musical_time: Option<MusicalTime>,
}

impl Transport {
    /// Returns the position of a block that the host plays, if it gives one that can be believed.
    pub fn played_position(&self, rate_hz: f64) -> Option<i64> {
        let is_possible = |&frame: &i64| (frame as f64 / rate_hz).abs() < MAX_POSITION_S;
        self.position_frames.filter(is_possible).filter(|_| self.playing && !self.is_pre_roll)
    }

    #[cfg(test)]
    pub fn playing_at(frame: i64) -> Self {
        Self { playing: true, position_frames: Some(frame), ..Self::default() }
    }
}

#[derive(Clone, Debug)]
pub struct MusicalTime {
    pub tempo_bpm: f64,
    pub position_beats: Option<f64>,
    pub loop_beats: Option<Range<f64>>,
}
