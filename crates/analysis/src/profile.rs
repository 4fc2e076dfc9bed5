//! What each channel was like in each second. It is the part of the evidence that every second has.
//!
//! The checks that read it are about long stretches, so seconds are fine enough, and take a tenth of the room.

use crate::timeline::{MAX_SLICES, Slices};
use std::collections::BTreeMap;

pub const SLICES_PER_SECOND: usize = 10;

/// A correlation is kept in steps of one over this.
pub const CORRELATION_STEPS: f32 = 16.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ChannelSecond {
    /// The share of the second that was measured.
    pub share: f32,
    pub mean: f32,
    /// The mean square about the mean.
    pub power: f32,
    /// The same of the wave's slope, per second and over 2π. Divided by the power, it is the mean square frequency.
    pub slope_power: f32,
    /// The left of a pair has the mean square of its difference from the right, and their correlation in each slice.
    pub difference_power: f32,
    pub correlations: [i8; SLICES_PER_SECOND],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SecondSeen {
    pub second: i32,
    pub channel: u8,
    pub seen: ChannelSecond,
}

#[derive(Clone, Default)]
pub struct Profile(BTreeMap<i32, Vec<ChannelSecond>>);

impl Profile {
    /// A second that is played again replaces the old one, unless it holds only the lesser part of that.
    pub fn put(&mut self, SecondSeen { second, channel, seen }: SecondSeen) {
        let channels = self.0.entry(second).or_default();
        let channel = usize::from(channel);
        if channels.len() <= channel {
            channels.resize(channel + 1, ChannelSecond::default());
            channels.shrink_to_fit();
        }
        if seen.share >= 0.5 * channels[channel].share {
            channels[channel] = seen;
        }
        if self.0.len() > MAX_SLICES / SLICES_PER_SECOND {
            self.0.pop_first();
        }
    }

    /// Returns, in order, each second whose middle lies in `range`, with its channels.
    pub fn seconds(&self, range: Slices) -> impl Iterator<Item = (i32, &[ChannelSecond])> {
        let [first, end] = [range.start, range.end.max(range.start)].map(|slice| {
            let second = slice.saturating_add(4).div_euclid(SLICES_PER_SECOND as i64);
            second.clamp(i32::MIN.into(), i32::MAX.into()) as i32
        });
        self.0.range(first..end).map(|(&second, channels)| (second, &channels[..]))
    }
}
