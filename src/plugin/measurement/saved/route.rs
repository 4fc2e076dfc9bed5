//! A take's route through the host's time, in microseconds.

use crate::plugin::measurement::route::Route;
use crate::plugin::measurement::take::Take;
use loudline_analysis::time::{HostClock, Leg, Stretch};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct SavedRoute {
    /// Each leg has its start, the host's offset, and whether the peak of its first slice is its own.
    legs: Vec<(i64, Option<i64>, bool)>,
    lost: bool,
}

impl SavedRoute {
    pub fn of(route: &Route) -> Self {
        let in_us = |seconds: f64| (seconds * 1e6).round() as i64;
        let saved = |leg: &Leg| (in_us(leg.start_s), leg.offset_s.map(in_us), leg.has_peak_of_first_slice);
        Self { legs: route.map.legs().iter().map(saved).collect(), lost: route.is_lost }
    }
}

/// The `take` has one leg so far, from the offset that every version saves. Versions 1 to 4 saved no more, so their
/// route is known only if the host played straight through.
pub fn read(saved: Option<SavedRoute>, take: &Take) -> Route {
    let latest_s = take.route.latest_offset_s();
    let is_straight = |span: Stretch<HostClock>| {
        (span.length_s() - take.duration_s()).abs() < 0.25
            && latest_s.is_some_and(|s| (span.start_s - s).abs() < 0.25)
    };
    let legs = match (saved, take.coverage.span) {
        _ if take.is_by_position() => return Route::of_one_leg(latest_s),
        (Some(SavedRoute { legs, lost: false }), _) => legs,
        (None, None) => vec![(0, None, true)],
        (None, Some(span)) if is_straight(span) => return Route::of_one_leg(latest_s),
        _ => return Route::lost(latest_s),
    };
    let (mut route, in_s) = (Route::default(), |us: i64| us as f64 / 1e6);
    for (start_us, offset_us, has_peak_of_first_slice) in legs {
        route.begin_leg(Leg {
            start_s: in_s(start_us),
            offset_s: offset_us.map(in_s),
            has_peak_of_first_slice,
        });
    }
    route
}
