//! The list of what to fix, beside the graph.

use crate::assessment::fixes::{Fix, Weight};
use crate::editor::scene::{Purpose, Scene, Wish};
use crate::editor::theme::{self, AMBER, BLUE, GAP, QUIET, RED, SMALL, TEXT, bold, regular};
use crate::editor::widgets::{focus, paint};
use crate::plugin::ExportScope;
use egui::{Align, Align2, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};
use loudline_analysis::time::Stretch;

pub const WIDTH: f32 = 248.0;
const ROW_HEIGHT: f32 = 34.0;

pub fn title(scene: &Scene) -> String {
    let fixes = &scene.figures.fixes;
    format!("To fix: {}{}", fixes.fault_count(), if fixes.has_more { "+" } else { "" })
}

/// Shows the list, and returns the place that was clicked.
pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) -> Option<Stretch> {
    let (fixes, mut clicked) = (&scene.figures.fixes, None);
    paint::cut_top(&mut rect, GAP / 2.0);
    let top = paint::cut_top(&mut rect, 24.0);
    let caption = match (fixes.all.is_empty(), fixes.has_more) {
        (true, _) => "Nothing to fix.",
        (false, true) => "Only the worst places",
        (false, false) => "Worst first",
    };
    paint::label(ui, top.left_center() + vec2(GAP, 0.0), Align2::LEFT_CENTER, caption);
    paint::row(ui, top, Align::Max, |ui| {
        ui.add_enabled_ui(fixes.all.iter().any(|fix| fix.place.is_some()), |ui| {
            let button = paint::small_button(ui, "Export markers…");
            if button
                .on_hover_text("Write the places as markers for REAPER and labels for Audacity.")
                .clicked()
            {
                scene.wish.set(Some(Wish::Dialog(Purpose::Export(ExportScope::Fixes))));
            }
        });
    });
    if !scene.outdated_places().is_empty() {
        paint::row(ui, paint::cut_top(&mut rect, 26.0), Align::Max, |ui| {
            let help = "Pass on the earlier figures for what was not played again. The report says that you chose this.";
            if paint::small_button(ui, "The rest is unchanged").on_hover_text(help).clicked() {
                scene.instance.vouch_for_the_rest();
            }
        });
    }
    ui.scope_builder(UiBuilder::new().id_salt("fixes").max_rect(rect), |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, fixes.all.len(), |ui, rows| {
            for fix in &fixes.all[rows] {
                if row(ui, fix, scene) {
                    clicked = Some(fix.place.unwrap_or(Stretch::of(&scene.summary().slices)));
                }
            }
            focus::keep_in_view(ui);
        });
    });
    clicked
}

/// Returns true if it was clicked.
fn row(ui: &mut Ui, fix: &Fix, scene: &Scene) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let timebase = &scene.figures.assessment.timebase;
    let place = match fix.place {
        None => "The whole".to_owned(),
        Some(place) if place.length_s() < 1.0 => timebase.label(timebase.show_start(place)),
        Some(place) => format!("{}, {:.0} s", timebase.label(timebase.show_start(place)), place.length_s()),
    };
    let words = scene.scale.words().fix(fix);
    let what = &words.title;
    focus::name(&response, egui::Role::Button, &format!("{place} {what}"));
    if response.hovered() {
        ui.painter().rect_filled(rect, 4.0, theme::CONTROL);
    }
    let (sign, colour) = match fix.weight {
        Weight::Fails => ("✕", RED),
        Weight::Withholds => ("?", AMBER),
        Weight::Warns => ("!", AMBER),
        Weight::Raises => ("▲", BLUE),
    };
    let (top, bottom) = rect.shrink2(vec2(GAP / 2.0, 2.0)).split_top_bottom_at_fraction(0.5);
    paint::text(ui, top.left_center() + vec2(6.0, 0.0), Align2::CENTER_CENTER, sign, bold(SMALL), colour);
    for (line, left, right, inks) in
        [(top, what, &words.distance, [TEXT, colour]), (bottom, &place, &words.level, [QUIET; 2])]
    {
        let end =
            paint::text(ui, line.right_center(), Align2::RIGHT_CENTER, right, regular(SMALL), inks[1]).left();
        paint::confined(
            ui,
            line.with_min_x(line.left() + 16.0).with_max_x(end - GAP),
            left,
            regular(SMALL),
            inks[0],
            1,
        );
    }
    response.on_hover_text(format!("{what}: {}.", words.help)).clicked()
}
