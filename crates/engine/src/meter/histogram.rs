//! A distribution of powers in fixed memory.

use super::level::Power;

/// Bins follow the bits of an `f32`: 256 an octave, so at most 0.017 dB wide.
const DROPPED_BITS: u32 = 15;
const GROUP: usize = 128;
const BINS: usize = GROUP * GROUP;
/// 2⁻²⁷ is -82 LUFS, and the top bin starts at +110.
const FIRST_BIN: u32 = (127 - 27) << (23 - DROPPED_BITS);

/// A number of values and their exact sum.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bin {
    pub count: u64,
    pub sum: Power,
}

impl Bin {
    pub fn mean(self) -> Option<Power> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }

    pub fn plus(self, other: Self) -> Self {
        Self { count: self.count + other.count, sum: self.sum + other.sum }
    }

    fn take_out(&mut self, power: Power) {
        self.count = self.count.saturating_sub(1);
        self.sum -= power;
        if self.count == 0 {
            self.sum = Power::ZERO;
        }
    }
}

/// Each bin keeps the true sum of its values, so binning blurs only where a gate falls.
#[derive(Clone)]
pub struct Histogram {
    bins: Box<[Bin]>,
    /// Sums over runs of bins, which make a query cost a few hundred steps.
    groups: [Bin; GROUP],
}

impl Default for Histogram {
    fn default() -> Self {
        Self { bins: vec![Bin::default(); BINS].into(), groups: [Bin::default(); GROUP] }
    }
}

fn index(power: Power) -> usize {
    let bin = ((power.0 as f32).to_bits() >> DROPPED_BITS).saturating_sub(FIRST_BIN);
    (bin as usize).min(BINS - 1)
}

fn total(bins: &[Bin]) -> Bin {
    bins.iter().copied().fold(Bin::default(), Bin::plus)
}

impl Histogram {
    pub fn add(&mut self, power: Power) {
        self.add_bin(Bin { count: 1, sum: power });
    }

    pub fn add_bin(&mut self, bin: Bin) {
        if let Some(mean) = bin.mean() {
            let index = index(mean);
            self.bins[index] = self.bins[index].plus(bin);
            self.groups[index / GROUP] = self.groups[index / GROUP].plus(bin);
        }
    }

    /// Takes out a value that was added.
    pub fn remove(&mut self, power: Power) {
        let index = index(power);
        self.bins[index].take_out(power);
        self.groups[index / GROUP].take_out(power);
    }

    pub fn clear(&mut self) {
        for (group, bins) in self.groups.iter_mut().zip(self.bins.chunks_mut(GROUP)) {
            if std::mem::take(group).count > 0 {
                bins.fill(Bin::default());
            }
        }
    }

    pub fn total(&self) -> Bin {
        total(&self.groups)
    }

    /// Returns the bins that hold something, from the lowest.
    pub fn occupied(&self) -> impl Iterator<Item = Bin> {
        let groups = self.groups.iter().zip(self.bins.chunks(GROUP)).filter(|(group, _)| group.count > 0);
        groups.flat_map(|(_, bins)| bins).copied().filter(|bin| bin.count > 0)
    }

    /// Returns the values above `gate`. The bin that the gate falls in counts if its mean `passes`.
    pub fn above(&self, gate: Power, passes: fn(&Power, &Power) -> bool) -> Bin {
        let index = index(gate);
        let next_group = index / GROUP + 1;
        let edge = self.bins[index];
        let first = index + usize::from(!edge.mean().is_some_and(|mean| passes(&mean, &gate)));
        total(&self.bins[first..next_group * GROUP]).plus(total(&self.groups[next_group..]))
    }

    /// Returns the value with `rank` others below it.
    pub fn ranked(&self, mut rank: u64) -> Option<Power> {
        let mut holds_rank = |bin: &Bin| {
            let found = rank < bin.count;
            if !found {
                rank -= bin.count;
            }
            found
        };
        let group = self.groups.iter().position(&mut holds_rank)?;
        self.bins[group * GROUP..][..GROUP].iter().find(|bin| holds_rank(bin))?.mean()
    }
}
