//! The one store of what the detectors saw, by slice and channel.
//!
//! It lies beside the timeline and follows it: a replay replaces what it covers, any range can be read, and the
//! plugin saves it. Findings and the ungated figures are worked out from it when they are wanted.

use crate::findings::FindingKind;
use crate::profile::{Profile, SECONDS_OF_A_BUS, SLICES_PER_SECOND, SecondSeen};
use crate::timeline::{MAX_SLICES, Slices};
use loudline_engine::meter::slice::Cover;
use std::collections::{BTreeMap, BTreeSet};

/// What a detector can see in a slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    /// This is the unweighted energy of the covered part over a whole slice's length, as the mean of the
    /// channels.
    Power,
    /// This is the same without DC, in a slice where that makes a difference.
    AcPower,
    /// This is the M-weighted energy, as the sum of the channels.
    MPower,
    /// All channels were silent for 10 ms or more. Its amount is 1.
    DigitalSilence,
    /// The tops of the wave were flat for this many seconds in all.
    FlatTops,
    /// The same of tops that are flat but for ripples.
    RoughTops,
    /// A pause lay on an offset of this size.
    PauseOffset,
    /// A pause had hum of this power, from mains of 50 Hz or of 60.
    Hum50,
    Hum60,
    /// A hole of this many seconds ended here. It broke into sound, which came back in the middle of a wave.
    Dropout,
    /// The same, but the sound came back from near zero, as a new note does.
    Break,
    /// A hole of this many seconds ended here, which sound had faded into or out of.
    Rest,
}

impl Sign {
    /// Each sign has a name in saved state, which never changes.
    pub const NAMED: &[(Self, &str)] = &[
        (Self::Power, "power"),
        (Self::AcPower, "ac_power"),
        (Self::MPower, "m_power"),
        (Self::DigitalSilence, "digital_silence"),
        (Self::FlatTops, "flat_tops"),
        (Self::RoughTops, "rough_tops"),
        (Self::PauseOffset, "pause_offset"),
        (Self::Hum50, "hum_50"),
        (Self::Hum60, "hum_60"),
        (Self::Dropout, "dropout"),
        (Self::Break, "break"),
        (Self::Rest, "rest"),
    ];

    /// Returns the kind of finding whose places and channels are this sign's.
    pub fn own_finding(self) -> Option<FindingKind> {
        match self {
            Self::FlatTops | Self::RoughTops => Some(FindingKind::Clipping),
            Self::Dropout => Some(FindingKind::Dropout),
            _ => None,
        }
    }

    /// Returns true for an energy, which follows a gain and is spread over its slice. Any other sign is an event.
    fn is_energy(self) -> bool {
        matches!(self, Self::Power | Self::AcPower | Self::MPower)
    }
}

/// One sign in one channel, or with `channel: None` in all of them together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Series {
    pub sign: Sign,
    pub channel: Option<u8>,
}

/// How much of a sign was seen, and in which part of its slice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trace {
    pub cover: Cover,
    pub amount: f32,
}

/// What a detector hands to the store.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    pub index: i64,
    pub series: Series,
    pub trace: Trace,
}

/// Anything that a detector hands to the store.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Seen {
    InSlice(Observation),
    InSecond(SecondSeen),
}

/// Of each sign in each channel, a file keeps the places of this many slices.
pub const MAX_PLACED_EVENTS: usize = 5000;

#[derive(Clone, Default)]
pub struct Evidence {
    pub profile: Profile,
    traces: BTreeMap<Series, BTreeMap<i64, Trace>>,
    /// These wait for their slices, which say how much of the old evidence they replace.
    ahead: Vec<Observation>,
    /// These signs were seen in more places than are kept.
    pub overflowed: BTreeSet<Sign>,
}

impl Series {
    pub const fn of_all_channels(sign: Sign) -> Self {
        Self { sign, channel: None }
    }
}

impl Trace {
    /// Returns what is left of this trace once `replayed` has been measured again.
    fn outside(self, replayed: Cover, sign: Sign) -> Option<Self> {
        let overlap = self.cover.to.min(replayed.to).saturating_sub(self.cover.from.max(replayed.from));
        if replayed.from <= self.cover.from && self.cover.to <= replayed.to {
            return None;
        }
        // Energy is taken to be spread evenly. An event may lie wholly in the part that is left.
        let kept = 1.0 - f32::from(overlap) / f32::from(self.cover.length().max(1));
        Some(if sign.is_energy() { Self { amount: kept * self.amount, ..self } } else { self })
    }

    fn plus(self, other: Self) -> Self {
        let cover =
            Cover { from: self.cover.from.min(other.cover.from), to: self.cover.to.max(other.cover.to) };
        Self { cover, amount: self.amount + other.amount }
    }
}

impl Evidence {
    /// Adds an observation of audio that has not been measured before.
    pub fn add(&mut self, Observation { index, series, trace }: Observation) {
        let traces = self.traces.entry(series).or_default();
        traces.entry(index).and_modify(|old| *old = old.plus(trace)).or_insert(trace);
        if traces.len() > MAX_SLICES {
            traces.pop_first();
        }
    }

