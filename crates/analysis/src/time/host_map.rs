//! Where each part of a programme lay on its host's time, through loops and jumps.

use super::clocks::{HostClock, Stretch};
use loudline_engine::meter::grid::SLICES_PER_SECOND;

/// Hosts round their positions, so times this close are the same.
const ROUNDING_S: f64 = 0.001;

/// Hosts that stop and go on are off by a block or two. The last digits allow for rounding.
pub const LONGEST_SLIP_S: f64 = 0.1001;

/// A leg is a part of the programme that kept step with the host. It lasts until the next one begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    /// Where it begins on the programme's time.
    pub start_s: f64,
    /// The host's time less the programme's, or `None` if the host stood still or gave no position.
    pub offset_s: Option<f64>,
    /// A leg can begin inside a slice, which has one peak for both legs. This is true if that peak is this leg's.
    pub has_peak_of_first_slice: bool,
}

/// The part of a stretch that lies in one leg.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LegPart {
    pub programme: Stretch,
    pub offset_s: Option<f64>,
    /// The leg's number in its map.
    leg: usize,
}

/// One time that the host played through a stretch, or through part of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Visit {
    pub programme: Stretch,
    pub host: Stretch<HostClock>,
}

/// The first leg reaches back without end, and the last one forward.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HostMap {
    legs: Vec<Leg>,
}

impl LegPart {
    pub fn on_host(self) -> Option<Stretch<HostClock>> {
        Some(self.programme.shifted(self.offset_s?))
    }
}

impl HostMap {
    /// Makes the map of a programme that keeps step with its host throughout.
    pub fn steady(offset_s: f64) -> Self {
        Self { legs: vec![Leg { start_s: 0.0, offset_s: Some(offset_s), has_peak_of_first_slice: true }] }
    }

    pub fn legs(&self) -> &[Leg] {
        &self.legs
    }

    /// Begins a leg, in place of any that began later. One that only carries the last leg on is not kept.
    pub fn begin_leg(&mut self, leg: Leg) {
        let earlier = self.legs.partition_point(|known| known.start_s < leg.start_s - ROUNDING_S / 2.0);
        self.legs.truncate(earlier);
        let carries_on = self.legs.last().is_some_and(|last| match (last.offset_s, leg.offset_s) {
            (Some(old_s), Some(new_s)) => (old_s - new_s).abs() <= ROUNDING_S,
            (old_s, new_s) => old_s == new_s,
        });
        if !carries_on {
            self.legs.push(leg);
        }
    }

    pub fn give_first_peak_to_last_leg(&mut self) {
        if let Some(last) = self.legs.last_mut() {
            last.has_peak_of_first_slice = true;
        }
    }

    /// Splits a stretch where its legs meet. A stretch of no length has one part.
    pub fn parts(&self, stretch: Stretch) -> Vec<LegPart> {
        let slack_s = ROUNDING_S.min((stretch.end_s - stretch.start_s) / 2.0);
        let leg_at = |seconds: f64| self.legs.partition_point(|leg| leg.start_s <= seconds).saturating_sub(1);
        let first = leg_at(stretch.start_s + slack_s);
        let last = leg_at(stretch.end_s - slack_s).max(first);
        let mut parts = Vec::new();
        for (number, leg) in self.legs.iter().enumerate().take(last + 1).skip(first) {
            let start_s = if number == first { stretch.start_s } else { leg.start_s };
            let end_s = if number == last { stretch.end_s } else { self.legs[number + 1].start_s };
            parts.push(LegPart {
                programme: Stretch::new(start_s, end_s),
                offset_s: leg.offset_s,
                leg: number,
            });
        }
        parts
    }

