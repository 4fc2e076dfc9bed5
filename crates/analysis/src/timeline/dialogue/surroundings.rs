//! How much speaks for a slice being speech, from the two seconds on each side of it.
//!
//! The model also hears a voice in a song, and for a moment in music that follows a line. But speech
//! comes in syllables, stands in the centre, and is what makes its own level. Each such sign adds to
//! the log odds. The weights are a logistic fit, and `docs/dialogue.md` says on what.

use super::segments::REMEMBERED;
use crate::timeline::Speech;
use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// Windows of 32 ms, counted from the slice's middle one.
type WindowRange = RangeInclusive<i64>;

const ITSELF: WindowRange = -1..=1;

/// This energy is far under that of any audio. It keeps silence from dividing by zero.
const LEAST_ENERGY: f32 = 1e-25;

#[derive(Clone, Copy)]
struct Window {
    /// The model's log odds for speech.
    log_odds: f32,
    energy: f32,
    off_centre_energy: f32,
}

#[derive(Default)]
pub struct Surroundings {
    recent: VecDeque<Window>,
    /// The number of the first window in `recent`.
    first: u64,
}

fn db(ratio: f32) -> f32 {
    10.0 * ratio.log10()
}

/// Returns the spans of this many windows before and after a slice. Each holds the slice too.
fn sides(windows: i64) -> [WindowRange; 2] {
    [-windows..=1, -1..=windows]
}

fn least([a, b]: [f32; 2]) -> f32 {
    a.min(b)
}

impl Surroundings {
    pub fn push(&mut self, probability: f32, energy: f32, centred_energy: f32) {
        if self.recent.len() as u64 > REMEMBERED {
            self.recent.pop_front();
            self.first += 1;
        }
        let probability = probability.clamp(1e-5, 1.0 - 1e-5);
        self.recent.push_back(Window {
            log_odds: (probability / (1.0 - probability)).ln().clamp(-4.0, 10.0),
            energy: energy.max(LEAST_ENERGY),
            off_centre_energy: (energy - centred_energy).max(0.0),
        });
    }

    /// Judges one slice. `is_in_a_phrase` comes from the segments.
    pub fn judge(&self, middle_window: u64, is_in_a_phrase: bool) -> Speech {
        let around = Around { recent: &self.recent, middle: middle_window as i64 - self.first as i64 };
        if self.recent.is_empty() || (!is_in_a_phrase && around.mean(-24..=24, |w| w.log_odds) <= -2.5) {
            return Speech::Absent;
        }
        let weighed =
            |Clue { value, in_a_phrase, outside }| value * if is_in_a_phrase { in_a_phrase } else { outside };
        Speech::at_log_odds(around.clues().map(weighed).iter().sum())
    }
}

/// Something about a slice, and what each unit of it adds to the log odds.
struct Clue {
    value: f32,
    in_a_phrase: f32,
    outside: f32,
}

struct Around<'a> {
    recent: &'a VecDeque<Window>,
    middle: i64,
}

impl Around<'_> {
    fn clues(&self) -> [Clue; 13] {
        let own_energy = self.mean(ITSELF, |w| w.energy);
        let log_odds = |span| self.mean(span, |w| w.log_odds);
        // Windows that are within 5 dB of this slice, or louder, are likely to be the same sound.
        let alike = |w: Window| f32::from(w.energy > own_energy / 3.16) + 1e-6;
        let alike_and_denied = |w: Window| alike(w) * f32::from(w.log_odds < 0.0);
        let held = |side| self.mean(side, |w| f32::from(w.energy > own_energy / 4.0));
        let steps_db =
            sides(30).map(|side| db(own_energy / self.mean(side, |w| w.energy)).clamp(-10.0, 10.0));
        let dips_db =
            [-30..=0, 0..=30].map(|side| db(own_energy / self.lower_quartile(side)).clamp(0.0, 25.0));
        let off_centre_db = db(self.mean(ITSELF, |w| w.off_centre_energy) / own_energy).clamp(-25.0, 0.0);
        let clue = |value, in_a_phrase, outside| Clue { value, in_a_phrase, outside };
        [
            clue(1.0, 3.98, 4.88),
            // What the model makes of the same sound, near and far.
            clue(self.weighted_log_odds(-16..=16, alike), 0.42, 0.15),
            clue(self.weighted_log_odds(-60..=60, alike), 0.54, -0.11),
            clue(self.mean(-30..=30, alike_and_denied) / self.mean(-30..=30, alike), 0.02, -1.74),
            // In speech it is surer of the loud parts than of the whole, as of syllables beside pauses.
            clue(least(sides(30).map(|side| self.weighted_log_odds(side, |w| w.energy))), 0.38, 0.41),
            clue(least(sides(16).map(log_odds)), -0.33, 0.08),
            // The model lags, so the next windows tell of this moment.
            clue(log_odds(1..=4), 0.35, 0.29),
            // Music holds its level for two seconds. If the model denies that part, it is a bed.
            clue(held(-60..=0).max(held(0..=60)), -10.43, -4.52),
            clue(self.mean(-60..=60, alike_and_denied), 8.35, -0.9),
            // How the slice stands over its louder side, its quieter side, and the dips on both.
            clue(least(steps_db), -0.37, -0.06),
            clue(steps_db[0].max(steps_db[1]), 0.14, -0.07),
            clue(least(dips_db), 0.06, -0.06),
            clue(off_centre_db, -0.07, -0.04),
        ]
    }

    /// Beyond what has been heard, the nearest window stands in.
    fn windows(&self, span: WindowRange) -> impl Iterator<Item = Window> {
        let last = self.recent.len() as i64 - 1;
        span.map(move |offset| self.recent[(self.middle + offset).clamp(0, last) as usize])
    }

    fn mean(&self, span: WindowRange, value: impl Fn(Window) -> f32) -> f32 {
        let count = span.end() - span.start() + 1;
        self.windows(span).map(value).sum::<f32>() / count as f32
    }

    fn weighted_log_odds(&self, span: WindowRange, weight: impl Fn(Window) -> f32) -> f32 {
        self.mean(span.clone(), |w| weight(w) * w.log_odds) / self.mean(span, &weight)
    }

    fn lower_quartile(&self, span: WindowRange) -> f32 {
        let mut energies: Vec<f32> = self.windows(span).map(|w| w.energy).collect();
        let rank = energies.len() / 4;
        *energies.select_nth_unstable_by(rank, f32::total_cmp).1
    }
}
