//! What the editor is looking at, for the jobs that work out its views.

use super::own_range::OwnRange;
use loudline_analysis::timeline::{Gain, Slices};
use parking_lot::Mutex;

/// The part of this instance's measurement that a graph shows, and how many points a curve across it may have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GraphWindow {
    pub slices: Slices,
    pub most_points: usize,
}

#[derive(Clone, Default, PartialEq)]
pub struct Focus {
    /// The gain that the user is trying. It is kept nowhere else, so it cannot be saved or exported.
    pub what_if: Option<Gain>,
    pub own_range: Option<OwnRange>,
    pub selection: Option<Slices>,
    pub window: Option<GraphWindow>,
}

#[derive(Default)]
pub struct SharedFocus(Mutex<Focus>);

impl SharedFocus {
    pub fn get(&self) -> Focus {
        self.0.lock().clone()
    }

    pub fn select(&self, selection: Option<Slices>) {
        self.0.lock().selection = selection;
    }

    pub fn suppose(&self, gain: Option<Gain>) {
        self.0.lock().what_if = gain;
    }

    pub fn set_own_range(&self, own_range: Option<OwnRange>) {
        self.0.lock().own_range = own_range;
    }

    /// The own range is kept, since it goes on gathering while the editor is closed.
    pub fn clear(&self) {
        let mut focus = self.0.lock();
        *focus = Focus { own_range: focus.own_range.take(), ..Focus::default() };
    }

    pub fn look_through(&self, window: GraphWindow) {
        self.0.lock().window = Some(window);
    }
}
