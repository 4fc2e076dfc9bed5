//! Positions and loops that a host gives in beats.
//!
//! A host tells only the tempo of the moment. Unbroken play can be followed through a change of tempo, but
//! the place of a jump is then an estimate, since the tempo of what was jumped over is unknown.

use super::position::{SAME_PLACE_S, Transport};
use std::ops::Range;

/// A position in frames and one in beats that agree as nearly as this have had one tempo from the start.
const ONE_TEMPO_S: f64 = 0.002;

/// A tempo outside these is a host's mistake.
const TEMPOS_BPM: Range<f64> = 1.0..10_000.0;

/// A place in both of the host's units.
#[derive(Clone, Copy)]
struct BeatPosition {
    beats: f64,
    frames: f64,
}

#[derive(Clone, Copy)]
struct PlayedBlock {
    start: BeatPosition,
    frames: f64,
    frames_per_beat: f64,
}

#[derive(Default)]
pub struct BeatClock {
    last: Option<PlayedBlock>,
    /// Where the latest jump led, so that each lap of a loop begins at one place.
    last_jump: Option<BeatPosition>,
    has_changed_tempo: bool,
}

impl BeatClock {
    /// Fills in the position and the loop that the host gives only in beats. Returns the tempo if the position
    /// depends on it.
    pub fn complete(&mut self, transport: &mut Transport, frames: usize, rate_hz: f64) -> Option<f64> {
        let time = transport.musical_time.take().filter(|time| TEMPOS_BPM.contains(&time.tempo_bpm))?;
        let frames_per_beat = rate_hz * 60.0 / time.tempo_bpm;
        let beats = time.position_beats.filter(|beats| beats.is_finite());
        let is_in_beats = transport.position_frames.is_none() && transport.playing;
        if let Some(beats) = beats.filter(|_| is_in_beats) {
            let start = BeatPosition { beats, frames: self.frames_at(beats, frames_per_beat, rate_hz) };
            self.last = Some(PlayedBlock { start, frames: frames as f64, frames_per_beat });
            transport.position_frames = Some(start.frames.round() as i64);
        }
        if transport.loop_frames.is_none()
            && let Some(looped) = time.loop_beats
        {
            // After a change of tempo, only a distance from the position can be converted.
            let drift = beats
                .zip(transport.position_frames)
                .map(|(beats, frames)| frames as f64 - beats * frames_per_beat);
            let offset = drift.filter(|frames| frames.abs() > ONE_TEMPO_S * rate_hz).unwrap_or(0.0);
            let [start, end] =
                [looped.start, looped.end].map(|beats| (beats * frames_per_beat + offset).round() as i64);
            transport.loop_frames = Some(start..end);
        }
        (is_in_beats && beats.is_some()).then_some(time.tempo_bpm)
    }

    fn frames_at(&mut self, beats: f64, frames_per_beat: f64, rate_hz: f64) -> f64 {
        let at_one_tempo = beats * frames_per_beat;
        let Some(last) = self.last else {
            self.last_jump = Some(BeatPosition { beats, frames: at_one_tempo });
            return at_one_tempo;
        };
        self.has_changed_tempo |= frames_per_beat != last.frames_per_beat;
        // The tempo may have changed anywhere in the last block.
        let [a, b] =
            [last.frames_per_beat, frames_per_beat].map(|length| last.start.beats + last.frames / length);
        let jump_frames = (beats - beats.clamp(a.min(b), a.max(b))) * frames_per_beat;
        let followed =
            if self.has_changed_tempo { last.start.frames + last.frames + jump_frames } else { at_one_tempo };
        if jump_frames.abs() <= SAME_PLACE_S * rate_hz {
            return followed;
        }
        let frames = match self.last_jump {
            _ if beats == 0.0 => 0.0,
            Some(place) if place.beats == beats => place.frames,
            _ => followed,
        };
        self.last_jump = Some(BeatPosition { beats, frames });
        frames
    }
}
