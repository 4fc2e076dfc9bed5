//! Lays what Transport has measured on the host's time, when the user chooses Timeline.

use super::course::whole_slices;
use super::route::Route;
use super::take::Take;
use crate::plugin::shared::event::Setup;

/// Hosts round their positions by this much.
const ROUNDING_S: f64 = 0.001;

impl Take {
    /// Returns how many slices later each cell lies on a timeline. It is `None` unless the host played straight
    /// through from the edge of a slice, since a slice cannot be split.
    pub fn shift_onto_timeline(&self) -> Option<i64> {
        let is_whole =
            !self.is_provisional && !self.route.is_lost && self.measurement.timeline.retired().is_none();
        let ([leg], true, Some(_)) = (self.route.map.legs(), is_whole, self.coverage.span) else {
            return None;
        };
        whole_slices(leg.offset_s?, ROUNDING_S)
    }

    /// Returns this take as Timeline would have measured it with `setup`.
    pub fn laid_on_timeline(&self, setup: Setup) -> Option<Self> {
        if !setup.by_position || self.setup != Some(Setup { by_position: false, ..setup }) {
            return None;
        }
        let shift = self.shift_onto_timeline()?;
        let mut laid =
            Self { setup: Some(setup), route: Route::of_one_leg(Some(0.0)), downmix: None, ..self.clone() };
        if shift != 0 {
            laid.measurement = self.measurement.shifted(shift);
            // The samples at its ends were kept by their old places.
            laid.seams = None;
            laid.dropouts.iter_mut().for_each(|at| at.seconds += self.route.latest_offset_s().unwrap_or(0.0));
        }
        Some(laid)
    }
}
