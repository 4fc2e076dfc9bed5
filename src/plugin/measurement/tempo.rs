//! Whether places are known, in a host that gives its position only in beats.

use serde::{Deserialize, Serialize};

/// The names are part of the saved state.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct TempoRecord {
    /// Tempos are kept in thousandths of a beat a minute, so that they are saved exactly.
    first_tempo: Option<i64>,
    has_second_tempo: bool,
    first_start_frame: Option<i64>,
    has_second_start: bool,
}

impl TempoRecord {
    pub fn note_tempo(&mut self, bpm: f64) {
        let tempo = (bpm * 1e3).round() as i64;
        self.has_second_tempo |= *self.first_tempo.get_or_insert(tempo) != tempo;
    }

    pub fn note_start_of_pass(&mut self, frame: i64) {
        self.has_second_start |= *self.first_start_frame.get_or_insert(frame) != frame;
    }

    /// Passes from different beats cannot be laid together without the whole map of tempos.
    pub fn leaves_places_unknown(&self) -> bool {
        self.has_second_tempo && self.has_second_start
    }
}
