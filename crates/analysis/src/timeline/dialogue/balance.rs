//! A dialogue stem beside its mix: which of the mix's slices count, and where the rest covers the voice.

use super::figures::Ruling;
use super::stem::{StemLevels, lines, mean, quantile, ratio};
use std::ops::Range;

/// Dialogue should lie at least this far above the rest of the mix.
pub const CLEAR_LU: f32 = 4.0;
/// Masking is judged over a second, which is this many slices on each side.
const REACH: usize = 5;

/// With fewer large changes of the stem's level, nothing can be said of how the mix follows them.
const FEWEST_CHANGES: usize = 30;
/// A mix that goes the same way less often than this does not hold the stem. Chance gives a half.
const LEAST_AGREEMENT: f64 = 0.65;

/// Each list has an entry for each slice.
pub struct Balance {
    pub rulings: Vec<Ruling>,
    pub is_masked: Vec<bool>,
    /// This says whether the mix rises and falls with the stem. It is `None` if the stem moves too seldom to show
    /// that.
    pub fits: Option<bool>,
}

impl Balance {
    pub fn of(mix: &[f32], stem: &[f32], StemLevels { voice, threshold }: StemLevels) -> Self {
        let responses = responses(mix, stem, voice / 2.0);
        let agreeing = responses.iter().filter(|&&response| response > 0.0).count();
        let can_tell = responses.len() >= FEWEST_CHANGES;
        let fits = can_tell.then_some(agreeing as f64 >= LEAST_AGREEMENT * responses.len() as f64);
        // A stem may be mono, or be taken before a fader.
        let gain = quantile(responses, 0.5).filter(|&gain| gain > 0.0).unwrap_or(1.0);
        let voice: Vec<f32> = stem.iter().map(|power| gain * power).collect();
        let rest: Vec<f32> = mix.iter().zip(&voice).map(|(mix, voice)| (mix - voice).max(0.0)).collect();

        let mut rulings = vec![Ruling::NotSpeech; mix.len()];
        let mut is_masked = vec![false; mix.len()];
        for line in lines(stem, threshold) {
            let (voice, rest) = (&voice[line.clone()], &rest[line.clone()]);
            let counted = counted(voice, rest, gain * threshold);
            for &place in &counted {
                rulings[line.start + place] = Ruling::Speech;
                is_masked[line.start + place] = is_masked_at(place, voice, rest, gain * threshold, &counted);
            }
        }
        Self { rulings, is_masked, fits }
    }
}

/// Returns how far the mix moves, for each great move of the stem from one slice to the next.
fn responses(mix: &[f32], stem: &[f32], great: f32) -> Vec<f32> {
    let moves = mix.windows(2).zip(stem.windows(2)).map(|(mix, stem)| (mix[1] - mix[0], stem[1] - stem[0]));
    moves.filter(|(_, of_stem)| of_stem.abs() > great).map(|(of_mix, of_stem)| of_mix / of_stem).collect()
}

/// Returns the places in a line, less those at its ends and in its pauses that a much louder sound fills. After a
/// hard cut, a few milliseconds of music would outweigh the line.
fn counted(voice: &[f32], rest: &[f32], threshold: f32) -> Vec<usize> {
    let (own, count) = (mean(voice), voice.len());
    let inner: Range<usize> = if count > 2 { 1..count - 1 } else { 0..count };
    let usual_most = 2.0 * quantile(rest[inner].to_vec(), 0.5).unwrap_or(0.0) + own / 2.0;
    let is_filled = |place: usize| rest[place] > usual_most;
    let is_overrun = |place: &usize| is_filled(*place) && voice[*place] < own;
    let start = 1 + (1..count).take_while(is_overrun).count();
    let end = count - 1 - (0..count - 1).rev().take_while(is_overrun).count();
    let is_spare = |place: usize| !(start..end).contains(&place) || voice[place] <= threshold;
    (0..count).filter(|&place| !(is_filled(place) && is_spare(place))).collect()
}

/// Returns true if the dialogue is masked here. Pauses are left out, since the rest of the mix is meant to be
/// heard in them.
fn is_masked_at(place: usize, voice: &[f32], rest: &[f32], threshold: f32, counted: &[usize]) -> bool {
    let from = counted.partition_point(|&other| other + REACH < place);
    let near = counted[from..].iter().take_while(|&&other| other <= place + REACH);
    let (mut of_voice, mut of_rest) = (0.0, 0.0);
    for &other in near.filter(|&&other| voice[other] > threshold) {
        of_voice += voice[other];
        of_rest += rest[other];
    }
    of_voice < of_rest * ratio(CLEAR_LU)
}
