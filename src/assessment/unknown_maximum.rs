//! Places where passes meet, and the loudest momentary or short-term window may lie between two slices.

use crate::delivery::{Force, Spec, first_above};
use loudline_analysis::findings::{Detail, Finding};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::time::{Stretch, Timebase};
use loudline_analysis::timeline::{Cell, Slices, Summary, Timeline};
use loudline_engine::meter::grid::{MOMENTARY_SLICES, SHORT_TERM_SLICES};
use loudline_engine::meter::level::Power;

struct Window {
    quantity: Quantity,
    slices: i64,
    /// The loudest window that ends in a cell, or 0 if no one pass has measured those.
    loudest: fn(&Cell) -> f32,
}

const WINDOWS: [Window; 2] = [
    Window {
        quantity: Quantity::MaxMomentary,
        slices: MOMENTARY_SLICES as i64,
        loudest: |cell| cell.max_momentary,
    },
    Window {
        quantity: Quantity::MaxShortTerm,
        slices: SHORT_TERM_SLICES as i64,
        loudest: |cell| cell.max_short_term,
    },
];

impl Window {
    /// Returns where a window that was not measured could reach `power`. No window holds more energy than all the
    /// slices that it touches.
    fn places_that_may_reach(&self, power: Power, programme: &Slices, timeline: &Timeline) -> Vec<Stretch> {
        let (mut places, ends) = (Vec::<Slices>::new(), programme.start + self.slices..programme.end);
        let is_unknown = |&(index, cell): &(i64, &Cell)| {
            (self.loudest)(cell) == 0.0 && timeline.cell(index - self.slices).is_played()
        };
        // A pass's last window and the next one's first can end anywhere in their slices, so those are in doubt too.
        let in_doubt =
            timeline.cells(ends.clone()).filter(is_unknown).flat_map(|(index, _)| index - 1..=index + 1);
        for touched in
            in_doubt.filter(|index| ends.contains(index)).map(|index| index - self.slices..index + 1)
        {
            if timeline.totals(touched.clone()).power.0 >= power.0 * self.slices as f64 {
                match places.last_mut().filter(|last| last.end >= touched.start) {
                    Some(last) => last.end = last.end.max(touched.end),
                    None => places.push(touched),
                }
            }
        }
        places.iter().map(Stretch::of).collect()
    }
}

/// Names the places that must be played again before a limit on M or S is known to hold.
pub fn findings(timeline: &Timeline, specs: &[Spec], summary: &Summary, timebase: &Timebase) -> Vec<Finding> {
    let of_window = |(window, measured_lufs): (&Window, Option<f64>)| {
        let limits = specs.iter().filter(|spec| spec.normalisation.is_none()).flat_map(|spec| &spec.limits);
        let binding =
            limits.filter(|limit| limit.quantity == window.quantity && limit.force != Force::Advice);
        let over_lufs = binding.filter_map(|limit| limit.max.map(first_above));
        let least_lufs = over_lufs.filter(|&lufs| measured_lufs < Some(lufs)).reduce(f64::min)?;
        let places = window.places_that_may_reach(Power::from_lufs(least_lufs), &summary.slices, timeline);
        (!places.is_empty()).then(|| Detail::UnknownPeak { quantity: window.quantity }.at(&places, timebase))
    };
    WINDOWS
        .iter()
        .zip([summary.max_momentary_lufs, summary.max_short_term_lufs])
        .filter_map(of_window)
        .collect()
}
