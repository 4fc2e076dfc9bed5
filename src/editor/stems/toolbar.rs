//! What is done to all the stems at once.

use super::Stem;
use crate::editor::scene::{Purpose, Scene, Wish};
use crate::editor::{paint, spec_menu};
use crate::plugin::parameters::Chosen;
use crate::plugin::{ExportScope, Measure};
use egui::{Align, Rect, Ui};
use nice_plug_core::params::enums::Enum;

pub(super) fn show(ui: &mut Ui, rect: Rect, scene: &Scene, stems: &[Stem]) {
    paint::row(ui, rect, Align::Min, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        if ui.button("Check a file…").on_hover_text("Measure a bounce, and list it here.").clicked() {
            scene.wish.set(Some(Wish::Dialog(Purpose::CheckFile)));
        }
        ui.menu_button("Spec of all", |ui| {
            if let Some(chosen) = spec_menu::entries(ui, None) {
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
            stems.iter().for_each(|stem| stem.instance.controls.reset());
        }
        let all_are_paused = stems.iter().all(|stem| stem.instance.parameters.pause.value());
        if ui.button(if all_are_paused { "Start all" } else { "Pause all" }).clicked() {
            pause_all(!all_are_paused, scene, stems);
        }
    });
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
