//! The top row: what is measured, against what, and the buttons.

use super::paint::{self, cut_left};
use super::{mode_badge, spec_menu};
use crate::editor::scene::{Purpose, Scene, Wish};
use crate::editor::theme::{self, BODY, GREEN, HEADING, QUIET, SMALL, TEXT, bold, regular};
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
        let limits =
            scene.figures.assessment.verdict().map_or("Choose a delivery spec.".to_owned(), |verdict| {
                scene.scale.words().limits(&verdict.spec)
            });
        spec_menu::show(ui, scene, 180.0).on_hover_text(limits);
        let (response, chosen) = scene.choose(ui, &instance.parameters.measure, 106.0);
        response.on_hover_text("Transport measures while the host plays.\nTimeline keeps each place, and replaces what you play again.\nManual measures between Start and Pause.");
        if let Some(measure) = chosen {
            scene.set_paused(measure == Measure::Manual);
        }
    });
    mode_badge::show(
        ui,
        Align2::LEFT_CENTER.align_size_within_rect(vec2(124.0, 30.0), rect.translate(vec2(4.0, 0.0))),
        scene,
    );

    paint::row(ui, rect, Align::Max, |ui| {
        let mut button =
            |name: &str, help: &str| ui.add(Button::new(name).min_size(BUTTON)).on_hover_text(help).clicked();
        if button("Export", "Write a report page, JSON and CSV.") {
            scene.wish.set(Some(Wish::Dialog(Purpose::Export(ExportScope::ThisInstance))));
        }
        if button("Reset", "Clear integrated loudness, range and the maxima. This can be undone.") {
            instance.reset();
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
