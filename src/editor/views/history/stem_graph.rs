//! Draws every stem's short-term loudness, on this instance's time.

use super::{graph, traces};
use crate::assessment::charts::Column;
use crate::delivery::first_above;
use crate::editor::scene::Scene;
use crate::editor::theme;
use crate::editor::widgets::paint::{self, Axis};
use crate::plugin::{StemRow, StemsView};
use egui::{Color32, Rect, Stroke, Ui, pos2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::signed;
use loudline_analysis::time::Stretch;

/// The graph reaches this far below the loudest curve at least, and at most.
const SPAN_LU: [f64; 2] = [18.0, 42.0];

/// The hover lists this many stems.
const MOST_LISTED: usize = 8;

/// `pointed_at` is the number of the stem whose row the pointer is on.
pub fn draw(
    ui: &Ui,
    plot: Rect,
    times: &Axis,
    columns: &[Column],
    stems: &StemsView,
    pointed_at: Option<u64>,
    scene: &Scene,
) {
    let highest_of =
        |row: &StemRow| row.trace.iter().filter_map(|point| point.short_term_lufs).reduce(f64::max);
    let highest_lufs: Vec<f64> = stems.rows.iter().filter_map(highest_of).collect();
    let loudest_lufs = highest_lufs.iter().copied().reduce(f64::max).unwrap_or(scene.scale.target_lufs);
    let quietest_lufs = highest_lufs.iter().copied().fold(loudest_lufs, f64::min);
    let span_lu = (6.0 * ((loudest_lufs - quietest_lufs + 15.0) / 6.0).ceil()).clamp(SPAN_LU[0], SPAN_LU[1]);
    // The names of the regions lie along the top.
    let headroom_lu = if scene.settings.regions.is_empty() { 0.5 } else { 4.0 };
    let top_lufs = graph::rounded_lufs(loudest_lufs + headroom_lu, f64::ceil, scene);
    let levels = Axis::upward(top_lufs - span_lu..=top_lufs, plot);
    graph::axes(ui, plot, times, &levels, scene);
    graph::violations(ui, plot, times, columns, scene);
    // Here a colour means a stem, so the snapshots are broad and grey.
    graph::snapshot_curves(ui, times, &levels, |_| Stroke::new(4.0, theme::SLATE.gamma_multiply(0.4)), scene);
    let (front, back): (Vec<_>, Vec<_>) = stems.rows.iter().partition(|row| Some(row.number) == pointed_at);
    for row in back.into_iter().chain(front) {
        let colour = theme::of_rgb(row.colour);
        let stroke = match pointed_at {
            None => Stroke::new(1.5, colour),
            Some(number) if number == row.number => Stroke::new(2.6, colour),
            Some(_) => Stroke::new(1.2, colour.gamma_multiply(0.3)),
        };
        traces::draw(ui, &row.trace, times, &levels, stroke);
        if row.number != scene.instance.config.number {
            peak_marks(ui, plot, times, row, stroke.color, scene);
        }
    }
    graph::strip_and_playhead(ui, plot, times, columns, scene);
}

/// Marks where a stem is over this instance's peak limit all by itself.
fn peak_marks(ui: &Ui, plot: Rect, times: &Axis, row: &StemRow, colour: Color32, scene: &Scene) {
    let Some(limit_dbtp) = scene.limit(Quantity::TruePeak) else { return };
    let mut free_from = plot.left();
    for point in row.trace.iter().filter(|point| point.true_peak_dbtp >= Some(first_above(limit_dbtp))) {
        let place = Stretch::of(&point.slices);
        let x = times.at(place.start_s.midpoint(place.end_s));
        if x > free_from && x < plot.right() {
            paint::peak_mark(ui, pos2(x, plot.top() + 10.0), colour);
            free_from = x + 10.0;
        }
    }
}

/// Returns a line for each of the loudest stems in a slice.
pub fn values_at(index: i64, stems: &StemsView, scene: &Scene) -> Vec<(String, Color32)> {
    let mut heard: Vec<_> =
        stems.rows.iter().filter_map(|row| Some((row, traces::at(&row.trace, index)?))).collect();
    heard.retain(|(_, point)| point.true_peak_dbtp.is_some());
    heard.sort_by(|(_, a), (_, b)| {
        b.short_term_lufs.partial_cmp(&a.short_term_lufs).unwrap_or(std::cmp::Ordering::Equal)
    });
    let mut lines = Vec::new();
    for (row, point) in heard.into_iter().take(MOST_LISTED) {
        let (level, peak) = (scene.scale.with_unit(point.short_term_lufs), signed(point.true_peak_dbtp));
        let name: String = row.name.chars().take(20).collect();
        lines.push((format!("S {level}  {peak} dBTP  {name}"), theme::of_rgb(row.colour)));
    }
    lines
}
