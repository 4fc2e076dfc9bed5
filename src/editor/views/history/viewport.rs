//! Which stretch of time the history shows.

use std::ops::{Range, RangeInclusive};

const SHORTEST_S: f64 = 4.0;

#[derive(Default)]
pub struct Viewport {
    /// All there is to see, with room to grow.
    whole_s: Range<f64>,
    /// The start and the length, once the user has zoomed in.
    zoomed_s: Option<(f64, f64)>,
    is_held: bool,
}

impl Viewport {
    pub fn update(&mut self, played_s: Range<f64>, playhead_s: Option<f64>) {
        // It grows in steps, so that the graph stands still most of the time.
        let length_s =
            30.0 * 1.25_f64.powf(((played_s.end - played_s.start) / 29.5).max(1.0).log(1.25).ceil());
        self.whole_s = played_s.start..played_s.start + length_s;
        if let (Some((start_s, length_s)), Some(playhead_s), false) =
            (&mut self.zoomed_s, playhead_s, self.is_held)
        {
            *start_s = start_s.clamp(playhead_s - 0.9 * *length_s, playhead_s - 0.05 * *length_s);
        }
    }

    pub fn range_s(&self) -> RangeInclusive<f64> {
        let Some((start_s, length_s)) = self.zoomed_s else { return self.whole_s.start..=self.whole_s.end };
        let start_s = start_s.min(self.whole_s.end - 0.5 * length_s).max(self.whole_s.start);
        start_s..=start_s + length_s
    }

    /// Multiplies the length shown, keeping `about_s` in its place.
    pub fn zoom(&mut self, factor: f64, about_s: f64) {
        if factor != 1.0 {
            let (start_s, end_s) = self.range_s().into_inner();
            let length_s = ((end_s - start_s) * factor).max(SHORTEST_S);
            let start_s = about_s - (about_s - start_s) * length_s / (end_s - start_s);
            self.zoomed_s = (length_s < self.whole_s.end - self.whole_s.start).then_some((start_s, length_s));
            self.is_held = self.zoomed_s.is_some();
        }
    }

    pub fn pan(&mut self, distance_s: f64) {
        if let Some((_, length_s)) = self.zoomed_s.filter(|_| distance_s != 0.0) {
            self.zoomed_s = Some((self.range_s().start() + distance_s, length_s));
            self.is_held = true;
        }
    }

    /// Puts a stretch in the middle, with some of what is around it.
    pub fn show(&mut self, stretch_s: Range<f64>) {
        let length_s = (2.0 * (stretch_s.end - stretch_s.start)).max(3.0 * SHORTEST_S);
        self.zoomed_s = Some((stretch_s.start.midpoint(stretch_s.end) - length_s / 2.0, length_s));
        self.is_held = true;
    }

    pub fn is_zoomed(&self) -> bool {
        self.zoomed_s.is_some()
    }

    pub fn follows(&self) -> bool {
        !self.is_held
    }

    pub fn set_follows(&mut self, follows: bool) {
        self.is_held = !follows;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_zooms_about_the_cursor_pans_and_follows_again() {
        let mut viewport = Viewport::default();
        viewport.update(0.0..20.0, Some(20.0));
        assert_eq!(viewport.range_s(), 0.0..=30.0);
        viewport.zoom(0.5, 10.0);
        viewport.pan(2.0);
        viewport.update(0.0..100.0, Some(100.0));
        assert_eq!(viewport.range_s(), 7.0..=22.0);
        viewport.set_follows(true);
        viewport.update(0.0..100.0, Some(100.0));
        assert_eq!(viewport.range_s(), 86.5..=101.5);
    }
}
