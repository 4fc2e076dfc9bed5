//! Weighs what the detector heard against the whole programme.
//!
//! A moment of music at 15 LU over the dialogue counts thirty times if it is taken for speech. So
//! the further a slice lies above the surest speech, the better odds it needs. The weight is small, since a film's scenes differ as much.

use super::figures::Ruling;
use super::stem::LONGEST_PAUSE;
use crate::timeline::{Cell, Speech, SpeechOdds};

const LOG_ODDS_PER_LU: f32 = 0.1;
/// A slice that is louder than this needs no better odds still.
const FURTHEST_LU: f32 = 20.0;
/// The part of all likely speech that is the surest.
const SUREST_SHARE: f64 = 0.4;
/// A line has ended if none of this many slices after it is speech.
const AFTER_SLICES: usize = 5;

/// Between words a mix falls under this share of its power, and a song seldom does.
const REST_SHARE: f32 = 0.16;

/// Voices that stay 20 LU under the surest speech for seconds are more likely in the background.
const BACKGROUND_SHARE: f32 = 0.01;

pub fn rulings(cells: &[(i64, &Cell)]) -> Vec<Ruling> {
    let surest_power = surest_power(cells);
    let ruling = |cell: &Cell| {
        let Speech::Heard(odds) = cell.speech else { return Ruling::NotSpeech };
        let over_lu = match surest_power {
            Some(surest) if cell.power > surest => (10.0 * (cell.power / surest).log10()).min(FURTHEST_LU),
            _ => 0.0,
        };
        match odds.log_odds() - LOG_ODDS_PER_LU * over_lu {
            odds if odds >= SpeechOdds::DOUBT => Ruling::Speech,
            odds if odds > 0.0 => Ruling::Likely,
            odds if odds > -SpeechOdds::DOUBT => Ruling::Unlikely,
            _ => Ruling::NotSpeech,
        }
    };
    let mut rulings: Vec<Ruling> = cells.iter().map(|(_, cell)| ruling(cell)).collect();
    for place in 1..cells.len() {
        if surest_power.is_some_and(|surest| begins_another_sound(cells, &rulings, place, surest)) {
            rulings[place] = Ruling::Unlikely;
        }
    }
    for (second, rulings) in rulings.chunks_mut(10).enumerate() {
        let around = &cells[(10 * second).saturating_sub(15)..cells.len().min(10 * second + 25)];
        let is_far_under =
            |surest: f32| around.iter().all(|(_, cell)| cell.power < BACKGROUND_SHARE * surest);
        if surest_power.is_some_and(is_far_under) {
            rulings.iter_mut().filter(|ruling| ruling.counts()).for_each(|ruling| *ruling = Ruling::Unlikely);
        } else if !has_a_rest(around) {
            rulings
                .iter_mut()
                .filter(|ruling| **ruling == Ruling::Speech)
                .for_each(|ruling| *ruling = Ruling::SpeechOrSong);
        }
    }
    doubt_the_pauses(cells, &mut rulings, surest_power.unwrap_or(0.0));
    rulings
}

/// A short pause between two sounds that may be words may be part of their line.
fn doubt_the_pauses(cells: &[(i64, &Cell)], rulings: &mut [Ruling], surest_power: f32) {
    let mut last_word = None;
    for place in 0..rulings.len() {
        if rulings[place] == Ruling::NotSpeech {
            continue;
        }
        let pause = last_word.replace(place).map_or(0..0, |last| last + 1..place);
        if pause.len() <= LONGEST_PAUSE {
            pause
                .filter(|&quiet| cells[quiet].1.power <= surest_power)
                .for_each(|quiet| rulings[quiet] = Ruling::Unlikely);
        }
    }
}

fn has_a_rest(cells: &[(i64, &Cell)]) -> bool {
    let mean = cells.iter().map(|(_, cell)| cell.power).sum::<f32>() / cells.len() as f32;
    cells.iter().any(|(_, cell)| cell.power < REST_SHARE * mean)
}

/// A line dies away. If its last slice leaps up, and that level goes on, a cut has come inside it.
fn begins_another_sound(cells: &[(i64, &Cell)], rulings: &[Ruling], place: usize, surest_power: f32) -> bool {
    let power = |place: usize| cells[place].1.power;
    let mut after = place + 1..cells.len().min(place + 1 + AFTER_SLICES);
    rulings[place].counts()
        && power(place) > (3.0 * surest_power).max(1.5 * power(place - 1))
        && !rulings[after.clone()].iter().any(|ruling| ruling.counts())
        && after.any(|later| power(later) > power(place) / 2.0)
}

/// Returns the median of the surest speech.
fn surest_power(cells: &[(i64, &Cell)]) -> Option<f32> {
    let mut likely = Vec::new();
    for (_, cell) in cells.iter().filter(|(_, cell)| cell.speech.is_likely() && cell.is_audible()) {
        if let Speech::Heard(odds) = cell.speech {
            likely.push((odds, cell.power));
        }
    }
    let rank = (likely.len().checked_sub(1)? as f64 * (1.0 - SUREST_SHARE)) as usize;
    let (least, _) = *likely.select_nth_unstable_by_key(rank, |&(odds, _)| odds).1;
    likely.retain(|&(odds, _)| odds >= least);
    let middle = likely.len() / 2;
    Some(likely.select_nth_unstable_by(middle, |a, b| a.1.total_cmp(&b.1)).1.1)
}
