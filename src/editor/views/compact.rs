//! A small meter, for one on every stem.

use crate::editor::scene::Scene;
use crate::editor::theme::{self, AMBER, BLUE, BODY, GAP, GREEN, SMALL, TEXT, WELL, bold, regular};
use crate::editor::widgets::paint::{self, Axis, cut_left, cut_right, cut_top};
use crate::editor::widgets::tiles::{self, Tile};
use crate::editor::widgets::{mode_badge, readouts, verdict_panel};
use crate::plugin::settings::View;
use egui::{Align, Align2, Rect, Stroke, Ui, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::clock;

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene) {
    let mut rest = rect.shrink(GAP);
    let title = cut_top(&mut rest, 24.0);
    let buttons_left = paint::row(ui, title, Align::Max, |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        scene.view_button(ui, "Full", View::Full);
        scene.pause_and_reset_buttons(ui);
        ui.cursor().right()
    });
    paint::confined(ui, title.with_max_x(buttons_left), &scene.instance.config.name(), bold(BODY), TEXT, 1);
    let state = cut_top(&mut rest, 20.0);
    mode_badge::show(ui, state, scene);
    let running = if scene.is_running() { "● Running" } else { "○ Stand-by" };
    let time = format!("{running} {}", clock(scene.summary().duration_s));
    paint::label(ui, state.right_center(), Align2::RIGHT_CENTER, time);

    let judged = tiles::judged_quantity(scene);
    readouts::tile(ui, cut_top(&mut rest, 70.0), &Tile::of(judged, scene), SMALL);
    cut_top(&mut rest, 4.0);
    bar(ui, cut_top(&mut rest, 18.0), "M", scene.levels.momentary_lufs, scene);
    bar(ui, cut_top(&mut rest, 18.0), "S", scene.levels.short_term_lufs, scene);
    if judged != Quantity::Integrated {
        bar(ui, cut_top(&mut rest, 18.0), "I", scene.summary().integrated_lufs, scene);
    }
    cut_top(&mut rest, 4.0);
    let mut row = cut_top(&mut rest, 54.0);
    let half = (row.width() - GAP) / 2.0;
    readouts::tile(ui, cut_left(&mut row, half), &Tile::of(Quantity::Range, scene), SMALL);
    readouts::tile(ui, cut_right(&mut row, half), &Tile::of(Quantity::TruePeak, scene), SMALL);
    cut_top(&mut rest, GAP);
    verdict_panel::show_with_trouble(ui, rest, scene, SMALL);
}

fn bar(ui: &Ui, row: Rect, name: &str, lufs: Option<f64>, scene: &Scene) {
    paint::text(ui, row.left_center(), Align2::LEFT_CENTER, name, bold(BODY), TEXT);
    paint::text(
        ui,
        row.right_center(),
        Align2::RIGHT_CENTER,
        scene.scale.with_unit(lufs),
        regular(BODY),
        TEXT,
    );
    let well = Rect::from_min_max(row.min + vec2(18.0, 3.0), row.max - vec2(84.0, 3.0));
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
