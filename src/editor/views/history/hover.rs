//! The values under the pointer.

use super::peak_curves::PeakCurves;
use super::traces;
use crate::assessment::charts::Column;
use crate::editor::scene::Scene;
use crate::editor::theme::{SMALL, TEXT, WELL, regular};
use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, Rect, Stroke, Ui, pos2};
use loudline_analysis::text::{level, signed};
use loudline_engine::meter::level::{Power, amplitude_db};
use loudline_engine::meter::slice::seconds_at;

/// Draws a line at `x`, and beside it the `place` over the `lines`. With no lines it draws nothing.
pub fn show(ui: &Ui, plot: Rect, x: f32, place: &str, lines: &[(String, Color32)]) {
    if lines.is_empty() {
        return;
    }
    ui.painter().vline(x, plot.y_range(), Stroke::new(1.0, TEXT.gamma_multiply(0.4)));
    let mut job = LayoutJob::default();
    job.append(place, 0.0, TextFormat::simple(regular(SMALL), TEXT));
    for (words, colour) in lines {
        job.append(&format!("\n{words}"), 0.0, TextFormat::simple(regular(SMALL), *colour));
    }
    let galley = ui.painter().layout_job(job);
    let left = if x > plot.center().x { x - 14.0 - galley.size().x } else { x + 14.0 };
    let rect = Rect::from_min_size(pos2(left, plot.bottom() - galley.size().y - 8.0), galley.size());
    ui.painter().rect_filled(rect.expand(6.0), 4.0, WELL);
    ui.painter().galley(rect.min, galley, TEXT);
}

pub fn own_values(
    index: i64,
    columns: &[Column],
    curves: &PeakCurves,
    scene: &Scene,
) -> Vec<(String, Color32)> {
    let column = columns.iter().find(|column| column.slices.contains(&index));
    let Some(totals) = column.map(|column| column.totals).filter(|totals| totals.covered > 0) else {
        return Vec::new();
    };
    let [momentary, short_term] = [totals.block.most, totals.short_term.most]
        .map(|power| scene.scale.with_unit(Power::from(power).lufs()));
    let trend = &scene.figures.trend;
    let integrated =
        trend[..trend.partition_point(|&(at, _)| at <= index)].last().map(|&(_, lufs)| f64::from(lufs));
    let lines = [
        format!("M {momentary}"),
        format!("S {short_term}"),
        format!("I {}", scene.scale.with_unit(integrated)),
        format!("Peak {} dBTP", signed(amplitude_db(totals.maxima.peaks.true_peak))),
    ];
    let mut lines = Vec::from(lines.map(|words| (words, TEXT)));
    let psr_lu = column.and_then(|column| curves.psr_at(column.end_s()));
    lines.extend(psr_lu.map(|lu| (format!("PSR {} LU", level(lu)), TEXT)));
    let seconds = seconds_at(index + 1, 0);
    let line = scene.figures.dialogue_curve.iter().find(|line| {
        line.first().is_some_and(|first| first.0 <= seconds)
            && line.last().is_some_and(|last| seconds <= last.0)
    });
    let spoken = line.and_then(|line| line.iter().find(|point| point.0 >= seconds));
    lines.extend(spoken.map(|&(_, lufs)| (format!("Dialogue {}", scene.scale.with_unit(Some(lufs))), TEXT)));
    let snapshots = scene.instance.snapshots.latest();
    for (snapshot, colour) in scene.coloured_snapshots().filter(|(snapshot, _)| snapshot.is_drawn) {
        let point = snapshots.row_of(snapshot).and_then(|row| traces::at(&row.trace, index));
        let Some(lufs) = point.and_then(|point| point.short_term_lufs) else { continue };
        let above = signed(Power::from(totals.short_term.most).lufs().map(|now| now - lufs));
        let name: String = snapshot.name.chars().take(20).collect();
        lines.push((format!("{name}: S {}, now {above} LU", scene.scale.with_unit(Some(lufs))), colour));
    }
    lines
}
