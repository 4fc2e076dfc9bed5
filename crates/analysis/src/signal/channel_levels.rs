//! What the profile says of each channel over a whole programme.

use super::inspected::Inspected;
use crate::profile::ChannelSecond;

/// Seconds that are this far under the loudest are pauses, in which a channel shows only its noise.
const ACTIVE_SHARE: f64 = 1e-3;

/// Plain dither at 16 bits lies under -84 dBFS, and dither whose noise is shaped under -66.
const DITHER_POWER: f64 = 4e-9;
const SHAPED_DITHER_POWER: f64 = 2.5e-7;

/// Plain dither at 16 bits and 96 kHz has this much slope, which would make quiet bass seem high.
const DITHER_SLOPE_POWER: f32 = 0.12;

/// The seconds of a programme that hold every channel.
pub struct ChannelLevels<'a> {
    pub seconds: Vec<(i32, &'a [ChannelSecond])>,
    /// The power of the loudest second of any channel.
    pub loudest_power: f64,
}

pub fn decibels(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

impl<'a> ChannelLevels<'a> {
    pub fn of(programme: &Inspected<'a>) -> Self {
        let width = programme.layout.channels().len();
        let all = programme.measurement.evidence.profile.seconds(programme.range.clone());
        Self::over(all.filter(|(_, channels)| channels.len() == width).collect())
    }

    pub fn without_line_up(&self, programme: &Inspected) -> Self {
        let tones = programme.measurement.timeline.line_up_tones();
        let is_in_tone =
            |second: f64| tones.iter().any(|tone| tone.start_s - 1.2 < second && second < tone.end_s + 0.2);
        Self::over(self.seconds.iter().copied().filter(|&(second, _)| !is_in_tone(second.into())).collect())
    }

    fn over(seconds: Vec<(i32, &'a [ChannelSecond])>) -> Self {
        let powers = seconds.iter().flat_map(|(_, channels)| channels.iter().map(energy));
        Self { loudest_power: powers.fold(0.0, f64::max), seconds }
    }

    pub fn of_channel(&self, channel: usize) -> impl Iterator<Item = &'a ChannelSecond> + Clone {
        self.seconds.iter().map(move |(_, channels)| &channels[channel])
    }

    /// Returns the seconds in which any of the `wanted` channels is active.
    pub fn active(&self, wanted: &[usize]) -> impl Iterator<Item = &'a [ChannelSecond]> {
        let is_active = |channels: &&[ChannelSecond]| {
            wanted
                .iter()
                .any(|&channel| f64::from(channels[channel].power) > ACTIVE_SHARE * self.loudest_power)
        };
        self.seconds.iter().map(|&(_, channels)| channels).filter(is_active)
    }

    pub fn length_s(&self) -> f64 {
        self.of_channel(0).map(|second| f64::from(second.share)).sum()
    }

    /// Returns a channel's sum of one of the profile's figures over time.
    pub fn total(&self, channel: usize, figure: fn(&ChannelSecond) -> f32) -> f64 {
        self.of_channel(channel).map(|second| f64::from(figure(second)) * f64::from(second.share)).sum()
    }

    /// Returns true if a channel holds nothing but dither, while another has sound.
    pub fn is_silent(&self, channel: usize) -> bool {
        let most = self.of_channel(channel).map(energy).fold(0.0, f64::max);
        let whole = self.of_channel(channel).filter(|second| second.share > 0.99);
        let least = whole.map(energy).fold(f64::MAX, f64::min);
        let is_dither = most < DITHER_POWER || (most < SHAPED_DITHER_POWER && most < 1.3 * least);
        self.loudest_power > 10.0 * DITHER_POWER
            && most < self.loudest_power * if is_dither { 1e-3 } else { 1e-7 }
    }

    /// Returns a channel's RMS frequency, over the seconds that are near its own loudest.
    pub fn mean_frequency_hz(&self, channel: usize) -> f64 {
        let most = self.of_channel(channel).map(energy).fold(0.0, f64::max);
        let loud = self.of_channel(channel).filter(|second| energy(second) > ACTIVE_SHARE * most);
        let sum = |figure: fn(&ChannelSecond) -> f32| {
            loud.clone().map(|second| f64::from(figure(second) * second.share)).sum::<f64>()
        };
        (sum(|second| (second.slope_power - DITHER_SLOPE_POWER).max(0.0)) / sum(|second| second.power)).sqrt()
    }
}

fn energy(second: &ChannelSecond) -> f64 {
    f64::from(second.power * second.share)
}
