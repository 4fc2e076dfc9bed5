//! Numerals that can be read across a room.

use super::paint::{self, cut_top};
use super::scene::Scene;
use super::theme::{GAP, HEADING, QUIET, RED, SMALL, TEXT, bold, regular};
use super::{messages, readouts};
use crate::plugin::settings::View;
use egui::{Align, Align2, Color32, Rect, Ui, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{clock, level, signed};

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene) {
    let mut rest = rect.shrink(12.0);
    let title = cut_top(&mut rest, 32.0);
    let (summary, scale) = (scene.summary(), scene.scale);
    let state = if scene.is_running() { "● Running" } else { "○ Stand-by" };
    let words = format!("{state}  {}  ·  {}", clock(summary.duration_s), scene.instance.config.name());
    paint::confined(ui, title.with_max_x(title.right() - 200.0), &words, bold(HEADING), TEXT, 1);
    paint::row(ui, title, Align::Max, |ui| {
        scene.view_button(ui, "Full", View::Full);
        scene.view_button(ui, "Compact", View::Compact);
        if ui.button(egui::RichText::new("Reset").font(regular(SMALL))).clicked() {
            scene.instance.controls.reset();
        }
    });
    cut_top(&mut rest, GAP);
    let height = rest.height();
    let colour = |quantity| if scene.breaks(quantity) && !scene.is_unset() { RED } else { TEXT };
    let integrated = scale.number(summary.integrated_lufs);
    tile(
        ui,
        cut_top(&mut rest, 0.54 * height),
        "INTEGRATED",
        &integrated,
        scale.unit(),
        colour(Quantity::Integrated),
    );
    cut_top(&mut rest, GAP);
    let row = cut_top(&mut rest, 0.27 * height);
    let third = match &summary.dialogue {
        Some(dialogue) => ("DIALOGUE", scale.number(dialogue.lufs), scale.unit(), colour(Quantity::Dialogue)),
        None => ("RANGE", level(summary.range_lu()), "LU", colour(Quantity::Range)),
    };
    let tiles = [
        ("SHORT-TERM", scale.number(scene.levels.short_term_lufs), scale.unit(), TEXT),
        ("TRUE PEAK", signed(summary.true_peak_dbtp), "dBTP", colour(Quantity::TruePeak)),
        third,
    ];
    let size = vec2((row.width() - 2.0 * GAP) / 3.0, row.height());
    for (n, (name, value, unit, colour)) in tiles.into_iter().enumerate() {
        let place = Rect::from_min_size(row.min + vec2(n as f32 * (size.x + GAP), 0.0), size);
        tile(ui, place, name, &value, unit, colour);
    }
    cut_top(&mut rest, GAP);
    messages::in_one(ui, rest, scene, (rest.height() / 4.2).clamp(10.0, 30.0).round());
}

fn tile(ui: &Ui, rect: Rect, caption: &str, value: &str, unit: &str, colour: Color32) {
    // A glyph must fit the atlas, whatever the window's size.
    const TALLEST: f32 = 300.0;
    paint::panel(ui, rect);
    let inner = rect.shrink2(vec2(16.0, 12.0));
    paint::text(ui, inner.left_top(), Align2::LEFT_TOP, caption, regular(HEADING), QUIET);
    let room = inner.with_min_y(inner.top() + 22.0);
    let height = room.height().min(TALLEST);
    let place = Rect::from_center_size(room.center(), vec2(room.width().min(3.35 * height), height));
    readouts::figure(ui, place, value, unit, colour, 0.24);
}
