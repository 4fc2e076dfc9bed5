//! One of a pair inverted. Wide stereo and reverberation have a correlation near zero, and inversion one far below.

use super::channel_levels::ChannelLevels;
use super::inspected::Inspected;
use super::pairs::right_of;
use crate::findings::{Detail, Finding};
use crate::profile::{CORRELATION_STEPS, SLICES_PER_SECOND};
use crate::time::Stretch;
use std::ops::Range;

/// A passage is inverted if its mean correlation is under this. A whole programme needs less, as it has more slices.
const INVERTED_PASSAGE: f32 = -0.3;
const INVERTED_WHOLE: f32 = -0.2;

/// A whole programme must have this many slices with sound on both sides.
const FEWEST_SLICES: usize = 30;

fn mean(slices: &[(i64, f32)]) -> f32 {
    slices.iter().map(|&(_, correlation)| correlation).sum::<f32>() / slices.len() as f32
}

/// Returns the runs over which the correlations stay under `level` on balance, each from its best start to its best end.
fn runs_under(slices: &[(i64, f32)], level: f32) -> Vec<Range<usize>> {
    /// A run has ended once it has given back this much since its best end.
    const GIVEN_BACK: f32 = 8.0;
    let mut runs = Vec::new();
    let (mut run, mut sum, mut best) = (0..0, 0.0, 0.0);
    for (number, &(_, correlation)) in slices.iter().enumerate() {
        sum += level - correlation;
        if sum > best {
            best = sum;
            run.end = number + 1;
        }
        if sum <= 0.0 || sum < best - GIVEN_BACK {
            runs.push(std::mem::replace(&mut run, number + 1..number + 1));
            sum = 0.0;
            best = 0.0;
        }
    }
    runs.push(run);
    runs.retain(|run| !run.is_empty());
    runs
}

/// Returns where a pair is inverted, and its mean correlation there.
fn inverted(slices: &[(i64, f32)], shortest_s: f64) -> (Vec<Stretch>, f32) {
    let place = |run: &[(i64, f32)]| Stretch::of(&(run[0].0..run[run.len() - 1].0 + 1));
    let mut runs: Vec<&[(i64, f32)]> =
        runs_under(slices, -0.05).into_iter().map(|run| &slices[run]).collect();
    runs.retain(|run| {
        place(run).length_s() >= shortest_s - 0.25
            && run.len() >= FEWEST_SLICES
            && mean(run) < INVERTED_PASSAGE
    });
    let in_runs: usize = runs.iter().map(|run| run.len()).sum();
    let sum_outside =
        mean(slices) * slices.len() as f32 - runs.iter().map(|run| mean(run) * run.len() as f32).sum::<f32>();
    if slices.len() >= FEWEST_SLICES && mean(slices) < INVERTED_WHOLE && (in_runs == 0 || sum_outside <= 0.0)
    {
        runs = vec![slices];
    }
    let correlation = runs.iter().map(|run| mean(run)).fold(0.0, f32::min);
    (runs.into_iter().map(place).collect(), correlation)
}

pub fn findings(programme: &Inspected, levels: &ChannelLevels) -> Vec<Finding> {
    let (names, mut findings) = (programme.layout.channels(), Vec::new());
    for left in 0..names.len() {
        let Some(right) = right_of(programme.layout, left) else { continue };
        let mut slices = Vec::new();
        for &(second, channels) in &levels.seconds {
            let first = i64::from(second) * SLICES_PER_SECOND as i64;
            let each = (first..).zip(channels[left].correlations).filter(|&(_, steps)| steps != 0);
            slices.extend(each.map(|(index, steps)| (index, f32::from(steps) / CORRELATION_STEPS)));
        }
        let (places, correlation) = inverted(&slices, programme.thresholds.polarity_s);
        if !places.is_empty() {
            let finding =
                Detail::Polarity { correlation: correlation.into() }.at(&places, programme.timebase);
            findings.push(Finding { channels: vec![names[left], names[right]], ..finding });
        }
    }
    findings
}
