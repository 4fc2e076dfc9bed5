//! Numerals that can be read across a room.

use crate::editor::scene::Scene;
use crate::editor::theme::{GAP, HEADING, PADDING, TEXT, bold};
use crate::editor::widgets::paint::{self, cut_right, cut_top};
use crate::editor::widgets::tiles::{self, Tile};
use crate::editor::widgets::{mode_badge, readouts, verdict_panel};
use crate::plugin::settings::View;
use egui::{Align, Rect, Ui, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::clock;

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene) {
    let mut rest = rect.shrink(PADDING);
    let mut title = cut_top(&mut rest, 32.0);
    title.max.x = paint::row(ui, title, Align::Max, |ui| {
        scene.view_button(ui, "Full", View::Full);
        scene.view_button(ui, "Compact", View::Compact);
        scene.pause_and_reset_buttons(ui);
        ui.cursor().right()
    });
    mode_badge::show(ui, cut_right(&mut title, 130.0), scene);
    let state = if scene.is_running() { "● Running" } else { "○ Stand-by" };
    let words =
        format!("{state}  {}  ·  {}", clock(scene.summary().duration_s), scene.instance.config.name());
    paint::confined(ui, title.with_max_x(title.right() - GAP), &words, bold(HEADING), TEXT, 1);

    cut_top(&mut rest, GAP);
    let (height, judged) = (rest.height(), tiles::judged_quantity(scene));
    readouts::tile(ui, cut_top(&mut rest, 0.56 * height), &Tile::of(judged, scene), HEADING);
    cut_top(&mut rest, GAP);
    let row = cut_top(&mut rest, 0.23 * height);
    let mut others = vec![Tile::momentary(scene), Tile::short_term(scene)];
    if judged != Quantity::Integrated {
        others.push(Tile::of(Quantity::Integrated, scene));
    } else if scene.summary().dialogue.is_some() {
        others.push(Tile::of(Quantity::Dialogue, scene));
    }
    others.extend([Quantity::Range, Quantity::TruePeak].map(|quantity| Tile::of(quantity, scene)));
    let size = vec2((row.width() + GAP) / others.len() as f32 - GAP, row.height());
    for (n, tile) in others.iter().enumerate() {
        let place = Rect::from_min_size(row.min + vec2(n as f32 * (size.x + GAP), 0.0), size);
        readouts::tile(ui, place, tile, HEADING);
    }
    cut_top(&mut rest, GAP);
    verdict_panel::show_with_trouble(ui, rest, scene, (rest.height() / 5.0).clamp(HEADING, 30.0).round());
}
