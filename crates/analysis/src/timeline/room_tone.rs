//! The noise floor: the level of the room in the pauses of a reading.
//!
//! The quietest moment will not do. It may lie in a fade, and where the pauses are gated it is the voice.

use super::Slices;
use std::ops::Range;

/// A pause lies this far under the voice. Within the second figure, a soft word could pass for a short one.
const PAUSE_UNDER_DB: f64 = 10.0;
const SURE_PAUSE_UNDER_DB: f64 = 20.0;

/// A room holds its level within this, for so many slices. Where there is doubt it must do so for longer.
const STEADY_DB: f64 = 4.0;
const SHORT_SLICES: usize = 3;
const LONG_SLICES: usize = 5;

/// Breaths and echoes raise parts of a pause. The room is what lies within this of its quieter part.
const ROOM_DB: f64 = 2.0;

/// A pause whose edge lies this far under its middle is being faded.
const FADE_DB: f64 = 6.0;

/// A long pause counts for no more than this many of the shortest.
const MOST_WEIGHT: usize = 5;

#[derive(Clone, Copy)]
pub struct Level {
    pub index: i64,
    /// This is `None` for digital silence, and for a slice that is not whole.
    pub power: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Room {
    pub power: f64,
    pub place: Slices,
}

struct Pause {
    room: Room,
    weight: usize,
    is_faded: bool,
}

fn ratio(db: f64) -> f64 {
    10_f64.powf(db / 10.0)
}

fn mean(powers: &[f64]) -> f64 {
    powers.iter().sum::<f64>() / powers.len().max(1) as f64
}

fn quantile(powers: &[f64], share: f64) -> Option<f64> {
    let mut sorted = powers.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get(((powers.len().checked_sub(1)? as f64) * share).round() as usize).copied()
}

/// Returns the room in the median pause, or `None` if no pause has room tone.
pub fn room(levels: &[Level]) -> Option<Room> {
    let mut powers: Vec<f64> = levels.iter().filter_map(|level| level.power).collect();
    let whole = mean(&powers);
    powers.retain(|&power| power >= whole / ratio(PAUSE_UNDER_DB));
    let voice = mean(&powers);
    let is_quiet = |level: &Level| level.power.is_some_and(|power| power * ratio(PAUSE_UNDER_DB) < voice);
    let is_gated = is_gated(levels);

    let (mut pauses, mut start) = (Vec::new(), 0);
    for run in levels.chunk_by(|a, b| is_quiet(a) == is_quiet(b) && a.index + 1 == b.index) {
        let place = start..start + run.len();
        start = place.end;
        if is_quiet(&run[0]) {
            pauses.extend(Pause::at(place, levels, voice, is_gated));
        }
    }
    if pauses.iter().any(|pause| !pause.is_faded) {
        pauses.retain(|pause| !pause.is_faded);
    }
    pauses.sort_by(|a, b| a.room.power.total_cmp(&b.room.power));
    let mut weight_left = pauses.iter().map(|pause| pause.weight).sum::<usize>().div_ceil(2);
    let median = pauses.into_iter().find(|pause| {
        weight_left = weight_left.saturating_sub(pause.weight);
        weight_left == 0
    });
    Some(median?.room)
}

/// Returns true if digital silence lies between sounds. What is left of such pauses is mostly breath.
fn is_gated(levels: &[Level]) -> bool {
    let from = levels.iter().position(|level| level.power.is_some()).unwrap_or(0);
    let to = levels.iter().rposition(|level| level.power.is_some()).unwrap_or(0);
    levels[from..to].windows(SHORT_SLICES).any(|slices| slices.iter().all(|level| level.power.is_none()))
}

impl Pause {
    fn at(place: Range<usize>, levels: &[Level], voice: f64, is_gated: bool) -> Option<Self> {
        let powers: Vec<f64> = levels[place.clone()].iter().filter_map(|level| level.power).collect();
        let middle = quantile(&powers, 0.5)?;
        let edges = [(place.start.checked_sub(1), powers[0]), (Some(place.end), powers[powers.len() - 1])];
        let is_faded = edges.into_iter().any(|(beyond, edge)| {
            let meets_silence = beyond.and_then(|beyond| levels.get(beyond)?.power).is_none();
            meets_silence && edge * ratio(FADE_DB) < middle
        });
        let is_in_doubt = is_gated || middle * ratio(SURE_PAUSE_UNDER_DB) > voice;
        let length = if is_in_doubt { LONG_SLICES } else { SHORT_SLICES };
        let mut steady: Vec<(i64, f64)> = Vec::new();
        for (first, window) in (levels[place.start].index..).zip(powers.windows(length)) {
            if window.iter().all(|a| window.iter().all(|b| *a <= b * ratio(STEADY_DB))) {
                steady.push((first, mean(window)));
            }
        }
        // Of a fade, only the top is the room as it was recorded.
        let usual = quantile(
            &Vec::from_iter(steady.iter().map(|&(_, power)| power)),
            if is_faded { 0.9 } else { 0.25 },
        )?;
        steady.retain(|&(_, power)| (usual / ratio(ROOM_DB)..=usual * ratio(ROOM_DB)).contains(&power));
        let power = quantile(
            &Vec::from_iter(steady.iter().map(|&(_, power)| power)),
            if is_faded { 0.75 } else { 0.5 },
        )?;
        let place = steady.first()?.0..steady.last()?.0 + length as i64;
        Some(Self { room: Room { power, place }, weight: steady.len().min(MOST_WEIGHT), is_faded })
    }
}
