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

/// A breath is shorter than this many slices, and the level dips this far under it in the seconds around.
const LONGEST_BREATH_SLICES: i64 = 10;
const UNDER_A_BREATH_DB: f64 = 5.0;
const AROUND_SLICES: i64 = 300;

/// This many dips show a floor, if they lie within so many dB.
const FEWEST_DIPS: usize = 3;
const DIPS_WITHIN_DB: f64 = 6.0;

/// The noisiest room decides, if this share of the pauses are long ones in it, or it has so many in a row.
const LEAST_ROOM_SHARE: f64 = 0.2;
const LASTING_PAUSES: usize = 15;

/// Pauses within this of one another are of one room.
const ONE_ROOM_DB: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoRoom {
    Gated,
    NoPause,
}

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

pub fn room(levels: &[Level]) -> Result<Room, NoRoom> {
    let mut powers: Vec<f64> = levels.iter().filter_map(|level| level.power).collect();
    let whole = mean(&powers);
    powers.retain(|&power| power >= whole / ratio(PAUSE_UNDER_DB));
    let voice = mean(&powers);
    let is_quiet = |level: &Level| level.power.is_some_and(|power| power * ratio(PAUSE_UNDER_DB) < voice);
    let silences = inner_silences(levels);
    let is_gated = silences > 0;

    let (mut pauses, mut dips, mut start) = (Vec::new(), Vec::new(), 0);
    for run in levels.chunk_by(|a, b| is_quiet(a) == is_quiet(b) && a.index + 1 == b.index) {
        let place = start..start + run.len();
        start = place.end;
        if is_quiet(&run[0]) {
            dips.extend(
                dip_in(place.clone(), levels).filter(|dip| dip.power * ratio(SURE_PAUSE_UNDER_DB) < voice),
            );
            pauses.extend(Pause::at(place, levels, voice, is_gated));
        }
    }
    if pauses.iter().any(|pause| !pause.is_faded) {
        pauses.retain(|pause| !pause.is_faded);
    }
    pauses.retain(|pause| !pause.is_a_breath(&dips));
    // Where most pauses are silent, the short ones that a gate has left open are the voice dying away.
    let has_room =
        |pause: &Pause| !is_gated || silences < pauses.len() || pause.length() >= LONGEST_BREATH_SLICES;
    if !pauses.iter().any(has_room) {
        return if is_gated { Err(NoRoom::Gated) } else { floor_of(dips).ok_or(NoRoom::NoPause) };
    }
    let all = Vec::from_iter(&pauses);
    let usual = weighted(all.clone(), 0.5).ok_or(NoRoom::NoPause)?;
    let is_noisier = |room: &Room| room.power > usual.power * ratio(ONE_ROOM_DB);
    let long = Vec::from_iter(
        pauses.iter().filter(|pause| pause.length() >= LONGEST_BREATH_SLICES && is_noisier(&pause.room)),
    );
    let has_a_share = long.len() as f64 >= LEAST_ROOM_SHARE * pauses.len() as f64;
    let lasting = all.windows(LASTING_PAUSES).filter_map(|run| weighted(run.to_vec(), 0.25));
    let noisier = lasting.filter(|room| is_noisier(room)).chain(weighted(long, 0.5).filter(|_| has_a_share));
    Ok(noisier.max_by(|a, b| a.power.total_cmp(&b.power)).unwrap_or(usual).clone())
}

/// Returns the room that has this share of the pauses' weight at or under it.
fn weighted(mut pauses: Vec<&Pause>, share: f64) -> Option<&Room> {
    pauses.sort_by(|a, b| a.room.power.total_cmp(&b.room.power));
    let mut weight_left =
        (share * pauses.iter().map(|pause| pause.weight).sum::<usize>() as f64).ceil() as usize;
    let reached = pauses.into_iter().find(|pause| {
        weight_left = weight_left.saturating_sub(pause.weight);
        weight_left == 0
    });
    Some(&reached?.room)
}

/// Returns the lowest slice of a pause, if sound lies on both sides. A room adds to all else, so it is no higher.
fn dip_in(place: Range<usize>, levels: &[Level]) -> Option<Room> {
    levels.get(place.start.checked_sub(1)?)?.power.and(levels.get(place.end)?.power)?;
    let rooms = levels[place]
        .iter()
        .filter_map(|level| Some(Room { power: level.power?, place: level.index..level.index + 1 }));
    rooms.min_by(|a, b| a.power.total_cmp(&b.power))
}

/// A reader who never rests still lets the level dip, again and again, as far as the room.
fn floor_of(mut dips: Vec<Room>) -> Option<Room> {
    dips.sort_by(|a, b| a.power.total_cmp(&b.power));
    let lowest = dips
        .windows(FEWEST_DIPS)
        .skip(dips.len() / 10)
        .take(2)
        .find(|dips| dips[FEWEST_DIPS - 1].power <= dips[0].power * ratio(DIPS_WITHIN_DB));
    Some(lowest?[FEWEST_DIPS / 2].clone())
}

/// Returns how many stretches of digital silence lie between sounds.
fn inner_silences(levels: &[Level]) -> usize {
    let from = levels.iter().position(|level| level.power.is_some()).unwrap_or(0);
    let to = levels.iter().rposition(|level| level.power.is_some()).unwrap_or(0);
    levels[from..to].split(|level| level.power.is_some()).filter(|run| run.len() >= SHORT_SLICES).count()
}

impl Pause {
    fn length(&self) -> i64 {
        self.room.place.end - self.room.place.start
    }

    /// The `dips` are in order.
    fn is_a_breath(&self, dips: &[Room]) -> bool {
        let [first, end] = [-AROUND_SLICES, AROUND_SLICES]
            .map(|reach| dips.partition_point(|dip| dip.place.start < self.room.place.start + reach));
        let lower = dips[first..end]
            .iter()
            .filter(|dip| dip.power * ratio(UNDER_A_BREATH_DB) < self.room.power)
            .count();
        self.length() < LONGEST_BREATH_SLICES && lower >= 2 && 4 * lower >= end - first
    }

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