    /// Returns the places of a stretch on the host's time, in the order in which they were played.
    /// What was measured while the host stood still is placed where it stood.
    pub fn to_host(&self, stretch: Stretch) -> Vec<Stretch<HostClock>> {
        let mut parts = self.parts(stretch);
        // A place that was found by its slices belongs to the leg that has the shared slice's peak.
        let is_in_one_slice =
            |part: &LegPart| part.programme.length_s() < 1.0 / SLICES_PER_SECOND - ROUNDING_S;
        if let [first, second, ..] = &parts[..]
            && is_in_one_slice(first)
            && self.legs[second.leg].has_peak_of_first_slice
        {
            parts.remove(0);
        }
        if let [.., _, last] = &parts[..]
            && is_in_one_slice(last)
            && !self.legs[last.leg].has_peak_of_first_slice
        {
            parts.pop();
        }
        parts.iter().map(|part| part.on_host().unwrap_or_else(|| self.standing_place(part.leg))).collect()
    }

    /// Returns where the leg before a standstill ended, or else where the leg after it began.
    fn standing_place(&self, leg: usize) -> Stretch<HostClock> {
        let before_s = leg.checked_sub(1).and_then(|before| self.legs[before].offset_s);
        let after_s = || self.legs.get(leg + 1).and_then(|after| Some(after.start_s + after.offset_s?));
        let seconds =
            before_s.map(|offset_s| self.legs[leg].start_s + offset_s).or_else(after_s).unwrap_or(0.0);
        Stretch::new(seconds, seconds)
    }

    /// Returns each time that the host went through `wanted` within the `played` part, from the first to the latest.
    pub fn visits(&self, wanted: Stretch<HostClock>, played: Stretch) -> Vec<Visit> {
        let mut visits: Vec<Visit> = Vec::new();
        for part in self.parts(played) {
            let Some(offset_s) = part.offset_s else { continue };
            let Some(programme) = part.programme.shared_with(wanted.shifted(-offset_s)) else { continue };
            let host = programme.shifted(offset_s);
            let goes_on = |last: &&mut Visit| {
                (programme.start_s - last.programme.end_s).abs() < ROUNDING_S
                    && (host.start_s - last.host.end_s).abs() < LONGEST_SLIP_S
            };
            match visits.last_mut().filter(goes_on) {
                Some(last) => {
                    *last = Visit { programme: last.programme.hull(programme), host: last.host.hull(host) }
                }
                None => visits.push(Visit { programme, host }),
            }
        }
        visits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The host plays from 0:30, and goes back from 1:00.05 to 0:40.
    fn looped(has_peak_of_first_slice: bool) -> HostMap {
        let mut map = HostMap::steady(30.0);
        map.begin_leg(Leg { start_s: 30.0625, offset_s: Some(9.9375), has_peak_of_first_slice });
        map
    }

    #[test]
    fn a_stretch_across_a_loops_end_has_two_places() {
        let places = looped(false).to_host(Stretch::new(29.0, 31.0625));
        assert_eq!(places, [Stretch::new(59.0, 60.0625), Stretch::new(40.0, 41.0)]);
    }

    #[test]
    fn the_slice_that_two_legs_share_is_placed_by_its_peak() {
        let start_s =
            |map: HostMap| Vec::from_iter(map.to_host(Stretch::of(&(300..301))).iter().map(|at| at.start_s));
        assert_eq!([start_s(looped(false)), start_s(looped(true))], [[60.0], [40.0]]);
    }

    #[test]
    fn a_place_in_a_loop_is_found_in_each_lap_that_reached_it() {
        let found = |played_s| looped(false).visits(Stretch::new(45.0, 46.0), Stretch::new(0.0, played_s));
        let starts_s = |played_s| Vec::from_iter(found(played_s).iter().map(|part| part.programme.start_s));
        assert_eq!(starts_s(50.0), [15.0, 35.0625]);
        assert_eq!(starts_s(33.0), [15.0]);
    }

    #[test]
    fn what_is_measured_in_a_stop_lies_where_the_host_stood() {
        let mut map = HostMap::steady(30.0);
        map.begin_leg(Leg { start_s: 5.0, offset_s: None, has_peak_of_first_slice: false });
        assert_eq!(map.to_host(Stretch::new(7.0, 8.0)), [Stretch::new(35.0, 35.0)]);
    }
}
