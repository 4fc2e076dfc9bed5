//! Seconds that know their clock, so that the compiler refuses to mix two clocks.

use loudline_engine::meter::grid::SLICES_PER_SECOND;
use loudline_engine::meter::slice::seconds_at;
use std::marker::PhantomData;
use std::ops::Range;

macro_rules! clocks {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name;

        // Bare seconds come in only here, so their clock is always spelt out and never inferred.
        impl $name {
            pub const fn time(seconds: f64) -> Time<Self> {
                Time::new(seconds)
            }

            pub const fn stretch(start_s: f64, end_s: f64) -> Stretch<Self> {
                Stretch::new(start_s, end_s)
            }
        }
    )*};
}

clocks! {
    /// Counts along the measurement's own timeline, on which slice 0 begins at zero.
    ProgrammeClock,
    /// Counts from a file's first sample, even if the measurement begins later.
    FileClock,
    /// Counts as the host's transport does.
    HostClock,
    /// Counts as reports and the editor show places. A [`Timebase`](super::Timebase) says which clock that is.
    ShownClock,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time<C = ProgrammeClock> {
    pub seconds: f64,
    clock: PhantomData<C>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch<C = ProgrammeClock> {
    pub start_s: f64,
    pub end_s: f64,
    clock: PhantomData<C>,
}

impl<C> Time<C> {
    pub(super) const fn new(seconds: f64) -> Self {
        Self { seconds, clock: PhantomData }
    }
}

impl Stretch {
    pub fn of(slices: &Range<i64>) -> Self {
        Self::new(seconds_at(slices.start, 0), seconds_at(slices.end, 0))
    }

    /// Returns every slice that the stretch reaches into.
    pub fn covering_slices(self) -> Range<i64> {
        let [start, end] = [self.start_s, self.end_s].map(|seconds| seconds * SLICES_PER_SECOND);
        (start + 1e-3).floor() as i64..(end - 1e-3).ceil() as i64
    }

    pub fn nearest_slices(self) -> Range<i64> {
        let [start, end] =
            [self.start_s, self.end_s].map(|seconds| (seconds * SLICES_PER_SECOND).round() as i64);
        start..end
    }
}

impl<C> Stretch<C> {
    pub(super) const fn new(start_s: f64, end_s: f64) -> Self {
        Self { start_s, end_s, clock: PhantomData }
    }

    pub fn between(start: Time<C>, end: Time<C>) -> Self {
        Self::new(start.seconds, end.seconds)
    }

    /// Makes a stretch of no length.
    pub fn at(time: Time<C>) -> Self {
        Self::new(time.seconds, time.seconds)
    }

    pub fn start(self) -> Time<C> {
        Time::new(self.start_s)
    }

    pub fn end(self) -> Time<C> {
        Time::new(self.end_s)
    }

    pub fn length_s(self) -> f64 {
        self.end_s - self.start_s
    }

    /// Moves it to another clock, which is `seconds` ahead of its own.
    pub(super) fn shifted<To>(self, seconds: f64) -> Stretch<To> {
        Stretch::new(self.start_s + seconds, self.end_s + seconds)
    }

    /// Returns the time that the two have in common.
    pub fn shared_with(self, other: Self) -> Option<Self> {
        let shared = Self::new(self.start_s.max(other.start_s), self.end_s.min(other.end_s));
        self.meets(other).then_some(shared)
    }

    /// Returns the shortest stretch that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.start_s.min(other.start_s), self.end_s.max(other.end_s))
    }

    /// Returns true if the two share any time.
    pub fn meets(self, other: Self) -> bool {
        other.start_s < self.end_s && self.start_s < other.end_s
    }

    /// Returns true if `other` lies inside this stretch, give or take a host's rounding.
    pub fn holds(self, other: Self) -> bool {
        const SLACK_S: f64 = 0.002;
        self.start_s - SLACK_S <= other.start_s && other.end_s <= self.end_s + SLACK_S
    }
}
