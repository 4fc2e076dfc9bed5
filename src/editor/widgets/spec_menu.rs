//! The menu of specs, in columns by their kind.

use super::focus;
use crate::delivery::Spec;
use crate::editor::scene::{Scene, Wish};
use crate::editor::theme::{QUIET, SMALL, bold};
use crate::plugin::parameters::Chosen;
use egui::{ComboBox, Response, RichText, Ui};

/// The groups of the built-in specs in each column. The user's own come last.
const COLUMNS: [&[&str]; 4] =
    [&["Broadcast"], &["Film and TV", "Cinema"], &["Streaming services", "Music", "Games"], &["Speech"]];

pub fn show(ui: &mut Ui, scene: &Scene, width: f32) -> Response {
    let current = scene.instance.parameters.chosen();
    let own = scene.instance.config.spec().filter(|_| current == Chosen::OwnSpec);
    let title = own.map_or(current.title().to_owned(), |spec| spec.title);
    let list = ComboBox::from_id_salt("Spec").selected_text(title).width(width).truncate();
    let shown = list.show_ui(ui, |ui| {
        let clicked = entries(ui, Some(current), |ui| own_entries(ui, scene));
        focus::keep_in_view(ui);
        clicked
    });
    if let Some(chosen) = shown.inner.flatten().filter(|&chosen| chosen != current) {
        scene.choose_spec(chosen);
    }
    focus::name(&shown.response, egui::Role::ComboBox, "Spec");
    shown.response
}

fn own_entries(ui: &mut Ui, scene: &Scene) {
    for preset in scene.instance.presets.all() {
        if ui.selectable_label(false, &preset.title).clicked() {
            scene.use_own_spec(preset.text);
            ui.close();
        }
    }
    ui.add_space(6.0);
    if ui.button("Edit the limits…").clicked() {
        scene.wish.set(Some(Wish::OwnLimits));
        ui.close();
    }
}

/// Shows the specs, and returns the one that was clicked. `more` adds to the last column.
pub fn entries(ui: &mut Ui, current: Option<Chosen>, more: impl Fn(&mut Ui)) -> Option<Chosen> {
    let mut clicked = None;
    let mut group = |ui: &mut Ui, name: &str, members: &[Chosen]| {
        ui.add_space(6.0);
        ui.label(RichText::new(name.to_uppercase()).font(bold(SMALL)).color(QUIET));
        for &member in members {
            if ui.selectable_label(Some(member) == current, member.title()).clicked() {
                clicked = Some(member);
                // A menu closes by itself only for the mouse.
                ui.close();
            }
        }
    };
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 16.0;
        for (number, names) in (1..).zip(COLUMNS) {
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                for name in names {
                    group(ui, name, &members(name));
                }
                if number == COLUMNS.len() {
                    group(ui, "Your own", &[Chosen::OwnTarget, Chosen::OwnSpec, Chosen::Nothing]);
                    more(ui);
                }
            });
        }
    });
    clicked
}

fn members(group: &str) -> Vec<Chosen> {
    let specs = Spec::built_in().iter().enumerate();
    specs
        .filter(|(_, spec)| spec.group.as_deref() == Some(group))
        .map(|(index, _)| Chosen::BuiltIn(index))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_spec_is_in_a_group() {
        assert_eq!(COLUMNS.concat().into_iter().flat_map(members).count(), Spec::built_in().len());
    }
}
