//! Some stems' short-term loudness, one over another, on the host's time.

use super::Stem;
use crate::editor::paint::{self, Axis};
use crate::editor::scene::Scene;
use crate::editor::theme::{AMBER, regular};
use egui::{Align2, Color32, Rect, Stroke, Ui, vec2};
use loudline_analysis::time::Timebase;

const SPAN_LU: f64 = 36.0;

pub(super) fn show(ui: &Ui, rect: Rect, stems: &[&Stem], scene: &Scene) {
    let plot = Rect::from_min_max(rect.min + vec2(36.0, 12.0), rect.max - vec2(14.0, 20.0));
    if let Some(stem) = stems.iter().find(|stem| stem.figures.curve.is_none()) {
        let words = format!("{} does not follow the host's time; use Timeline mode.", stem.name);
        paint::text(ui, plot.right_top(), Align2::RIGHT_TOP, words, regular(11.0), AMBER);
    }
    let (mut start_s, mut end_s, mut highest_lufs) = (f64::MAX, f64::MIN, f64::MIN);
    for &(seconds, lufs) in stems.iter().flat_map(|stem| stem.figures.curve.iter().flatten().flatten()) {
        start_s = start_s.min(seconds - 3.0);
        end_s = end_s.max(seconds);
        highest_lufs = highest_lufs.max(lufs);
    }
    if start_s > end_s {
        return;
    }
    let top_lufs = 6.0 * (highest_lufs / 6.0).ceil();
    let (times, levels) =
        (Axis::rightward(start_s..=end_s, plot), Axis::upward(top_lufs - SPAN_LU..=top_lufs, plot));
    levels
        .grid(ui, plot.x_range(), levels.ticks(0.0, &[6.0, 12.0, 18.0], 20.0), |lufs| scene.scale.mark(lufs));
    paint::time_axis(ui, &times, plot.bottom() + 6.0, &Timebase::unanchored(scene.settings.timecode()));
    for stem in stems {
        let [red, green, blue] = stem.colour();
        if let Some(curve) = &stem.figures.curve {
            paint::curve(ui, curve, &times, &levels, Stroke::new(1.6, Color32::from_rgb(red, green, blue)));
        }
    }
}