    /// Adds what was seen in a file. Nothing there is played again, so once a series has enough places, the rest
    /// of its events only add to the amount of the last.
    pub fn add_of_file(&mut self, seen: Seen) {
        let observation = match seen {
            Seen::InSecond(second) => return self.profile.put(second),
            Seen::InSlice(observation) => observation,
        };
        let sign = observation.series.sign;
        let traces = self.traces.entry(observation.series).or_default();
        if sign.is_energy() || sign == Sign::DigitalSilence || traces.len() < MAX_PLACED_EVENTS {
            return self.add(observation);
        }
        self.overflowed.insert(sign);
        if let Some(mut last) =
            traces.last_entry().filter(|_| sign.own_finding() == Some(FindingKind::Clipping))
        {
            last.get_mut().amount += observation.trace.amount;
        }
    }

    /// Holds an observation until [`Self::replace`] is called for its slice.
    pub fn add_ahead(&mut self, seen: Seen) {
        match seen {
            Seen::InSlice(observation) => self.ahead.push(observation),
            Seen::InSecond(second) => {
                self.profile.put(second);
                self.profile.keep_last(SECONDS_OF_A_BUS);
            }
        }
    }

    /// Drops the observations whose slices never came.
    pub fn begin_pass(&mut self) {
        self.ahead.clear();
    }

    /// Replaces all that is known of the `played` part of a slice with what was added ahead of it.
    pub fn replace(&mut self, index: i64, played: Cover) {
        let fresh: Vec<Observation> = self.ahead.extract_if(.., |ahead| ahead.index <= index).collect();
        for (series, traces) in &mut self.traces {
            let Some(old) = traces.remove(&index) else { continue };
            // If an energy was not measured this time, the slice's total is no longer known.
            let is_known = !series.sign.is_energy() || fresh.iter().any(|new| new.series == *series);
            if is_known && let Some(left) = old.outside(played, series.sign) {
                traces.insert(index, left);
            }
        }
        for observation in fresh.into_iter().filter(|observation| observation.index == index) {
            self.add(observation);
        }
    }

    /// Returns it as it would be this many slices later. The profile moves by the nearest whole second.
    pub fn shifted(&self, slices: i64) -> Self {
        let mut shifted = Self { overflowed: self.overflowed.clone(), ..Self::default() };
        for (&series, traces) in &self.traces {
            shifted
                .traces
                .insert(series, traces.iter().map(|(index, &trace)| (index + slices, trace)).collect());
        }
        let seconds = (slices as f64 / SLICES_PER_SECOND as f64).round() as i32;
        for (second, channels) in self.profile.seconds(i64::MIN..i64::MAX) {
            for (channel, &seen) in (0..).zip(channels) {
                shifted.profile.put(SecondSeen { second: second + seconds, channel, seen });
            }
        }
        shifted
    }

    /// Multiplies each slice's energies by the ratio for its index.
    pub fn scale_energies(&mut self, ratio: impl Fn(i64) -> f32) {
        for (_, traces) in self.traces.iter_mut().filter(|(series, _)| series.sign.is_energy()) {
            for (&index, trace) in traces {
                trace.amount *= ratio(index);
            }
        }
    }

    pub fn get(&self, series: Series, index: i64) -> Option<Trace> {
        self.traces.get(&series)?.get(&index).copied()
    }

    /// Returns each series that has ever had a trace.
    pub fn series(&self) -> impl Iterator<Item = Series> {
        self.traces.keys().copied()
    }

    /// Returns the traces of one series within `range`, in order, each with its slice's index.
    pub fn traces(&self, series: Series, range: Slices) -> impl Iterator<Item = (i64, Trace)> {
        let range = range.start..range.end.max(range.start);
        let within = self.traces.get(&series).map(|traces| traces.range(range));
        within.into_iter().flatten().map(|(&index, &trace)| (index, trace))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use loudline_engine::meter::slice::WHOLE;

    const FIRST_HALF: Cover = Cover { from: 0, to: WHOLE / 2 };
    const POWER: Series = Series::of_all_channels(Sign::Power);
    const FLAT_TOPS: Series = Series { sign: Sign::FlatTops, channel: Some(1) };

    fn seen(series: Series, cover: Cover, amount: f32) -> Observation {
        Observation { index: 7, series, trace: Trace { cover, amount } }
    }

    #[test]
    fn a_replay_clears_an_event_only_if_it_covers_it() {
        let mut evidence = Evidence::default();
        evidence.add(seen(FLAT_TOPS, Cover { from: WHOLE / 4, to: WHOLE / 4 * 3 }, 0.5));
        evidence.replace(6, Cover::ALL);
        evidence.replace(7, FIRST_HALF);
        assert_eq!(evidence.get(FLAT_TOPS, 7).unwrap().amount, 0.5);
        evidence.replace(7, Cover::ALL);
        assert_eq!(evidence.get(FLAT_TOPS, 7), None);
    }

    #[test]
    fn a_replay_replaces_its_share_of_an_energy() {
        let mut evidence = Evidence::default();
        evidence.add(seen(POWER, Cover::ALL, 8.0));
        evidence.add_ahead(Seen::InSlice(seen(POWER, FIRST_HALF, 1.0)));
        evidence.replace(7, FIRST_HALF);
        assert_eq!(evidence.get(POWER, 7), Some(Trace { cover: Cover::ALL, amount: 5.0 }));
        evidence.replace(7, FIRST_HALF);
        assert_eq!(evidence.get(POWER, 7), None);
    }
}
