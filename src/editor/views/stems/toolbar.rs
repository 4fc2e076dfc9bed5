//! The buttons above the stems, and what is done to all of them at once.

use super::{Stem, dialogue_menu};
use crate::editor::scene::{Purpose, Scene, Wish};
use crate::editor::widgets::{paint, spec_menu};
use crate::plugin::parameters::Chosen;
use crate::plugin::settings::StemsPage;
use crate::plugin::{ExportScope, Measure, PassSwap};
use egui::{Align, Button, Rect, Ui};
use nice_plug_core::params::enums::Enum;

/// Returns where the buttons end.
pub(super) fn pages(ui: &mut Ui, rect: Rect, scene: &Scene) -> f32 {
    paint::row(ui, rect, Align::Min, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (page, name) in [(StemsPage::Table, "Table"), (StemsPage::Graph, "Graph")] {
            if ui.add(Button::new(name).selected(scene.settings.stems_page == page)).clicked() {
                scene.instance.config.change_settings(|settings| settings.stems_page = page);
            }
        }
        ui.cursor().left() + 14.0
    })
}

pub(super) fn choices(ui: &mut Ui, mut rect: Rect, scene: &Scene, stems: &[Stem]) {
    rect.max.x = paint::row(ui, rect, Align::Max, |ui| {
        let is_on = scene.settings.stem_verdicts;
        scene
            .switch(ui, "Verdicts", is_on, |settings, on| settings.stem_verdicts = on)
            .on_hover_text("Judge each stem's own programme by its own spec. Reports always do.");
        ui.cursor().right()
    });
    paint::row(ui, rect, Align::Min, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        dialogue_menu::show(ui, scene, stems);
    });
}

pub(super) fn commands(ui: &mut Ui, rect: Rect, scene: &Scene, stems: &[Stem]) {
    paint::row(ui, rect, Align::Min, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        ui.menu_button("Spec of all", |ui| {
            if let Some(chosen) = spec_menu::entries(ui, None, |_| {}) {
                choose_for_all(chosen, scene, stems);
            }
        });
        ui.menu_button("Mode of all", |ui| {
            for (index, &name) in Measure::variants().iter().enumerate() {
                if ui.button(name).clicked() {
                    let measure = Measure::from_index(index);
                    scene.set(&scene.instance.parameters.measure, measure);
                    for stem in stems {
                        stem.instance.edit(&stem.instance.parameters.measure, measure);
                    }
                    pause_all(measure == Measure::Manual, scene, stems);
                }
            }
        });
    });
    paint::row(ui, rect, Align::Max, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        if ui.button("Export all").on_hover_text("One report of every stem.").clicked() {
            scene.wish.set(Some(Wish::Dialog(Purpose::Export(ExportScope::AllStems))));
        }
        if ui.button("Reset all").on_hover_text("Each stem can undo this in its own window.").clicked() {
            stems.iter().for_each(|stem| stem.instance.reset());
        }
        let all_are_paused = stems.iter().all(|stem| stem.instance.parameters.pause.value());
        if ui.button(if all_are_paused { "Start all" } else { "Pause all" }).clicked() {
            pause_all(!all_are_paused, scene, stems);
        }
        undo_pass_of_all(ui, scene, stems);
    });
}

/// A soloed track spoils the pass of every stem that it silences.
fn undo_pass_of_all(ui: &mut Ui, scene: &Scene, stems: &[Stem]) {
    let any_can = |swap| stems.iter().any(|stem| stem.figures.pass_swap == Some(swap));
    let choices = [(PassSwap::Undo, "Undo pass of all"), (PassSwap::Redo, "Redo pass of all")];
    let Some((swap, name)) = choices.into_iter().find(|&(swap, _)| any_can(swap)) else { return };
    if ui
        .add_enabled(!scene.is_running(), Button::new(name))
        .on_disabled_hover_text("Stop the host first.")
        .clicked()
    {
        for stem in stems.iter().filter(|stem| stem.figures.pass_swap == Some(swap)) {
            stem.instance.swap_pass();
        }
    }
}

fn pause_all(is_paused: bool, scene: &Scene, stems: &[Stem]) {
    scene.set_paused(is_paused);
    for stem in stems {
        stem.instance.edit(&stem.instance.parameters.pause, is_paused);
    }
}

/// Chooses a spec for every stem. An own spec or target is copied from this instance.
fn choose_for_all(chosen: Chosen, scene: &Scene, stems: &[Stem]) {
    scene.choose_spec(chosen);
    for Stem { instance, .. } in stems {
        instance.choose_spec(chosen);
        if chosen == Chosen::OwnTarget {
            instance.edit(&instance.parameters.target_lufs, scene.instance.parameters.target_lufs.value());
        }
        if chosen == Chosen::OwnSpec {
            instance
                .config
                .change_settings(|settings| settings.own_spec.clone_from(&scene.settings.own_spec));
        }
    }
}
