//! What the timeline keeps of one slice, and what happens when a slice is played again.

use loudline_engine::meter::gating::ABSOLUTE_GATE;
use loudline_engine::meter::level::Power;
use loudline_engine::meter::loudness::WindowPowers;
use loudline_engine::meter::slice::{Cover, Peaks, Slice, WHOLE};
use std::num::NonZeroU8;

/// Parts that come within 1 ms of each other join up: hosts round their positions.
const JOIN: u16 = WHOLE / 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Speech {
    #[default]
    Unknown,
    Absent,
    /// It may be speech. Whether it counts depends on the rest of the programme.
    Heard(SpeechOdds),
}

/// The log odds that a slice is speech, if it is no louder than other speech. It is kept in quarters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SpeechOdds(pub i8);

impl SpeechOdds {
    pub const CERTAIN: Self = Self(64);
    /// Odds within this of even leave a slice in doubt: 5 to 95 %.
    pub const DOUBT: f32 = 3.0;

    pub fn log_odds(self) -> f32 {
        f32::from(self.0) / 4.0
    }
}

impl Speech {
    pub fn at_log_odds(log_odds: f32) -> Self {
        let odds = SpeechOdds((log_odds * 4.0).round() as i8).min(SpeechOdds::CERTAIN);
        if odds.log_odds() > -SpeechOdds::DOUBT { Self::Heard(odds) } else { Self::Absent }
    }

    pub fn is_likely(self) -> bool {
        matches!(self, Self::Heard(SpeechOdds(1..)))
    }
}

/// A number under 255. An `Option` of it takes one byte, which counts in a day of cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SmallNumber(NonZeroU8);

impl SmallNumber {
    pub fn new(number: u8) -> Self {
        Self(NonZeroU8::MIN.saturating_add(number))
    }

    pub fn get(self) -> u8 {
        self.0.get() - 1
    }
}

/// Returns the number of the channel with the highest true peak.
pub fn peak_channel(channels: &[Peaks]) -> u8 {
    let mut highest = 0;
    for (channel, peaks) in channels.iter().enumerate() {
        if peaks.true_peak > channels[highest].true_peak {
            highest = channel;
        }
    }
    highest as u8
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    pub cover: Cover,
    pub power: f32,
    /// The loudest windows that end here, at the resolution of ticks. They are 0 where a window
    /// would reach into audio of another pass; `windows` stand in there.
    pub max_momentary: f32,
    pub max_short_term: f32,
    pub windows: WindowPowers,
    pub peaks: Peaks,
    /// Milliseconds into the slice of its first unusable sample.
    pub unusable_ms: Option<SmallNumber>,
    /// The channel with the highest true peak. Older projects do not have it.
    pub peak_channel: Option<SmallNumber>,
    pub speech: Speech,
}

impl From<&Slice> for Cell {
    fn from(slice: &Slice) -> Self {
        Self {
            cover: slice.cover,
            power: slice.power,
            max_momentary: slice.max_momentary,
            max_short_term: slice.max_short_term,
            peaks: slice.peaks,
            unusable_ms: slice
                .unusable_at
                .map(|at| SmallNumber::new((u32::from(at) * 100 / u32::from(WHOLE)) as u8)),
            ..Self::default()
        }
    }
}

impl Cell {
    pub fn is_whole(&self) -> bool {
        self.cover == Cover::ALL
    }

    pub fn is_played(&self) -> bool {
        self.cover.length() > 0
    }

    /// Returns true if the absolute gate lets it through.
    pub fn is_audible(&self) -> bool {
        Power::from(self.windows.block.max(self.power)) > ABSOLUTE_GATE
    }

    /// Returns true if no more than a host's rounding lies between this cell and the `next`.
    pub fn nearly_meets(&self, next: &Self) -> bool {
        self.is_played()
            && next.is_played()
            && (1..=JOIN)
                .contains(&(WHOLE - self.cover.outline().to).saturating_add(next.cover.outline().from))
    }

    /// Returns true if `other` is, by its energy, other audio.
    pub fn differs_from(&self, other: &Self) -> bool {
        (self.power - other.power).abs() > 0.01 * self.power.max(other.power)
    }

    /// Returns this cell once `new` has been played over it.
    pub fn replayed(&self, new: Self) -> Self {
        if self.cover.has_hole() && !new.is_whole() {
            return self.replayed_around_hole(new);
        }
        let (a, b) = (self.cover.outline(), new.cover);
        if !self.is_played()
            || (b.from <= a.from.saturating_add(JOIN)
                && a.to <= b.to.saturating_add(JOIN)
                && (new.is_whole() || !self.is_whole()))
        {
            // The first windows of a pass are not full; the old ones hold if the audio is the same.
            let inherit = |new_max: f32, old_max: f32| {
                if new_max > 0.0 || self.differs_from(&new) { new_max } else { old_max }
            };
            let joined = Cover { from: a.from.min(b.from), to: a.to.max(b.to) };
            // However little of the old cell is left, its peak may lie there.
            let leaves_some = self.is_played() && joined != b;
            return Self {
                peaks: if leaves_some { self.peaks.max(new.peaks) } else { new.peaks },
                cover: if self.is_played() { joined } else { b },
                max_momentary: inherit(new.max_momentary, self.max_momentary),
                max_short_term: inherit(new.max_short_term, self.max_short_term),
                ..new
            };
        }
        let apart = b.from > a.to.saturating_add(JOIN) || a.from > b.to.saturating_add(JOIN);
        let hold_both_ends = a.from.min(b.from) <= JOIN && a.to.max(b.to) >= WHOLE - JOIN;
        let (cover, power) = if apart && hold_both_ends {
            (Cover { from: a.from.max(b.from), to: a.to.min(b.to) }, self.power + new.power)
        } else if (a.from <= b.from && b.to <= a.to) || (apart && a.length() >= b.length()) {
            (a, self.power)
        } else if apart {
            (b, new.power)
        } else {
            let overlap = Cover { from: a.from.max(b.from), to: a.to.min(b.to) };
            let kept = 1.0 - f32::from(overlap.length()) / f32::from(a.length());
            (Cover { from: a.from.min(b.from), to: a.to.max(b.to) }, self.power * kept + new.power)
        };
        Self {
            cover,
            power,
            max_momentary: self.max_momentary.max(new.max_momentary),
            max_short_term: self.max_short_term.max(new.max_short_term),
            peaks: self.peaks.max(new.peaks),
            unusable_ms: self.unusable_ms.or(new.unusable_ms),
            ..*self
        }
    }

    fn replayed_around_hole(&self, new: Self) -> Self {
        let part = |cover: Cover| Self {
            cover,
            power: self.power * (cover.share() / self.cover.share()) as f32,
            ..*self
        };
        let (head, tail) = (part(Cover { from: 0, ..self.cover }), part(Cover { to: WHOLE, ..self.cover }));
        if new.cover.from <= head.cover.to.saturating_add(JOIN) {
            tail.replayed(head.replayed(new))
        } else {
            head.replayed(tail.replayed(new))
        }
    }
}
