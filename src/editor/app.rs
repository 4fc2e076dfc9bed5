//! The window's parts, and where they go.

use super::paint::{self, cut_left, cut_top};
use super::scene::Scene;
use super::status::OverloadLight;
use super::theme::{BLUE, GAP, QUIET, TEXT, WINDOW, regular};
use super::{bars, classic, distribution, header, history, messages, readouts, settings, spectrum, stems};
use crate::delivery::text::clock;
use crate::plugin::Instance;
use crate::plugin::settings::Tab;
use egui::{Align, Button, Rect, RichText, Stroke, Ui, UiBuilder, vec2};
use nice_plug::context::gui::GuiContext;
use std::sync::Arc;

const TABS: [(Tab, &str); 6] = [
    (Tab::History, "History"),
    (Tab::Distribution, "Distribution"),
    (Tab::Spectrum, "Spectrum"),
    (Tab::Stems, "Stems"),
    (Tab::Classic, "Classic meters"),
    (Tab::Settings, "Settings"),
];

pub struct App {
    pub instance: Arc<Instance>,
    /// Without one, parameters are set directly.
    pub host: Option<GuiContext>,
    overload: OverloadLight,
    history: history::History,
    stems: stems::Stems,
    drafts: settings::Drafts,
}

impl App {
    pub fn new(instance: Arc<Instance>) -> Self {
        instance.figures.select(None);
        Self {
            instance,
            host: None,
            overload: Default::default(),
            history: Default::default(),
            stems: Default::default(),
            drafts: Default::default(),
        }
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        let scene = Scene::of(&self.instance, self.host.as_ref());
        let mut rest = ui.available_rect_before_wrap();
        ui.painter().rect_filled(rest, 0.0, WINDOW);
        rest = rest.shrink2(vec2(12.0, 0.0)).with_max_y(rest.bottom() - 12.0);
        header::show(ui, cut_top(&mut rest, 54.0), &scene);
        bars::show(ui, cut_left(&mut rest, bars::width(&scene)), &scene, &mut self.overload);
        cut_left(&mut rest, GAP);
        let readouts_height = (rest.height() * 0.27).clamp(148.0, 250.0).round();
        readouts::show(ui, cut_top(&mut rest, readouts_height), &scene);
        // Widgets are numbered in order. One that came and went here would renumber all those below,
        // and hand a click or the focus to another.
        messages::show(&mut ui.new_child(UiBuilder::new()), &mut rest, &scene);
        cut_top(&mut rest, GAP);
        paint::panel(ui, rest);
        let mut view = rest.shrink2(vec2(12.0, 6.0));
        tabs(&mut ui.new_child(UiBuilder::new()), cut_top(&mut view, 30.0), &scene);
        cut_top(&mut view, 4.0);
        match scene.settings.tab {
            Tab::History => self.history.show(ui, view, &scene),
            Tab::Distribution => distribution::show(ui, view, &scene),
            Tab::Spectrum => spectrum::show(ui, view, &scene),
            Tab::Stems => self.stems.show(ui, view, &scene),
            Tab::Classic => classic::show(ui, view, &scene),
            Tab::Settings => settings::show(ui, view, &scene, &mut self.drafts),
        }
        // A button with the focus would take Space, which is the host's.
        if !ui.ctx().text_edit_focused() {
            ui.memory_mut(|memory| memory.focused().into_iter().for_each(|id| memory.surrender_focus(id)));
        }
    }
}

fn tabs(ui: &mut Ui, rect: Rect, scene: &Scene) {
    paint::row(ui, rect, Align::Min, |ui| {
        ui.spacing_mut().item_spacing.x = if rect.width() > 700.0 { 24.0 } else { 14.0 };
        for (tab, name) in TABS {
            let is_open = scene.settings.tab == tab;
            let response = ui.add(
                Button::new(RichText::new(name).font(regular(13.0)).color(if is_open {
                    TEXT
                } else {
                    QUIET
                }))
                .frame(false),
            );
            if is_open {
                ui.painter().hline(response.rect.x_range(), rect.bottom() - 2.0, Stroke::new(2.0, BLUE));
            }
            if response.clicked() {
                scene.instance.config.change_settings(|settings| settings.tab = tab);
            }
        }
    });
    if let Some(undo_s) = scene.figures.undo_s {
        let help =
            format!("Swap to the earlier measurement, of {}. Click again to swap back.", clock(undo_s));
        if paint::row(ui, rect, Align::Max, |ui| ui.button("Undo reset").on_hover_text(help).clicked()) {
            let paused = scene.instance.takes.lock().undo(scene.instance.parameters.pause.value());
            scene.set_paused(paused);
        }
    }
}
