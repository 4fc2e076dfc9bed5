//! One stem's row.

use super::{Column, Stem};
use crate::editor::scene::Scene;
use crate::editor::theme::{self, AMBER, BODY, SMALL, TEXT, WELL, regular};
use crate::editor::widgets::paint::{self, Axis};
use crate::editor::widgets::scale::Scale;
use crate::editor::widgets::status::RANGE_SETTLES_S;
use crate::editor::widgets::{focus, stem_words};
use crate::plugin::instances;
use egui::{Align, Align2, Color32, Rect, Stroke, TextEdit, Ui, vec2};
use loudline_analysis::text::{level, signed};
use loudline_engine::meter::level::difference;

pub(super) fn show(ui: &mut Ui, cells: &[Rect; 8], stem: &Stem, reference_lufs: Option<f64>, scene: &Scene) {
    if stem.row.number == scene.instance.config.number {
        ui.painter().rect_filled(cells[0].union(cells[7]), 3.0, theme::CONTROL.gamma_multiply(0.6));
    }
    paint::row(ui, cells[0].with_max_x(cells[0].right() - 6.0), Align::Min, |ui| identity(ui, stem));
    momentary_bar(ui, cells[1].shrink2(vec2(0.0, 6.0)), stem, scene.scale);

    let range_lu = stem.value(Column::Range);
    let is_unsettled = range_lu.is_some() && stem_words::figures(stem.row).duration_s < RANGE_SETTLES_S;
    if is_unsettled {
        paint::tooltip(ui, cells[4], "range", "The range is unsettled for its first minute.");
    }
    let numbers = [
        scene.scale.number(stem.value(Column::ShortTerm)),
        scene.scale.number(stem.value(Column::Integrated)),
        format!("{}{}", if is_unsettled { "~" } else { "" }, level(range_lu)),
        signed(stem.value(Column::Peak)),
        signed(difference(stem.value(Column::Integrated), reference_lufs)),
    ];
    for (number, cell) in numbers.into_iter().zip(&cells[2..]) {
        paint::text(ui, cell.right_center(), Align2::RIGHT_CENTER, number, regular(BODY), TEXT);
    }
    reference_button(ui, cells[6].with_min_x(cells[6].right() - 58.0), stem);
    remark_or_verdict(ui, cells[7].with_min_x(cells[7].left() + 12.0), stem, scene);
}

/// Shows the tick, the colour and the name.
fn identity(ui: &mut Ui, stem: &Stem) {
    let (config, row) = (&stem.instance.config, stem.row);
    let settings = config.settings();
    ui.spacing_mut().interact_size = vec2(14.0, 14.0);
    let mut is_drawn = settings.is_drawn;
    let tick = ui.add(egui::Checkbox::without_text(&mut is_drawn)).on_hover_text("Draw it in the graph.");
    focus::name(&tick, egui::Role::CheckBox, &format!("Draw {}", row.name));
    if tick.changed() {
        config.change_settings(|settings| settings.is_drawn = is_drawn);
    }
    let mut colour = settings.colour.unwrap_or(row.colour);
    if ui.color_edit_button_srgb(&mut colour).on_hover_text("The stem's colour.").changed() {
        config.change_settings(|settings| settings.colour = Some(colour));
    }
    let id = ui.scope_id().with("name");
    let shows_own_name = !settings.name.is_empty() || ui.memory(|memory| memory.has_focus(id));
    let mut name = if shows_own_name { settings.name } else { row.name.clone() };
    let field = TextEdit::singleline(&mut name)
        .id(id)
        .hint_text(&row.name)
        .background_color(Color32::TRANSPARENT)
        .desired_width(f32::INFINITY);
    if ui.add(field).on_hover_text("Click to rename. With no name, it takes the track's.").changed() {
        config.change_settings(|settings| settings.name = name);
    }
}

fn momentary_bar(ui: &Ui, well: Rect, stem: &Stem, scale: Scale) {
    let axis = Axis::rightward(Scale { wide: true, ..scale }.range_lufs(), well);
    ui.painter().rect_filled(well, 2.0, WELL);
    if let Some(lufs) = stem.levels.momentary_lufs {
        paint::fill(ui, well.left()..=axis.at(lufs), well.y_range(), theme::of_rgb(stem.row.colour));
    }
    ui.painter().vline(axis.at(scale.target_lufs), well.y_range().expand(2.0), Stroke::new(1.0, TEXT));
}

fn reference_button(ui: &mut Ui, rect: Rect, stem: &Stem) {
    let row = stem.row;
    let radio = paint::row(ui, rect, Align::Min, |ui| {
        ui.visuals_mut().widgets.inactive.bg_stroke = Stroke::new(1.0, theme::SLATE);
        ui.radio(row.is_reference, "")
    });
    radio.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::RadioButton, true, format!("Reference {}", row.name))
    });
    if radio.on_hover_text("Make this stem the reference.").clicked() {
        for instance in instances::all() {
            let is_reference = instance.config.number == row.number && !row.is_reference;
            instance.config.change_settings(|settings| settings.is_reference = is_reference);
        }
    }
}

fn remark_or_verdict(ui: &Ui, cell: Rect, stem: &Stem, scene: &Scene) {
    let verdict = stem.figures.assessment.verdict().filter(|_| scene.settings.stem_verdicts);
    let hint = (stem.is_over_the_master && verdict.is_none()).then_some(stem_words::OVER_THE_MASTER);
    if let Some([words, help]) = stem_words::remark(stem.row).or(hint) {
        paint::confined(ui, cell, words, regular(SMALL), AMBER, 1);
        paint::tooltip(ui, cell, "remark", help);
    } else if let Some(verdict) = verdict {
        let colour = theme::of_outcome(verdict.outcome);
        paint::confined(ui, cell, &verdict.outcome.badge().join(" "), regular(SMALL), colour, 1);
        paint::tooltip(ui, cell, "verdict", &scene.scale.words().verdict(verdict));
    }
}
