//! The one place that converts between clocks, and from a clock to the words for a place.

use super::clocks::{FileClock, HostClock, ProgrammeClock, ShownClock, Stretch, Time};
use super::host_map::HostMap;
use super::timecode::Timecode;
use crate::text;
use std::sync::Arc;

/// A stretch shorter than this is told as one moment.
const LONGEST_MOMENT_S: f64 = 0.15;

/// Says where a programme lies in its file or its host, and whether places are shown in timecode.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timebase {
    anchor: Anchor,
    pub timecode: Option<Timecode>,
}

/// Where the programme lies on another clock.
#[derive(Clone, Debug, Default, PartialEq)]
enum Anchor {
    /// No other clock is known, so places are shown in the programme's own time.
    #[default]
    None,
    InFile(Time<FileClock>),
    OnHost(Arc<HostMap>),
}

/// A part of a graph along which the shown time runs without a break.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GraphPart {
    pub on_graph: Stretch,
    pub shown: Stretch<ShownClock>,
}

/// A clock whose times can be shown to the user.
pub trait Showable: Copy {
    /// Returns the stretch as it is shown. One that lies across a loop or a jump has several places.
    fn shown(stretch: Stretch<Self>, _: &Timebase) -> Vec<Stretch<ShownClock>> {
        vec![stretch.shifted(0.0)]
    }

    /// Returns the stretch if this is the programme's own clock.
    fn in_programme(_: Stretch<Self>) -> Option<Stretch> {
        None
    }
}

impl Showable for FileClock {}
impl Showable for HostClock {}
impl Showable for ShownClock {}

impl Showable for ProgrammeClock {
    fn shown(stretch: Stretch, timebase: &Timebase) -> Vec<Stretch<ShownClock>> {
        match &timebase.anchor {
            Anchor::None => vec![stretch.shifted(0.0)],
            Anchor::InFile(start) => vec![stretch.shifted(start.seconds)],
            Anchor::OnHost(map) => map.to_host(stretch).into_iter().map(|place| place.shifted(0.0)).collect(),
        }
    }

    fn in_programme(stretch: Stretch) -> Option<Stretch> {
        Some(stretch)
    }
}

impl Stretch {
    /// Returns the stretch on the host's time, for a programme that is filed by the host's positions.
    pub fn on_host_of_timeline(self) -> Stretch<HostClock> {
        self.shifted(0.0)
    }
}

impl Stretch<HostClock> {
    /// Returns the stretch on the time of a programme that is filed by the host's positions.
    pub fn on_timeline(self) -> Stretch {
        self.shifted(0.0)
    }
}

impl GraphPart {
    pub fn place_of(self, shown: Time<ShownClock>) -> Time {
        Time::new(self.on_graph.start_s + shown.seconds - self.shown.start_s)
    }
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

    /// Makes the timebase of a programme that a host played. A map with no legs gives the programme's own time.
    pub fn on_host(map: Arc<HostMap>, timecode: Option<Timecode>) -> Self {
        Self { anchor: if map.legs().is_empty() { Anchor::None } else { Anchor::OnHost(map) }, timecode }
    }

    /// Returns `None` unless the programme comes from a file.
    pub fn to_file(&self, stretch: Stretch) -> Option<Stretch<FileClock>> {
        let Anchor::InFile(start) = self.anchor else { return None };
        Some(stretch.shifted(start.seconds))
    }

    /// Returns where the longest unbroken part of a stretch lay on a host's time.
    pub fn longest_on_host(&self, stretch: Stretch) -> Option<Stretch<HostClock>> {
        let Anchor::OnHost(map) = &self.anchor else { return None };
        let places = map.parts(stretch).into_iter().filter_map(|part| part.on_host());
        places.max_by(|a, b| a.length_s().total_cmp(&b.length_s()))
    }

