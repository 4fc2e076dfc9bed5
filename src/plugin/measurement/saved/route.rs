//! A take's route through the host's time, in microseconds.

use crate::plugin::measurement::route::Route;
use crate::plugin::measurement::take::Take;
use loudline_analysis::time::{HostMap, Leg};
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

    pub fn read(self) -> Route {
        let in_s = |us: i64| us as f64 / 1e6;
        let mut route = if self.lost { Route::lost() } else { Route::default() };
        for (start_us, offset_us, has_peak_of_first_slice) in self.legs {
            route.begin_leg(Leg {
                start_s: in_s(start_us),
                offset_s: offset_us.map(in_s),
                has_peak_of_first_slice,
            });
        }
        route
    }
}

/// Versions 1 to 4 kept no route, so it is known only if the host played straight through.
pub fn assumed(take: &Take) -> Route {
    if take.is_by_position() {
        return Route::default();
    }
    let mut route = Route::default();
    let steady_s = take.coverage.span.zip(take.host_offset_s).filter(|(span, offset_s)| {
        (span.length_s() - take.duration_s()).abs() < 0.25 && (span.start_s - offset_s).abs() < 0.25
    });
    match (steady_s, take.coverage.span) {
        (Some((_, offset_s)), _) => route.map = HostMap::steady(offset_s).into(),
        (None, Some(_)) => route = Route::lost(),
        (None, None) => route.begin_leg(Leg { start_s: 0.0, offset_s: None, has_peak_of_first_slice: true }),
    }
    route
}
