//! Faults of whole channels: silence, and a front pair that is lopsided or the same on both sides.

use super::channel_levels::{ChannelLevels, decibels};
use super::inspected::Inspected;
use super::pairs::place_of;
use crate::findings::{Detail, Effect, Finding};
use loudline_engine::meter::{Channel, Layout};

/// In less time than this, a channel may only be resting, and a mix leaning for a moment.
pub const SHORTEST_PROGRAMME_S: f64 = 10.0;

pub fn silent_channels(programme: &Inspected, levels: &ChannelLevels) -> Vec<Finding> {
    let names = programme.layout.channels();
    let all: Vec<usize> = (0..names.len()).collect();
    if programme.file.is_none() && (levels.active(&all).count() as f64) < SHORTEST_PROGRAMME_S {
        return Vec::new();
    }
    // A channel that has no name is not known to be part of the mix.
    let silent =
        all.into_iter().filter(|&channel| names[channel] != Channel::Other && levels.is_silent(channel));
    let (of_lfe, others): (Vec<_>, Vec<_>) =
        silent.map(|channel| names[channel]).partition(|&name| name == Channel::Lfe);
    let findings = [(others, Effect::Warning), (of_lfe, Effect::Note)]
        .into_iter()
        .filter(|(channels, _)| !channels.is_empty());
    findings
        .map(|(channels, effect)| Finding { channels, ..Detail::SilentChannel {}.with_effect(effect) })
        .collect()
}

pub fn imbalance(programme: &Inspected, levels: &ChannelLevels) -> Option<Finding> {
    let [left, right] =
        [place_of(programme.layout, Channel::Left)?, place_of(programme.layout, Channel::Right)?];
    if levels.length_s() < SHORTEST_PROGRAMME_S - 0.05 || levels.is_silent(left) || levels.is_silent(right) {
        return None;
    }
    let left_above_lu =
        decibels(levels.total(left, |second| second.power) / levels.total(right, |second| second.power));
    let mut each_lu = Vec::new();
    for channels in levels.active(&[left, right]) {
        each_lu
            .push(left_above_lu.signum() * decibels(f64::from(channels[left].power / channels[right].power)));
    }
    // One loud passage that is panned can tilt the whole, but not three seconds in four.
    each_lu.sort_by(f64::total_cmp);
    let (limit_lu, usual_lu) = (programme.thresholds.imbalance_lu, *each_lu.get(each_lu.len() / 4)?);
    let channels = vec![Channel::Left, Channel::Right];
    (left_above_lu.abs() > limit_lu && left_above_lu.is_finite() && usual_lu > limit_lu / 3.0)
        .then(|| Finding { channels, ..Detail::Imbalance { left_above_lu }.into() })
}

pub fn dual_mono(programme: &Inspected, levels: &ChannelLevels) -> Option<Finding> {
    /// Each side may have dither of its own, at -87 dBFS between them.
    const DITHER_POWER: f64 = 2e-9;
    let is_bus = programme.file.is_none();
    if *programme.layout != Layout::STEREO || (is_bus && levels.length_s() < SHORTEST_PROGRAMME_S - 0.05) {
        return None;
    }
    let mono_lufs = programme.integrated_lufs.filter(|_| is_bus).map(|lufs| lufs - decibels(2.0));
    let (power, difference) =
        (levels.total(0, |second| second.power), levels.total(0, |second| second.difference_power));
    let allowed = (DITHER_POWER * levels.length_s()).clamp(1e-6 * power, 1e-4 * power);
    (difference < allowed).then(|| Finding {
        channels: programme.layout.channels().to_vec(),
        ..Detail::DualMono { mono_lufs }.into()
    })
}
