//! Passages of speech that lie far from the rest of it, and music that lies far above it.

use super::Dialogue;
use super::stem::{mean, quantile, ratio};
use crate::findings::{Detail, Finding, Unevenness};
use crate::time::{Stretch, Timebase};
use crate::timeline::{Slices, Timeline};
use std::ops::Range;

const SHORTEST_SPEECH_SLICES: usize = 50;
const SHORTEST_MUSIC_SLICES: usize = 30;

/// A dip that is shorter than this is a pause, and takes the level of the syllables on its quieter side.
const PAUSE_SLICES: usize = 13;

/// A passage has ended once it has not moved further from the rest for this many slices.
const LONGEST_LULL_SLICES: usize = 20;

/// With less of the speech than this beside them, it is not the quiet passages that are the exception.
const LEAST_REST_SHARE: f32 = 0.4;

/// Voices that lie further under the rest are in the background, and no part of the programme's speech.
const BACKGROUND_LU: f32 = 24.0;

/// Some slices, which need not follow one another.
#[derive(Default)]
struct Track {
    indices: Vec<i64>,
    powers: Vec<f32>,
}

struct Passage {
    places: Range<usize>,
    level_db: f32,
}

fn db(power: f32) -> f32 {
    10.0 * power.max(f32::MIN_POSITIVE).log10()
}

/// Returns the level without the pauses, gated much as BS.1770 gates.
fn level_db(powers: &[f32]) -> f32 {
    let gate = mean(powers) * ratio(-15.0);
    db(mean(&Vec::from_iter(powers.iter().copied().filter(|&power| power >= gate))))
}

/// Returns the part of a passage that lies nearer to its own level than to the rest's. A soft sentence beside a quiet
/// voice would otherwise be taken for more of it.
fn core(distances_db: &[f32], margin_db: f32) -> Range<usize> {
    let between_db =
        quantile(distances_db.to_vec(), 0.5).map_or(margin_db, |own_db| own_db.midpoint(margin_db));
    let (mut best, mut best_sum, mut start, mut sum) = (0..0, 0.0, 0, 0.0);
    for (place, distance_db) in distances_db.iter().enumerate() {
        sum += (distance_db - between_db).clamp(-2.0, 2.0);
        if sum <= 0.0 {
            start = place + 1;
            sum = 0.0;
        } else if sum > best_sum {
            best = start..place + 1;
            best_sum = sum;
        }
    }
    best
}

impl Track {
    /// Returns the powers with their dips filled. A step from one level to another stays where it is.
    fn envelope(&self) -> Vec<f32> {
        let over_reach = |powers: &[f32], choose: fn(f32, f32) -> f32| -> Vec<f32> {
            let near = |place: usize| {
                &powers
                    [place.saturating_sub(PAUSE_SLICES / 2)..powers.len().min(place + PAUSE_SLICES / 2 + 1)]
            };
            (0..powers.len()).map(|place| near(place).iter().copied().fold(powers[place], choose)).collect()
        };
        over_reach(&over_reach(&self.powers, f32::max), f32::min)
    }

    /// Returns the passages of at least `shortest` slices whose distance is above `margin_db` on the whole.
    fn passages(
        &self,
        distances_db: impl Iterator<Item = f32>,
        margin_db: f32,
        shortest: usize,
    ) -> Vec<Passage> {
        let (mut found, mut running, mut best) = (Vec::<Range<usize>>::new(), 0.0, 0.0);
        let distances_db: Vec<f32> = distances_db.collect();
        for (place, distance_db) in distances_db.iter().enumerate() {
            let step = (distance_db - margin_db).clamp(-2.0, 2.0);
            let goes_on = |last: &&mut Range<usize>| {
                running > 0.0
                    && self.indices[place] - self.indices[last.end - 1] <= 2 * LONGEST_LULL_SLICES as i64
                    && place < last.end + LONGEST_LULL_SLICES
            };
            match found.last_mut().filter(goes_on) {
                Some(last) => {
                    running += step;
                    if running > best {
                        best = running;
                        last.end = place + 1;
                    }
                }
                None if step > 0.0 => {
                    running = step;
                    best = step;
                    found.push(place..place + 1);
                }
                None => {}
            }
        }
        for places in &mut found {
            let kept = core(&distances_db[places.clone()], margin_db);
            *places = places.start + kept.start..places.start + kept.end;
        }
        found.retain(|places| places.len() >= shortest);
        found
            .into_iter()
            .map(|places| Passage { level_db: level_db(&self.powers[places.clone()]), places })
            .collect()
    }