    /// Returns the stretches as they are shown. What came in every lap of a loop is told once.
    pub fn show_all<C: Showable>(&self, stretches: &[Stretch<C>]) -> Vec<Stretch<ShownClock>> {
        let mut shown: Vec<_> = stretches.iter().flat_map(|&stretch| C::shown(stretch, self)).collect();
        if matches!(&self.anchor, Anchor::OnHost(map) if map.legs().len() > 1) {
            shown.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
            shown.dedup_by(|later, earlier| {
                // The laps' slices are not in step, so the same moment lies in slices that only overlap.
                let is_same_moment = later.length_s().max(earlier.length_s()) < LONGEST_MOMENT_S;
                let is_repeat = later.start_s < earlier.end_s + 0.001;
                if is_repeat && is_same_moment {
                    *earlier = earlier.shared_with(*later).unwrap_or(*earlier);
                } else if is_repeat {
                    *earlier = earlier.hull(*later);
                }
                is_repeat
            });
        }
        shown
    }

    pub fn show_time<C: Showable>(&self, time: Time<C>) -> Time<ShownClock> {
        self.show_start(Stretch::at(time))
    }

    /// Returns where a stretch is shown to begin.
    pub fn show_start<C: Showable>(&self, stretch: Stretch<C>) -> Time<ShownClock> {
        C::shown(stretch, self).first().map_or(Time::new(stretch.start_s), |first| first.start())
    }

    /// Returns where a stretch is shown to end.
    pub fn show_end<C: Showable>(&self, stretch: Stretch<C>) -> Time<ShownClock> {
        C::shown(stretch, self).last().map_or(Time::new(stretch.end_s), |last| last.end())
    }

    /// Splits a graph of the programme where the shown time breaks off. Where the host stood still there is no part.
    pub fn graph_parts(&self, graph: Stretch) -> Vec<GraphPart> {
        let whole = |offset_s: f64| vec![GraphPart { on_graph: graph, shown: graph.shifted(offset_s) }];
        match &self.anchor {
            Anchor::None => whole(0.0),
            Anchor::InFile(start) => whole(start.seconds),
            Anchor::OnHost(map) => {
                let parts = map.parts(graph).into_iter();
                parts
                    .filter_map(|part| {
                        Some(GraphPart { on_graph: part.programme, shown: part.on_host()?.shifted(0.0) })
                    })
                    .collect()
            }
        }
    }

    /// Finds where a place that is shown lies on a `graph` of the programme: once for each lap that played it.
    pub fn on_graph(&self, shown: Stretch<ShownClock>, graph: Stretch) -> Vec<Stretch> {
        let mut places = Vec::new();
        for part in self.graph_parts(graph) {
            if part.shown.meets(shown) || part.shown.holds(shown) {
                places.push(Stretch::new(
                    part.place_of(shown.start()).seconds,
                    part.place_of(shown.end()).seconds,
                ));
            }
        }
        places
    }

    /// Formats a moment in timecode if there is one, and otherwise as `1:05.3`.
    pub fn label<C: Showable>(&self, time: Time<C>) -> String {
        let seconds = self.show_time(time).seconds;
        self.timecode.map_or_else(|| text::time(seconds), |timecode| timecode.label(seconds))
    }

    /// Formats the first `most` stretches, and says how many more there are.
    pub fn list<C: Showable>(&self, stretches: &[Stretch<C>], most: usize) -> String {
        let stretches = self.show_all(stretches);
        let one = |stretch: &Stretch<ShownClock>| {
            let start = self.label(stretch.start());
            if stretch.length_s() < LONGEST_MOMENT_S {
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
    use crate::time::Leg;

    #[test]
    fn only_the_programmes_own_time_is_moved_to_be_shown() {
        let timebase = Timebase::in_file(Time::new(60.0), None);
        assert_eq!(timebase.list(&[Stretch::of(&(10..25))], 1), "1:01.0–1:02.5");
        assert_eq!(timebase.label(Time::<FileClock>::new(1.0)), "0:01.0");
        let graph = Stretch::of(&(0..100));
        assert_eq!(timebase.on_graph(Stretch::new(61.0, 62.5), graph), [Stretch::of(&(10..25))]);
    }

    #[test]
    fn what_comes_in_every_lap_is_told_once_in_the_hosts_time() {
        let mut map = HostMap::steady(40.0);
        map.begin_leg(Leg { start_s: 20.03, offset_s: Some(19.97), has_peak_of_first_slice: false });
        let overs = [12..13, 80..81, 212..213, 280..281].map(|slices| Stretch::of(&slices));
        assert_eq!(Timebase::on_host(map.into(), None).list(&overs, 4), "0:41.2, 0:48.0");
    }
}
