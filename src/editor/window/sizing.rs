//! The window's size and scale, as the host and the editor agree on them.
//!
//! The host decides. The editor only asks, and its window follows once the host has said yes.

use super::native;
use crate::plugin::settings::{COMPACT_WINDOW, MAX_WINDOW};

/// A width and a height as hosts count them: in points on macOS, and in pixels elsewhere.
pub type NativeSize = [u32; 2];

#[derive(Default)]
pub struct Sizing {
    /// The host's scale wins, since the host counts its sizes by it.
    host_scale: Option<f64>,
    system_scale: Option<f64>,
    /// The size that the host was last told, or last gave.
    agreed: Option<NativeSize>,
    /// The size that the host is still to be asked for.
    wanted: Option<NativeSize>,
    is_open: bool,
}

impl Sizing {
    /// Returns how many of the host's units make a point.
    pub fn scale(&mut self) -> f64 {
        self.host_scale.unwrap_or_else(|| {
            *self.system_scale.get_or_insert_with(|| native::system_scale().unwrap_or(1.0))
        })
    }

    fn in_native_units(&mut self, points: [f32; 2]) -> NativeSize {
        points.map(|points| (f64::from(points) * self.scale()).round() as u32)
    }

    pub fn least(&mut self) -> NativeSize {
        self.in_native_units(COMPACT_WINDOW.map(|points| points as f32))
    }

    /// Returns the size nearest to this one that the window can have.
    pub fn nearest(&mut self, size: NativeSize) -> NativeSize {
        let least = self.least();
        [0, 1].map(|side| size[side].min(MAX_WINDOW).max(least[side]))
    }

    /// Returns the size to tell the host. Until there is one, `saved_points` sets it.
    pub fn size(&mut self, saved_points: [f32; 2]) -> NativeSize {
        let saved = self.in_native_units(saved_points);
        self.wanted.unwrap_or(*self.agreed.get_or_insert(saved))
    }

    pub fn agreed(&self) -> Option<NativeSize> {
        self.agreed
    }

    pub fn want(&mut self, points: [f32; 2]) {
        let size = self.in_native_units(points);
        self.wanted = Some(self.nearest(size));
    }

    pub fn has_request(&self) -> bool {
        self.wanted.is_some()
    }

    pub fn take_request(&mut self) -> Option<NativeSize> {
        self.wanted.take()
    }

    /// Takes a size that the host has given. Returns it in points if it is the user's choice, and so worth saving.
    pub fn agree(&mut self, size: NativeSize) -> Option<[f32; 2]> {
        if self.agreed.replace(size) == Some(size) {
            return None;
        }
        if !self.is_open {
            self.wanted = None;
        }
        // A size that crosses a request of ours is about to be replaced.
        self.wanted.is_none().then(|| size.map(|units| (f64::from(units) / self.scale()) as f32))
    }

    pub fn set_host_scale(&mut self, scale: f64, points: [f32; 2]) {
        self.rescale(points, |sizing| sizing.host_scale = Some(scale));
    }

    pub fn set_system_scale(&mut self, scale: f64, points: [f32; 2]) {
        self.rescale(points, |sizing| sizing.system_scale = Some(scale));
    }

    /// The window keeps its size in points, so a host that knows the old size is asked for a new one.
    fn rescale(&mut self, points: [f32; 2], change: impl FnOnce(&mut Self)) {
        let before = self.agreed.map(|_| self.scale());
        change(self);
        if before.is_some_and(|before| before != self.scale()) {
            self.want(points);
        }
    }

    pub fn note_opening(&mut self) {
        self.is_open = true;
    }

    pub fn note_closing(&mut self) {
        *self = Self { host_scale: self.host_scale, ..Self::default() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINTS: [f32; 2] = [1120.0, 700.0];

    fn on_a_screen_of(scale: f64) -> Sizing {
        Sizing { system_scale: Some(scale), ..Sizing::default() }
    }

    #[test]
    fn the_hosts_scale_wins_over_the_systems() {
        let mut sizing = on_a_screen_of(2.0);
        sizing.set_host_scale(1.25, POINTS);
        assert_eq!((sizing.size(POINTS), sizing.take_request()), ([1400, 875], None));
    }

    #[test]
    fn a_size_from_before_a_change_of_scale_is_not_saved_and_the_host_is_asked_for_the_new_one() {
        let mut sizing = on_a_screen_of(1.5);
        let told = sizing.size(POINTS);
        sizing.set_host_scale(1.0, POINTS);
        assert_eq!((told, sizing.agree(told)), ([1680, 1050], None));
        assert_eq!(sizing.take_request(), Some([1120, 700]));
    }

    #[test]
    fn a_size_that_the_host_chooses_before_the_window_opens_stands() {
        let mut sizing = on_a_screen_of(1.0);
        sizing.size(POINTS);
        sizing.set_host_scale(2.0, POINTS);
        assert_eq!(sizing.agree([2400, 1600]), Some([1200.0, 800.0]));
        assert_eq!((sizing.size(POINTS), sizing.take_request()), ([2400, 1600], None));
    }

    #[test]
    fn a_late_answer_does_not_cancel_a_newer_request() {
        let mut sizing = on_a_screen_of(1.0);
        sizing.note_opening();
        sizing.want([1300.0, 800.0]);
        assert_eq!((sizing.agree([1250, 780]), sizing.take_request()), (None, Some([1300, 800])));
    }
}
