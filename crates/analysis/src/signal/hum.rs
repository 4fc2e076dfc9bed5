//! Hum from the mains, in the pauses.
//!
//! A slice holds whole periods of 50 and of 60 Hz, so each harmonic has the same phase in one slice as in the last.
//! What two slices have in common there is hum. Noise has none of that, and a note that is 1 Hz off has little.

use super::channel_levels::decibels;
use super::inspected::Inspected;
use super::slice_buffer::SliceBuffer;
use crate::evidence::{Series, Sign};
use crate::findings::{Detail, Finding};
use loudline_engine::dsp::fft::Complex32;
use loudline_engine::meter::slice::Cover;
use std::f32::consts::TAU;

const MAINS: [(Sign, usize); 2] = [(Sign::Hum50, 50), (Sign::Hum60, 60)];

/// The next harmonic of 60 Hz is one of 50 Hz too.
const HARMONICS: usize = 4;

/// A slice is summed into this many points, which is a rate of 2 kHz.
const POINTS: usize = 200;

/// A pause has less than this share of the recent power, and the recent power keeps that share of itself.
const PAUSE_SHARE: f32 = 0.04;
const REMEMBERED: f32 = 0.98;

/// Hum counts where it is this share of all the power. Between slices its phase may turn as far as this cosine.
const LEAST_SHARE: f32 = 0.25;
const STEADY_COSINE: f32 = 0.85;

/// It must be heard in this many slices, in so many pauses, and in this share of all slices that are as quiet.
const FEWEST_SLICES: usize = 6;
const FEWEST_PAUSES: usize = 2;
const LEAST_SHARE_OF_PAUSES: f64 = 0.3;

/// The middle half of those slices agree within this ratio, as the notes of a song do not.
const AGREEMENT: f32 = 2.0;

/// Hum that lies further under the programme's loudness is not heard.
const MOST_UNDER_LU: f64 = 42.0;

type Harmonics = [[Complex32; HARMONICS]; MAINS.len()];

/// One turn of the circle, in as many steps as a slice has points.
pub struct Turns([Complex32; POINTS]);

#[derive(Clone, Copy, Default)]
pub struct Hum {
    recent_power: f32,
    /// The slice, channel and harmonics that were last looked at.
    last: Option<(i64, usize, Harmonics)>,
}

impl Turns {
    pub fn new() -> Self {
        Self(std::array::from_fn(|point| Complex32::cis(-TAU * point as f32 / POINTS as f32)))
    }

    fn harmonics(&self, samples: &[f32]) -> Harmonics {
        let points: [f32; POINTS] = std::array::from_fn(|point| {
            let part = &samples[point * samples.len() / POINTS..(point + 1) * samples.len() / POINTS];
            part.iter().sum::<f32>() / part.len() as f32
        });
        MAINS.map(|(_, hz)| {
            std::array::from_fn(|harmonic| {
                let periods = (harmonic + 1) * hz / 10;
                let turned =
                    points.iter().enumerate().map(|(point, &value)| self.0[point * periods % POINTS] * value);
                turned.sum::<Complex32>() / POINTS as f32
            })
        })
    }
}

impl Hum {
    /// Returns the power of any hum in a pause. `powers` are the channels', of which the loudest is looked at.
    pub fn look_at(&mut self, slice: &SliceBuffer, powers: &[f32], turns: &Turns) -> Option<(Sign, f32)> {
        let (loudest, &power) = powers.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        self.recent_power = power.max(REMEMBERED * self.recent_power);
        let last = self.last.take().filter(|&(index, ..)| index + 1 == slice.index);
        if power == 0.0
            || power > PAUSE_SHARE * self.recent_power
            || slice.cover_of(0..slice.held_frames()) != Cover::ALL
        {
            return None;
        }
        let channel = last.map_or(loudest, |(_, channel, _)| channel);
        let now = turns.harmonics(slice.channel(channel));
        self.last = Some((slice.index, channel, now));
        let common = |(now, before): (&Complex32, Complex32)| {
            let product = 2.0 * now * before.conj();
            let is_steady = product.re >= STEADY_COSINE * (now.norm_sqr() + before.norm_sqr());
            if is_steady { product.re } else { 0.0 }
        };
        let each = MAINS.iter().zip(now.iter().zip(last?.2));
        let each =
            each.map(|(&(sign, _), (now, before))| (sign, now.iter().zip(before).map(common).sum::<f32>()));
        each.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, hum)| hum > LEAST_SHARE * power)
    }
}

fn quartiles(values: impl Iterator<Item = f32>) -> [f32; 3] {
    let mut values = Vec::from_iter(values);
    values.sort_by(f32::total_cmp);
    [1, 2, 3].map(|quarters| values[values.len() * quarters / 4])
}

pub fn finding(programme: &Inspected) -> Option<Finding> {
    let (evidence, timeline) = (&programme.measurement.evidence, &programme.measurement.timeline);
    let each = MAINS.map(|(sign, hz)| {
        (hz, Vec::from_iter(evidence.traces(Series::of_all_channels(sign), programme.range.clone())))
    });
    let (hz, traces) = each
        .into_iter()
        .max_by_key(|(_, traces)| traces.len())
        .filter(|(_, traces)| traces.len() >= FEWEST_SLICES)?;
    let pauses = traces.chunk_by(|a, b| b.0 - a.0 < 10).count();
    let [low, power, high] = quartiles(traces.iter().map(|(_, trace)| trace.amount));
    let level_dbfs = decibels(power.into());
    let pause_power = 1.5 * quartiles(traces.iter().map(|&(index, _)| timeline.cell(index).power))[1];
    let cells = Vec::from_iter(
        timeline.cells(traces[0].0..traces[traces.len() - 1].0 + 1).map(|(_, cell)| cell.power),
    );
    let in_pauses = cells
        .array_windows()
        .filter(|pair: &&[f32; 2]| pair.iter().all(|&power| power > 0.0 && power <= pause_power))
        .count();
    let is_lasting =
        pauses >= FEWEST_PAUSES && traces.len() as f64 >= LEAST_SHARE_OF_PAUSES * in_pauses as f64;
    (is_lasting && high <= AGREEMENT * low && level_dbfs > programme.integrated_lufs? - MOST_UNDER_LU)
        .then(|| Detail::Hum { hz: hz as u32, level_dbfs }.into())
}
