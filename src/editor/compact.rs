//! A small meter, for one on every stem.

use super::paint::{self, Axis, cut_left, cut_top};
use super::scene::Scene;
use super::theme::{self, AMBER, BLUE, BODY, GAP, GREEN, QUIET, RED, SMALL, TEXT, WELL, bold, regular};
use super::{messages, readouts};
use crate::plugin::settings::View;
use egui::{Align, Align2, Rect, RichText, Stroke, Ui, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{clock, level, signed};

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene) {
    let mut rest = rect.shrink(GAP);
    let title = cut_top(&mut rest, 26.0);
    let name = title.with_max_x(title.right() - 104.0);
    paint::confined(ui, name, &scene.instance.config.name(), bold(BODY), TEXT, 1);
    paint::row(ui, title, Align::Max, |ui| {
        scene.view_button(ui, "Full", View::Full);
        if ui.button(RichText::new("Reset").font(regular(SMALL))).clicked() {
            scene.instance.controls.reset();
        }
    });
    let (summary, scale) = (scene.summary(), scene.scale);
    cut_top(&mut rest, 4.0);
    let inner = tile(ui, cut_top(&mut rest, 78.0), "INTEGRATED");
    let state = format!("{} {}", if scene.is_running() { "●" } else { "○" }, clock(summary.duration_s));
    paint::label(ui, inner.right_top() - vec2(0.0, 14.0), Align2::RIGHT_TOP, state);
    readouts::figure(ui, inner, &scale.number(summary.integrated_lufs), scale.unit(), TEXT, 0.32);
    cut_top(&mut rest, 6.0);
    bar(ui, cut_top(&mut rest, 22.0), "M", scene.levels.momentary_lufs, scene);
    bar(ui, cut_top(&mut rest, 22.0), "S", scene.levels.short_term_lufs, scene);
    cut_top(&mut rest, 6.0);
    let mut row = cut_top(&mut rest, 56.0);
    let half = (row.width() - GAP) / 2.0;
    let colour = |quantity| if scene.breaks(quantity) { RED } else { TEXT };
    let inner = tile(ui, cut_left(&mut row, half), "RANGE");
    readouts::figure(ui, inner, &level(summary.range_lu()), "LU", colour(Quantity::Range), 0.42);
    cut_left(&mut row, GAP);
    let inner = tile(ui, row, "TRUE PEAK");
    readouts::figure(ui, inner, &signed(summary.true_peak_dbtp), "dBTP", colour(Quantity::TruePeak), 0.42);
    cut_top(&mut rest, 6.0);
    messages::in_one(ui, rest, scene, 11.0);
}

/// Draws a tile, and returns the room under its caption.
fn tile(ui: &Ui, rect: Rect, caption: &str) -> Rect {
    paint::panel(ui, rect);
    let inner = rect.shrink2(vec2(8.0, 6.0));
    paint::text(ui, inner.left_top(), Align2::LEFT_TOP, caption, regular(SMALL), QUIET);
    inner.with_min_y(inner.top() + 14.0)
}

fn bar(ui: &Ui, row: Rect, name: &str, lufs: Option<f64>, scene: &Scene) {
    paint::text(ui, row.left_center(), Align2::LEFT_CENTER, name, bold(BODY), TEXT);
    paint::text(ui, row.right_center(), Align2::RIGHT_CENTER, scene.scale.number(lufs), regular(BODY), TEXT);
    let well = Rect::from_min_max(row.min + vec2(18.0, 4.0), row.max - vec2(48.0, 4.0));
    let axis = Axis::rightward(scene.scale.range_lufs(), well);
    ui.painter().rect_filled(well, 2.0, WELL);
    if let Some(lufs) = lufs {
        let within = axis.at(lufs.min(scene.amber_from_lufs()));
        paint::fill(ui, well.left()..=within, well.y_range(), BLUE);
        paint::fill(ui, within..=axis.at(lufs), well.y_range(), AMBER);
        if lufs > *axis.values.end() {
            paint::text(ui, well.right_center(), Align2::RIGHT_CENTER, "▶▶", bold(SMALL), theme::WINDOW);
        }
    }
    if scene.has_target {
        ui.painter().vline(
            axis.at(scene.scale.target_lufs),
            well.y_range().expand(2.0),
            Stroke::new(2.0, GREEN),
        );
    }
}
