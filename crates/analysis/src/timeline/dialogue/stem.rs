//! Where the speech is, by the level of a dialogue stem. No model is asked: what sounds there is dialogue.

use crate::findings::StemFault;
use crate::timeline::{Slices, Timeline};
use loudline_engine::meter::gating::ABSOLUTE_GATE;
use std::ops::Range;

/// A pause of up to this many slices belongs to the speech around it.
pub const LONGEST_PAUSE: usize = 12;

/// The stem has sound where it is this far over its floor, though never further under its loudness than the
/// limits below.
const OVER_FLOOR_DB: f32 = 6.0;
const THRESHOLD_DB: Range<f32> = -30.0..-12.0;

/// A line's ends are judged by the mean of this many of its slices next to them.
const NEAR_SLICES: usize = 15;
const QUIETEST_START_DB: f32 = -14.0;
const QUIETEST_END_DB: f32 = -18.0;
/// A steady decay under this is the room, and no longer the voice.
const REVERBERATION_DB: f32 = -10.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stem {
    pub name: String,
    /// Why the stem cannot say where this mix has speech.
    pub fault: Option<StemFault>,
    pub levels: StemLevels,
    /// Each whole slice that was played, by its index in the mix, and its power.
    powers: Vec<(i64, f32)>,
}

/// The levels that part speech from room tone, as powers. They come from the whole stem, since in a part with no
/// speech room tone would pass for the voice.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StemLevels {
    /// The stem's loudness, gated much as a programme's is. It is 0 for a silent stem.
    pub voice: f32,
    /// The stem has speech above this power, and room tone below it.
    pub threshold: f32,
}

pub fn ratio(db: f32) -> f32 {
    10_f32.powf(db / 10.0)
}

pub fn mean(powers: &[f32]) -> f32 {
    (powers.iter().map(|&power| f64::from(power)).sum::<f64>() / powers.len().max(1) as f64) as f32
}

/// Returns the value that this `share` of the values lie under.
pub fn quantile(mut values: Vec<f32>, share: f64) -> Option<f32> {
    let rank = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}

impl Stem {
    /// Takes a stem from its timeline. The stem's slice `n` is the mix's `n + shift`.
    pub fn of(name: String, timeline: &Timeline, shift: i64) -> Self {
        let extent = timeline.extent().unwrap_or_default();
        // Unusable samples were measured as silence, so a line could be missing there.
        let fault = (timeline.totals(extent.clone()).unusable > 0).then_some(StemFault::UnusableSamples);
        let cells = timeline.cells(extent).filter(|(_, cell)| cell.is_whole());
        let powers: Vec<_> = cells.map(|(index, cell)| (index + shift, cell.power)).collect();
        let levels = StemLevels::of(powers.iter().map(|&(_, power)| power).collect());
        Self { name, fault, levels, powers }
    }

    /// Returns the stem for a programme that begins at this one's slice `start`.
    pub fn from_slice(&self, start: i64) -> Self {
        Self {
            powers: self.powers.iter().map(|&(index, power)| (index - start, power)).collect(),
            ..self.clone()
        }
    }

    pub fn at_fault(name: String, fault: StemFault) -> Self {
        Self { name, fault: Some(fault), ..Self::default() }
    }

    /// Returns the stem's power at each of `indices`, which are in order, and the places where it has none.
    pub fn powers_at(&self, indices: impl Iterator<Item = i64>) -> (Vec<f32>, Vec<Slices>) {
        let (mut powers, mut unplayed) = (Vec::new(), Vec::new());
        let mut ahead = self.powers.iter().peekable();
        for index in indices {
            while ahead.next_if(|(known, _)| *known < index).is_some() {}
            let power = ahead.next_if(|(known, _)| *known == index).map(|&(_, power)| power);
            if power.is_none() {
                super::extend(&mut unplayed, index);
            }
            powers.push(power.unwrap_or(0.0));
        }
        (powers, unplayed)
    }
}

impl StemLevels {
    fn of(powers: Vec<f32>) -> Self {
        let mean_over =
            |least: f32| mean(&Vec::from_iter(powers.iter().copied().filter(|&power| power > least)));
        let absolute_gate = ABSOLUTE_GATE.0 as f32;
        let voice = mean_over(absolute_gate.max(mean_over(absolute_gate) * ratio(-20.0)));
        let floor = quantile(powers, 0.05).unwrap_or(0.0);
        let threshold = (floor * ratio(OVER_FLOOR_DB)).max(voice * ratio(THRESHOLD_DB.start));
        Self { voice, threshold: threshold.min(voice * ratio(THRESHOLD_DB.end)).max(absolute_gate) }
    }
}

/// Returns the lines that are spoken, with their short pauses, as places in `powers`.
pub fn lines(powers: &[f32], threshold: f32) -> Vec<Range<usize>> {
    let mut lines: Vec<Range<usize>> = Vec::new();
    for place in (0..powers.len()).filter(|&place| powers[place] > threshold) {
        match lines.last_mut() {
            Some(last) if place - last.end <= LONGEST_PAUSE => last.end = place + 1,
            _ => lines.push(place..place + 1),
        }
    }
    for line in &mut lines {
        let kept = trimmed(&powers[line.clone()]);
        *line = line.start + kept.start..line.start + kept.end;
    }
    lines
}

fn trimmed(line: &[f32]) -> Range<usize> {
    let opening = mean(&line[..NEAR_SLICES.min(line.len())]);
    let closing = mean(&line[line.len().saturating_sub(NEAR_SLICES)..]);
    let start = line.iter().position(|&power| power >= opening * ratio(QUIETEST_START_DB)).unwrap_or(0);
    let last_over = |db: f32| line.iter().rposition(|&power| power >= closing * ratio(db)).unwrap_or(start);
    let (last, last_of_voice) = (last_over(QUIETEST_END_DB), last_over(REVERBERATION_DB));
    let decays = line[last_of_voice..=last].is_sorted_by(|a, b| a > b);
    start..1 + if decays { last.min(last_of_voice + 1) } else { last }
}
