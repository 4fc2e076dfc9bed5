//! Which of the other stems says where this one's dialogue is.

use super::Stem;
use crate::editor::scene::Scene;
use egui::containers::menu::MenuButton;
use egui::{Button, ScrollArea, Ui};

pub(super) fn show(ui: &mut Ui, scene: &Scene, stems: &[Stem]) {
    if stems.len() <= 1 && scene.settings.dialogue_stem.is_none() {
        return;
    }
    let in_use = scene.summary().dialogue.as_ref().and_then(|dialogue| dialogue.stem.as_deref());
    let button = Button::new(format!("Dialogue stem: {}", in_use.unwrap_or("none"))).truncate();
    let (response, _) = MenuButton::from_button(button).ui(ui, |ui| menu(ui, scene, stems));
    response.on_hover_text("Take where the speech is from another Loudline, and its loudness from this one.");
}

fn menu(ui: &mut Ui, scene: &Scene, stems: &[Stem]) {
    let (own, chosen) = (&scene.instance.config, scene.settings.dialogue_stem.as_ref());
    let choose = |ui: &Ui, choice| {
        own.change_settings(|settings| settings.dialogue_stem = choice);
        ui.close();
    };
    if ui.selectable_label(chosen.is_none(), "No stem").clicked() {
        choose(ui, None);
    }
    ScrollArea::vertical().show(ui, |ui| {
        for Stem { instance, row, .. } in
            stems.iter().filter(|stem| stem.instance.config.number != own.number)
        {
            let is_chosen = chosen.is_some_and(|chosen| instance.config.has_stem_id(&chosen.id));
            if ui.selectable_label(is_chosen, format!("Use {}", row.name)).clicked() {
                choose(ui, Some(instance.config.as_stem()));
            }
        }
    });
}