    /// Returns the median level of its stretches of 5 s, which one loud passage does not move.
    fn usual_level_db(&self) -> f32 {
        let length = SHORTEST_SPEECH_SLICES.min(self.powers.len()).max(1);
        quantile(self.powers.windows(length).step_by(length.div_ceil(5)).map(level_db).collect(), 0.5)
            .unwrap_or(f32::MIN)
    }

    fn without(&self, passages: &[Passage]) -> Self {
        let (mut rest, mut from) = (Self::default(), 0);
        let end = self.powers.len();
        for places in passages.iter().map(|passage| passage.places.clone()).chain(std::iter::once(end..end)) {
            rest.indices.extend(&self.indices[from..places.start]);
            rest.powers.extend(&self.powers[from..places.start]);
            from = places.end;
        }
        rest
    }

    /// Returns the finding for those passages that lie `threshold_lu` or more from `rest_db`.
    fn finding(
        &self,
        mut passages: Vec<Passage>,
        what: Unevenness,
        rest_db: f32,
        threshold_lu: f32,
        timebase: &Timebase,
    ) -> Option<Finding> {
        let side = if what == Unevenness::QuietSpeech { -1.0 } else { 1.0 };
        let distance_lu = |passage: &Passage| side * (passage.level_db - rest_db);
        passages.retain(|passage| distance_lu(passage) >= threshold_lu);
        let difference_lu = passages.iter().map(distance_lu).reduce(f32::max)?.into();
        let place = |Passage { places, .. }: &Passage| {
            Stretch::of(&(self.indices[places.start]..self.indices[places.end - 1] + 1))
        };
        Some(
            Detail::UnevenSpeech { what, difference_lu }
                .at(&Vec::from_iter(passages.iter().map(place)), timebase),
        )
    }
}

impl Dialogue {
    /// Returns a finding for each way in which the programme in `slices` is uneven by `threshold_lu` or more.
    pub fn unevenness(
        &self,
        timeline: &Timeline,
        slices: Slices,
        threshold_lu: f64,
        timebase: &Timebase,
    ) -> Vec<Finding> {
        let (mut speech, mut other) = (Track::default(), Track::default());
        let mut spoken = self.spoken.iter().map(|stretch| stretch.nearest_slices()).peekable();
        for (index, cell) in timeline.cells(slices).filter(|(_, cell)| cell.is_whole()) {
            spoken.next_if(|stretch| stretch.end <= index);
            let is_spoken = spoken.peek().is_some_and(|stretch| stretch.contains(&index));
            let track = if is_spoken { &mut speech } else { &mut other };
            track.indices.push(index);
            track.powers.push(cell.power);
        }
        if speech.powers.len() < SHORTEST_SPEECH_SLICES {
            return Vec::new();
        }
        // A passage is looked for at half the distance, and is then measured as a whole.
        let (threshold_lu, margin_db) = (threshold_lu as f32, threshold_lu as f32 / 2.0);
        let mut findings = Vec::new();

        let envelope = speech.envelope();
        // This lies in the louder of two voices, even if that has only the least share.
        let usual_db = db(quantile(envelope.clone(), 0.7).unwrap_or(0.0));
        let mut quiet = speech.passages(
            envelope.iter().map(|&power| usual_db - db(power)),
            margin_db,
            SHORTEST_SPEECH_SLICES,
        );
        let rest = speech.without(&quiet);
        if rest.powers.len() as f32 >= LEAST_REST_SHARE * speech.powers.len() as f32 {
            let rest_db = rest.usual_level_db();
            quiet.retain(|passage| {
                (threshold_lu..BACKGROUND_LU.max(2.0 * threshold_lu)).contains(&(rest_db - passage.level_db))
            });
            let rest = speech.without(&quiet);
            findings.extend(speech.finding(quiet, Unevenness::QuietSpeech, rest_db, threshold_lu, timebase));
            speech = rest;
        }

        let envelope = speech.envelope();
        let usual_db = db(quantile(envelope.clone(), 0.5).unwrap_or(0.0));
        let loud = speech.passages(
            envelope.iter().map(|&power| db(power) - usual_db),
            margin_db,
            SHORTEST_SPEECH_SLICES,
        );
        let rest_db = level_db(&speech.without(&loud).powers);
        findings.extend(speech.finding(loud, Unevenness::LoudSpeech, rest_db, threshold_lu, timebase));

        let music =
            other.passages(other.powers.iter().map(|&power| db(power) - rest_db), 0.0, SHORTEST_MUSIC_SLICES);
        findings.extend(other.finding(music, Unevenness::LoudMusic, rest_db, threshold_lu, timebase));
        findings
    }
}
