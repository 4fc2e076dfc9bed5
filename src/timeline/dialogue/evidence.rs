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
type Span = RangeInclusive<i64>;

const ITSELF: Span = -1..=1;

/// Far under any audio. It keeps silence from dividing by zero.
const LEAST_ENERGY: f32 = 1e-25;

#[derive(Clone, Copy)]
struct Window {
    /// The model's, for speech.
    log_odds: f32,
    energy: f32,
    off_centre_energy: f32,
}

#[derive(Default)]
pub struct Surroundings {
    recent: VecDeque<Window>,
    /// The number of the first of those.
    first: u64,
}

fn db(ratio: f32) -> f32 {
    10.0 * ratio.log10()
}

/// So many windows before a slice, and so many after it. Each side holds the slice too.
fn sides(windows: i64) -> [Span; 2] {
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

    /// `is_in_a_phrase` is what the segments say.
    pub fn judge(&self, middle_window: u64, is_in_a_phrase: bool) -> Speech {
        let around = Around { recent: &self.recent, middle: middle_window as i64 - self.first as i64 };
        if self.recent.is_empty() || (!is_in_a_phrase && around.mean(-24..=24, |w| w.log_odds) <= -2.5) {
            return Speech::Absent;
        }
        Speech::at_log_odds(around.log_odds() + if is_in_a_phrase { 1.48 } else { 0.0 })
    }
}

struct Around<'a> {
    recent: &'a VecDeque<Window>,
    middle: i64,
}

impl Around<'_> {
    fn log_odds(&self) -> f32 {
        let own_energy = self.mean(ITSELF, |w| w.energy);
        let log_odds = |span| self.mean(span, |w| w.log_odds);

        // What the model makes of the sound at this level, and of the loud parts on the worse side.
        // It counts for more where those are surer than the average, as syllables are beside pauses.
        let of_like_level =
            self.weighted_log_odds(-16..=16, |w| f32::from(w.energy > own_energy / 3.16) + 1e-6);
        let of_loud_parts = least(sides(30).map(|side| self.weighted_log_odds(side, |w| w.energy)));
        let on_average = least(sides(16).map(log_odds));
        // The model is late, so the next quarter second tells of this moment.
        let just_after = log_odds(-1..=8);

        // Music holds its level for two seconds, and speech does not.
        let held = |side| self.mean(side, |w| f32::from(w.energy > own_energy / 4.0));
        let share_held = held(-60..=0).max(held(0..=60));
        let dip_db =
            least([-30..=0, 0..=30].map(|side| db(own_energy / self.lower_quartile(side)))).clamp(0.0, 25.0);
        let step_db =
            least(sides(30).map(|side| db(own_energy / self.mean(side, |w| w.energy)))).clamp(-10.0, 10.0);
        let off_centre_db = db(self.mean(ITSELF, |w| w.off_centre_energy) / own_energy).clamp(-25.0, 0.0);

        let by_the_model =
            0.23 * of_like_level + 0.42 * of_loud_parts - 0.36 * on_average + 0.47 * just_after;
        let by_the_level = 0.14 * dip_db - 7.48 * share_held - 0.27 * step_db - 0.07 * off_centre_db;
        3.59 + by_the_model + by_the_level
    }

    /// Beyond what has been heard, the nearest window stands in.
    fn windows(&self, span: Span) -> impl Iterator<Item = Window> {
        let last = self.recent.len() as i64 - 1;
        span.map(move |offset| self.recent[(self.middle + offset).clamp(0, last) as usize])
    }

    fn mean(&self, span: Span, value: impl Fn(Window) -> f32) -> f32 {
        let count = span.end() - span.start() + 1;
        self.windows(span).map(value).sum::<f32>() / count as f32
    }

    fn weighted_log_odds(&self, span: Span, weight: impl Fn(Window) -> f32) -> f32 {
        self.mean(span.clone(), |w| weight(w) * w.log_odds) / self.mean(span, &weight)
    }

    fn lower_quartile(&self, span: Span) -> f32 {
        let mut energies: Vec<f32> = self.windows(span).map(|w| w.energy).collect();
        let rank = energies.len() / 4;
        *energies.select_nth_unstable_by(rank, f32::total_cmp).1
    }
}
