//! The one place that converts between clocks, and from a clock to the words for a place.

use super::clocks::{FileClock, HostClock, ProgrammeClock, ShownClock, Stretch, Time};
use super::timecode::Timecode;
use crate::text;

/// Says where a programme lies in its file or its host, and whether places are shown in timecode.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Timebase {
    anchor: Anchor,
    pub timecode: Option<Timecode>,
}

/// Where the programme's second 0 lies on another clock.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Anchor {
    /// No one offset is known, as after a loop, so places are shown in the programme's own time.
    #[default]
    None,
    InFile(Time<FileClock>),
    OnHost(Time<HostClock>),
}

/// A clock whose times can be shown to the user.
pub trait Showable: Copy {
    /// Returns what must be added to this clock's seconds to show them.
    fn offset_s(_: Timebase) -> f64 {
        0.0
    }
}

impl Showable for FileClock {}
impl Showable for HostClock {}
impl Showable for ShownClock {}

impl Showable for ProgrammeClock {
    fn offset_s(timebase: Timebase) -> f64 {
        match timebase.anchor {
            Anchor::None => 0.0,
            Anchor::InFile(start) => start.seconds,
            Anchor::OnHost(start) => start.seconds,
        }
    }
}

fn shifted<From, To>(stretch: Stretch<From>, seconds: f64) -> Stretch<To> {
    Stretch::new(stretch.start_s + seconds, stretch.end_s + seconds)
}

impl Timebase {
    /// Makes a timebase that shows every clock's seconds as they are.
    pub fn unanchored(timecode: Option<Timecode>) -> Self {
        Self { anchor: Anchor::None, timecode }
    }

    /// Makes the timebase of a programme that begins at `start` in a file.
    pub fn in_file(start: Time<FileClock>, timecode: Option<Timecode>) -> Self {
        Self { anchor: Anchor::InFile(start), timecode }
    }

    /// Makes the timebase of a programme that keeps step with its host from `start` on.
    pub fn on_host(start: Time<HostClock>, timecode: Option<Timecode>) -> Self {
        Self { anchor: Anchor::OnHost(start), timecode }
    }

    /// Returns `None` unless the programme keeps step with a host.
    pub fn to_host(self, stretch: Stretch) -> Option<Stretch<HostClock>> {
        let Anchor::OnHost(start) = self.anchor else { return None };
        Some(shifted(stretch, start.seconds))
    }

    /// Returns `None` unless the programme keeps step with a host.
    pub fn to_programme(self, stretch: Stretch<HostClock>) -> Option<Stretch> {
        let Anchor::OnHost(start) = self.anchor else { return None };
        Some(shifted(stretch, -start.seconds))
    }

    /// Returns `None` unless the programme comes from a file.
    pub fn to_file(self, stretch: Stretch) -> Option<Stretch<FileClock>> {
        let Anchor::InFile(start) = self.anchor else { return None };
        Some(shifted(stretch, start.seconds))
    }

    pub fn show<C: Showable>(self, stretch: Stretch<C>) -> Stretch<ShownClock> {
        shifted(stretch, C::offset_s(self))
    }

    pub fn show_all<C: Showable>(self, stretches: &[Stretch<C>]) -> Vec<Stretch<ShownClock>> {
        stretches.iter().map(|&stretch| self.show(stretch)).collect()
    }

    pub fn show_time<C: Showable>(self, time: Time<C>) -> Time<ShownClock> {
        Time::new(time.seconds + C::offset_s(self))
    }

    /// Finds where a place that is shown lies on a graph of the programme.
    pub fn on_graph(self, shown: Stretch<ShownClock>) -> Stretch {
        shifted(shown, -ProgrammeClock::offset_s(self))
    }

    /// Formats a moment in timecode if there is one, and otherwise as `1:05.3`.
    pub fn label<C: Showable>(self, time: Time<C>) -> String {
        let seconds = self.show_time(time).seconds;
        self.timecode.map_or_else(|| text::time(seconds), |timecode| timecode.label(seconds))
    }

    /// Formats the first `most` stretches, and says how many more there are.
    pub fn list<C: Showable>(self, stretches: &[Stretch<C>], most: usize) -> String {
        const LONGEST_MOMENT_S: f64 = 0.15;
        let one = |stretch: &Stretch<C>| {
            let start = self.label(stretch.start());
            if stretch.end_s - stretch.start_s < LONGEST_MOMENT_S {
                return start;
            }
            format!("{start}–{}", self.label(stretch.end()))
        };
        let listed = stretches.iter().take(most).map(one).collect::<Vec<_>>().join(", ");
        match stretches.len().saturating_sub(most) {
            0 => listed,
            more => format!("{listed} and {more} more"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_programmes_own_time_is_moved_to_be_shown() {
        let timebase = Timebase::in_file(Time::new(60.0), None);
        assert_eq!(timebase.list(&[Stretch::of(&(10..25))], 1), "1:01.0–1:02.5");
        assert_eq!(timebase.label(Time::<FileClock>::new(1.0)), "0:01.0");
        assert_eq!(timebase.on_graph(Stretch::new(61.0, 62.5)), Stretch::of(&(10..25)));
    }

    #[test]
    fn a_programme_has_a_place_in_a_host_only_if_it_keeps_step_with_one() {
        let second = Stretch::of(&(0..10));
        assert_eq!(Timebase::on_host(Time::new(40.0), None).to_host(second), Some(Stretch::new(40.0, 41.0)));
        assert_eq!(Timebase::default().to_host(second), None);
        assert_eq!(Timebase::in_file(Time::new(40.0), None).to_host(second), None);
    }
}
