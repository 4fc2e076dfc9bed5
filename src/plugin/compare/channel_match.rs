//! Whether each channel of a checked file holds what that channel of the bus did.

use loudline_analysis::profile::ChannelSecond;
use loudline_analysis::timeline::{Measurement, Slices};
use loudline_engine::meter::{Channel, Layout};
use std::collections::BTreeMap;

/// Energies that are 1 dB apart differ.
const DIFFERENT_RATIO: f64 = 1.26;

/// Under -60 dBFS, or 30 dB under the loudest channel, a codec or dither may be what is heard.
const LEAST_POWER: f64 = 1e-6;
const LEAST_SHARE: f64 = 1e-3;

/// The seconds of the two need not be in step. So short stretches find a brief difference, and long ones a small one.
const STRETCHES_S: [usize; 2] = [5, 30];

/// The file, or what was played.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub measurement: &'a Measurement,
    pub layout: Layout,
}

/// Returns the channels that differ, or `None` if the two do not have the same channels.
pub fn differing(file: Side, played: Side, programme: &Slices, start_s: f64) -> Option<Vec<Channel>> {
    let (of_bus, of_file) = (played.layout.channels(), file.layout.channels());
    if of_bus.len() != of_file.len() {
        return None;
    }
    // Names differ between layouts, as for the surrounds of 5.1. Channels with no namesake go by their places.
    let in_file =
        |number: usize| of_file.iter().position(|&channel| channel == of_bus[number]).unwrap_or(number);
    let file_seconds: BTreeMap<i64, _> = seconds(file, i64::MIN..i64::MAX).collect();
    let heard: Vec<_> =
        seconds(played, programme.clone()).filter(|(_, second)| second[0].share > 0.99).collect();
    let unbroken = heard.chunk_by(|a, b| a.0 + 1 == b.0);
    let mut differs = vec![false; of_bus.len()];
    for stretch in unbroken.flat_map(|run| STRETCHES_S.into_iter().flat_map(|length| run.chunks(length))) {
        let energies: Vec<f64> =
            (0..of_bus.len()).map(|number| energy(stretch.iter().map(|part| part.1), number)).collect();
        let floor = energies
            .iter()
            .fold(LEAST_POWER * stretch.len() as f64, |floor, energy| floor.max(LEAST_SHARE * energy));
        let from_s = stretch[0].0 as f64 - start_s;
        // The start is known to a slice, and any share of the file's seconds at the ends may lie inside.
        let [inner, outer] = [
            (from_s + 0.1).ceil() as i64..(from_s - 0.1).floor() as i64,
            (from_s - 0.1).floor() as i64..(from_s + 0.1).ceil() as i64,
        ]
        .map(|ends| ends.start..(ends.end + stretch.len() as i64).max(ends.start));
        for (number, heard) in energies.into_iter().enumerate() {
            let [least, most] = [&inner, &outer].map(|part| {
                energy(file_seconds.range(part.clone()).map(|(_, &second)| second), in_file(number))
                    .max(floor)
            });
            differs[number] |=
                !(least / DIFFERENT_RATIO..=most * DIFFERENT_RATIO).contains(&heard.max(floor));
        }
    }
    Some(of_bus.iter().zip(differs).filter(|(_, differs)| *differs).map(|(&channel, _)| channel).collect())
}

fn seconds<'a>(side: Side<'a>, range: Slices) -> impl Iterator<Item = (i64, &'a [ChannelSecond])> {
    let all = side.measurement.evidence.profile.seconds(range);
    all.filter(move |(_, channels)| channels.len() == side.layout.channels().len())
        .map(|(second, channels)| (second.into(), channels))
}

fn energy<'a>(seconds: impl Iterator<Item = &'a [ChannelSecond]>, channel: usize) -> f64 {
    seconds.map(|second| f64::from(second[channel].power * second[channel].share)).sum()
}
