//! DC: a mean that is not zero, throughout a channel or in its pauses. Some editors take out the mean of the whole,
//! and so move it into the pauses.

use super::channel_levels::{ChannelLevels, decibels};
use super::inspected::Inspected;
use crate::evidence::{Series, Sign};
use crate::findings::{Detail, Finding};
use crate::profile::ChannelSecond;
use std::f64::consts::PI;

/// No sound that is meant lies lower. Part of a wave this slow still leaves a mean, which is allowed for.
const LOWEST_SOUND_HZ: f64 = 15.0;

/// An offset in one part of a programme counts once it has lasted this long.
const LASTING_SECONDS: usize = 15;

/// A pause lies on an offset if that has so many times its power, and is over -66 dBFS.
const OVER_A_PAUSE: f32 = 10.0;
const LEAST_IN_A_PAUSE: f32 = 5e-4;

/// So many pauses must do so, and the middle half of their slices must agree within this ratio.
const FEWEST_PAUSES: usize = 4;
const AGREEMENT: f32 = 1.3;

/// Returns the offset that a slice lies on, if it has little else.
pub fn in_a_pause(mean: f32, power: f32) -> Option<f32> {
    (mean.abs() > LEAST_IN_A_PAUSE && mean * mean > OVER_A_PAUSE * power).then_some(mean.abs())
}

fn of_the_pauses(programme: &Inspected, channel: usize) -> Option<f64> {
    let series = Series { sign: Sign::PauseOffset, channel: Some(channel as u8) };
    let mut traces = Vec::from_iter(programme.measurement.evidence.traces(series, programme.range.clone()));
    let pauses = traces.chunk_by(|a, b| a.0 + 1 == b.0).filter(|pause| pause.len() > 1).count();
    traces.sort_by(|a, b| a.1.amount.total_cmp(&b.1.amount));
    let [low, middle, high] =
        [1, 2, 3].map(|quarters| Some(traces.get(traces.len() * quarters / 4)?.1.amount));
    (pauses >= FEWEST_PAUSES && high? <= AGREEMENT * low?).then_some(middle?.into())
}

pub fn finding(programme: &Inspected, levels: &ChannelLevels) -> Option<Finding> {
    let (length_s, limit) = (levels.length_s(), 10_f64.powf(programme.thresholds.dc_offset_dbfs / 20.0));
    let (mut channels, mut largest) = (Vec::new(), 0.0_f64);
    for (channel, &name) in programme.layout.channels().iter().enumerate() {
        let mean = levels.total(channel, |second| second.mean) / length_s;
        let amplitude = (2.0 * levels.total(channel, |second| second.power) / length_s).sqrt();
        let of_bass = amplitude / (PI * LOWEST_SOUND_HZ * length_s);
        // A thump or wandering bass can carry the mean, but an offset is there in second after second.
        let shows = |second: &&ChannelSecond| f64::from(second.mean) * mean.signum() > limit / 2.0;
        let sounding =
            Vec::from_iter(levels.of_channel(channel).filter(|second| second.power > 0.0 || shows(second)));
        let is_lasting = sounding.split(|second| !shows(second)).any(|run| run.len() >= LASTING_SECONDS)
            || (length_s >= 2.0 && 4 * sounding.iter().copied().filter(shows).count() > 3 * sounding.len());
        let throughout = Some(mean.abs()).filter(|&offset| is_lasting && offset > limit + of_bass);
        if let Some(offset) =
            throughout.or_else(|| of_the_pauses(programme, channel).filter(|&offset| offset > limit))
        {
            channels.push(name);
            largest = largest.max(offset);
        }
    }
    (largest > 0.0)
        .then(|| Finding { channels, ..Detail::DcOffset { level_dbfs: 2.0 * decibels(largest) }.into() })
}
