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
    /// A channel with a partner, as the left of a pair, has the mean square of their difference, and their
    /// correlation in each slice.
    pub difference_power: f32,
    pub correlations: [i8; SLICES_PER_SECOND],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SecondSeen {
    pub second: i32,
    pub channel: u8,
    pub seen: ChannelSecond,
}

/// Seconds are kept in blocks of this many, since a map would take more room for each than the second itself.
const BLOCK_SECONDS: i32 = 60;

/// A file keeps as much as its timeline does. The plugin keeps eight hours, to stay light in a large project.
const SECONDS_OF_A_FILE: usize = MAX_SLICES / SLICES_PER_SECOND;
pub const SECONDS_OF_A_BUS: usize = 8 * 3600;

/// Each block holds all the channels of its first second, then those of the next.
#[derive(Clone, Default)]
pub struct Profile(BTreeMap<i32, Vec<ChannelSecond>>);

fn width_of(block: &[ChannelSecond]) -> usize {
    block.len() / BLOCK_SECONDS as usize
}

fn widened(block: &[ChannelSecond], width: usize) -> Vec<ChannelSecond> {
    let mut wider = vec![ChannelSecond::default(); BLOCK_SECONDS as usize * width];
    for (new, old) in wider.chunks_mut(width).zip(block.chunks(width_of(block).max(1))) {
        new[..old.len()].copy_from_slice(old);
    }
    wider
}

impl Profile {
    /// A second that is played again replaces the old one, unless it holds only the lesser part of that.
    pub fn put(&mut self, SecondSeen { second, channel, seen }: SecondSeen) {
        let block = self.0.entry(second.div_euclid(BLOCK_SECONDS)).or_default();
        let channel = usize::from(channel);
        if width_of(block) <= channel {
            *block = widened(block, channel + 1);
        }
        let place = second.rem_euclid(BLOCK_SECONDS) as usize * width_of(block) + channel;
        if seen.share >= 0.5 * block[place].share {
            block[place] = seen;
        }
        self.keep_last(SECONDS_OF_A_FILE);
    }

    pub fn keep_last(&mut self, seconds: usize) {
        while self.0.len() > seconds / BLOCK_SECONDS as usize + 1 {
            self.0.pop_first();
        }
    }

    /// Returns, in order, each measured second whose middle lies in `range`, with its channels.
    pub fn seconds(&self, range: Slices) -> impl Iterator<Item = (i32, &[ChannelSecond])> {
        let [first, end] = [range.start, range.end]
            .map(|slice| slice.saturating_add(4).div_euclid(SLICES_PER_SECOND as i64));
        let all = self.0.iter().flat_map(|(&key, block)| {
            (i64::from(key) * i64::from(BLOCK_SECONDS)..).zip(block.chunks(width_of(block)))
        });
        all.filter(move |(second, channels)| {
            (first..end).contains(second) && channels.iter().all(|channel| channel.share > 0.0)
        })
        .map(|(second, channels)| (second as i32, channels))
    }
}
