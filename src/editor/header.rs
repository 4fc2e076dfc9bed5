//! The top row: what is measured, against what, and the buttons.

use super::paint::{self, cut_left};
use super::scene::{Purpose, Scene, Wish};
use super::theme::{self, AMBER, BODY, GREEN, HEADING, QUIET, SMALL, TEXT, bold, regular};
use super::{spec_menu, status};
use crate::plugin::{ExportScope, Measure};
use egui::{Align, Align2, Button, Rect, Ui, vec2};
use loudline_analysis::text::clock;
use loudline_engine::meter::internals::LayoutInternals;

const BUTTON: egui::Vec2 = vec2(68.0, 28.0);
const CONTROLS_WIDTH: f32 = 792.0;

pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) {
    let (instance, title_width) =
        (scene.instance, (rect.width() - CONTROLS_WIDTH).min(super::bars::width(scene) + theme::GAP));
    let title = cut_left(&mut rect, title_width).shrink2(vec2(4.0, 0.0));
    paint::text(
        ui,
        title.left_center() - vec2(0.0, 8.0),
        Align2::LEFT_CENTER,
        "Loudline",
        bold(HEADING),
        TEXT,
    );
    let subtitle = format!("{} · {}", scene.layout, instance.config.name());
    paint::confined(ui, title.translate(vec2(0.0, 11.0)), &subtitle, regular(SMALL), QUIET, 1);
    paint::tooltip(
        ui,
        title,
        "title",
        &format!("{subtitle}\nThe channels are taken to be {}.", scene.layout.labels()),
    );

    paint::row(ui, cut_left(&mut rect, 300.0), Align::Min, |ui| {
        ui.spacing_mut().button_padding.y = 6.5;
        ui.spacing_mut().interact_size.y = BUTTON.y;
        let limits = scene
            .figures
            .assessment
            .verdict()
            .map_or("Choose a delivery spec.".to_owned(), |verdict| verdict.spec.limits());
        spec_menu::show(ui, scene, 180.0).on_hover_text(scene.scale.reworded(&limits));
        let (response, chosen) = scene.choose(ui, &instance.parameters.measure, 106.0);
        response.on_hover_text("Transport measures while the host plays.\nTimeline keeps each place, and replaces what you play again.\nManual measures between Start and Pause.");
        if let Some(measure) = chosen {
            scene.set_paused(measure == Measure::Manual);
        }
    });
    badge(ui, Align2::LEFT_CENTER.align_size_within_rect(vec2(116.0, 32.0), rect), scene);

    paint::row(ui, rect, Align::Max, |ui| {
        let mut button =
            |name: &str, help: &str| ui.add(Button::new(name).min_size(BUTTON)).on_hover_text(help).clicked();
        if button("Export", "Write a report page, JSON and CSV.") {
            scene.wish.set(Some(Wish::Dialog(Purpose::Export(ExportScope::ThisInstance))));
        }
        if button("Reset", "Clear integrated loudness, range and the maxima. This can be undone.") {
            instance.controls.reset();
        }
        let is_paused = instance.parameters.pause.value();
        if button(
            if is_paused { "Start" } else { "Pause" },
            "Hold or continue the measurement. The bars go on moving.",
        ) {
            scene.set_paused(!is_paused);
        }
        let (words, colour) =
            if scene.is_running() { ("● Running", GREEN) } else { ("○ Stand-by", QUIET) };
        let end = ui.cursor().right_center() - vec2(4.0, 0.0);
        let time = paint::text(
            ui,
            end,
            Align2::RIGHT_CENTER,
            clock(scene.summary().duration_s),
            regular(BODY),
            TEXT,
        );
        let state = paint::text(
            ui,
            time.left_center() - vec2(8.0, 0.0),
            Align2::RIGHT_CENTER,
            words,
            regular(BODY),
            colour,
        );
        paint::tooltip(
            ui,
            time.union(state),
            "state",
            "Whether the measurement is gathering audio, and how much it holds.",
        );
    });
}

fn badge(ui: &Ui, rect: Rect, scene: &Scene) {
    // The figures keep the options that they were measured with, while the bars follow the settings.
    let of_figures = scene.figures.assessment.format.options;
    let are_ebu = of_figures.departures_from_ebu_mode().is_empty();
    let options = if are_ebu { scene.instance.parameters.options() } else { of_figures };
    let departures = status::departures(scene.scale, &options);
    let Some(first) = departures.first() else {
        ui.painter().rect_filled(rect.shrink2(vec2(0.0, 2.0)), 5.0, theme::tinted(GREEN));
        paint::text(ui, rect.center(), Align2::CENTER_CENTER, "EBU MODE", bold(BODY), GREEN);
        return paint::tooltip(ui, rect, "badge", "Every setting is as EBU Tech 3341 asks.");
    };
    ui.painter().rect_filled(rect, 5.0, theme::PANEL);
    paint::text(
        ui,
        rect.center() - vec2(0.0, 7.0),
        Align2::CENTER_CENTER,
        "NOT EBU MODE",
        bold(SMALL),
        QUIET,
    );
    let reason = if departures.len() > 1 {
        format!("{first} and {}", departures.len() - 1) + " more"
    } else {
        first.clone()
    };
    paint::text(
        ui,
        rect.center() + vec2(0.0, 7.0),
        Align2::CENTER_CENTER,
        reason,
        regular(if departures.len() > 1 { 8.5 } else { 10.0 }),
        AMBER,
    );
    let help = format!(
        "Not EBU Mode: {}.\n{}",
        departures.join(", "),
        options.departures_from_ebu_mode().join("\n")
    );
    paint::tooltip(ui, rect, "badge", help.trim_end());
}
