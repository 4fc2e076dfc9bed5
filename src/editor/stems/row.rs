//! One stem's row.

use super::{Column, Stem, Stems};
use crate::delivery::Outcome;
use crate::editor::paint::{self, Axis};
use crate::editor::scale::Scale;
use crate::editor::scene::Scene;
use crate::editor::status::RANGE_SETTLES_S;
use crate::editor::theme::{self, TEXT, WELL, regular};
use egui::{Align, Align2, Color32, Rect, Stroke, TextEdit, Ui, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{level, signed};
use loudline_engine::meter::level::difference;

pub(super) fn show(
    ui: &mut Ui,
    cells: &[Rect; 8],
    stem: &Stem,
    Stems { reference, drawn, .. }: &mut Stems,
    reference_lufs: Option<f64>,
    scene: &Scene,
) {
    let (instance, scale) = (&stem.instance, scene.scale);
    if instance.config.number == scene.instance.config.number {
        ui.painter().rect_filled(cells[0].union(cells[7]), 3.0, theme::CONTROL.gamma_multiply(0.6));
    }
    let settings = instance.config.settings();
    let mut colour = stem.colour();
    paint::row(ui, cells[0].with_max_x(cells[0].right() - 6.0), Align::Min, |ui| {
        ui.spacing_mut().interact_size = vec2(14.0, 14.0);
        let mut is_drawn = drawn.contains(&instance.config.number);
        let tick =
            ui.add(egui::Checkbox::without_text(&mut is_drawn)).on_hover_text("Draw its short-term curve.");
        tick.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::CheckBox, true, format!("Draw {}", stem.name))
        });
        if tick.changed() && !drawn.remove(&instance.config.number) {
            drawn.insert(instance.config.number);
        }
        if ui.color_edit_button_srgb(&mut colour).on_hover_text("The stem's colour.").changed() {
            instance.config.change_settings(|settings| settings.colour = Some(colour));
        }
        let mut name = if settings.name.is_empty()
            && !ui.memory(|memory| memory.has_focus(ui.scope_id().with("name")))
        {
            stem.name.clone()
        } else {
            settings.name
        };
        let field = TextEdit::singleline(&mut name)
            .id(ui.scope_id().with("name"))
            .hint_text(&stem.name)
            .background_color(Color32::TRANSPARENT)
            .desired_width(f32::INFINITY);
        if ui.add(field).on_hover_text("Click to rename. With no name, it takes the track's.").changed() {
            instance.config.change_settings(|settings| settings.name = name);
        }
    });
    let well = cells[1].shrink2(vec2(0.0, 6.0));
    let axis = Axis::rightward(Scale { wide: true, ..scale }.range_lufs(), well);
    ui.painter().rect_filled(well, 2.0, WELL);
    let [red, green, blue] = colour;
    stem.levels.momentary_lufs.into_iter().for_each(|lufs| {
        paint::fill(ui, well.left()..=axis.at(lufs), well.y_range(), Color32::from_rgb(red, green, blue))
    });
    ui.painter().vline(axis.at(scale.target_lufs), well.y_range().expand(2.0), Stroke::new(1.0, TEXT));

    let verdict = stem.figures.assessment.verdict();
    let peak_fails = verdict
        .and_then(|verdict| verdict.check(Quantity::TruePeak))
        .is_some_and(|check| check.outcome() == Outcome::Fail);
    let range_lu = stem.value(Column::Range);
    let is_unsettled = range_lu.is_some() && stem.figures.assessment.summary.duration_s < RANGE_SETTLES_S;
    if is_unsettled {
        paint::tooltip(ui, cells[4], "range", "The range is unsettled for its first minute.");
    }
    let numbers = [
        scale.number(stem.value(Column::ShortTerm)),
        scale.number(stem.value(Column::Integrated)),
        format!("{}{}", if is_unsettled { "~" } else { "" }, level(range_lu)),
        signed(stem.value(Column::Peak)),
        signed(difference(stem.value(Column::Integrated), reference_lufs)),
    ];
    for (n, (number, cell)) in numbers.into_iter().zip(&cells[2..]).enumerate() {
        paint::text(
            ui,
            cell.right_center(),
            Align2::RIGHT_CENTER,
            number,
            regular(12.0),
            if n == 3 && peak_fails { theme::RED } else { TEXT },
        );
    }
    let is_reference = *reference == Some(instance.config.number);
    let radio = paint::row(ui, cells[6].with_min_x(cells[6].right() - 58.0), Align::Min, |ui| {
        ui.visuals_mut().widgets.inactive.bg_stroke = Stroke::new(1.0, theme::SLATE);
        ui.radio(is_reference, "")
    });
    radio.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::RadioButton, true, format!("Reference {}", stem.name))
    });
    if radio.on_hover_text("Make this stem the reference.").clicked() {
        *reference = (!is_reference).then_some(instance.config.number);
    }
    if let Some(verdict) = verdict {
        paint::text(
            ui,
            cells[7].left_center() + vec2(12.0, 0.0),
            Align2::LEFT_CENTER,
            verdict.outcome.badge().join(" "),
            regular(11.5),
            theme::of_outcome(verdict.outcome),
        );
        paint::tooltip(ui, cells[7], "verdict", &scale.reworded(&verdict.sentence()));
    }
}
