//! The window's parts, and where they go.

use super::scene::{Scene, Wish};
use super::theme::{AMBER, GAP, PADDING, WINDOW};
use super::views::dialog::Dialog;
use super::views::history::{self, Curves};
use super::views::own_limits::OwnLimits;
use super::views::{
    classic, compact, distribution, downmix, files, large, settings, spectrum, stems, streaming,
};
use super::widgets::paint::{self, cut_left, cut_top};
use super::widgets::status::OverloadLight;
use super::widgets::{bars, detail_line, focus, header, readouts, tabs, verdict_line};
use crate::plugin::settings::{MIN_WINDOW, Tab, View};
use crate::plugin::{Instance, OpenEditor};
use egui::{Rect, Ui, UiBuilder, vec2};
use std::path::PathBuf;
use std::sync::Arc;

pub struct App {
    pub instance: Arc<Instance>,
    /// After a panic the views are not drawn again until the user asks.
    has_failed: bool,
    overload: OverloadLight,
    history: history::History,
    stems: stems::Stems,
    drafts: settings::TypedTexts,
    dialog: Option<Dialog>,
    own_limits: Option<OwnLimits>,
    /// The height of what the window holds above the editor.
    pub rows_above: f32,
    _open: OpenEditor,
}

impl App {
    pub fn new(instance: Arc<Instance>) -> Self {
        instance.focus.clear();
        instance.presets.ask_for_list();
        Self {
            _open: OpenEditor::of(&instance.config),
            instance,
            has_failed: false,
            overload: Default::default(),
            history: Default::default(),
            stems: Default::default(),
            drafts: Default::default(),
            dialog: None,
            own_limits: None,
            rows_above: 0.0,
        }
    }

    /// Draws the editor, or after a panic a message that says what happened.
    pub fn guarded_ui(&mut self, ui: &mut Ui) {
        if self.has_failed {
            return self.show_failure(ui);
        }
        let is_drawn = self.instance.clone().guarded("drawing the editor", || {
            self.ui(ui);
            true
        });
        if !is_drawn {
            self.has_failed = true;
            ui.ctx().request_repaint();
        }
    }

    fn show_failure(&mut self, ui: &mut Ui) {
        let rect = ui.available_rect_before_wrap();
        ui.painter().rect_filled(rect, 0.0, WINDOW);
        let mut ui = ui.new_child(UiBuilder::new().max_rect(rect.shrink(16.0)));
        ui.colored_label(AMBER, "! Loudline had an internal error while drawing the editor.");
        ui.label(
            "Your audio is unharmed and the figures are kept. To get a verdict, reset and measure again.",
        );
        if ui.button("Show the meter again").clicked() {
            // The view that was open may be the one at fault.
            self.instance.config.change_settings(|settings| settings.tab = Tab::default());
            *self = Self { rows_above: self.rows_above, ..Self::new(self.instance.clone()) };
        }
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        let instance = self.instance.clone();
        let scene = Scene::of(&instance);
        let rect = ui.available_rect_before_wrap();
        ui.painter().rect_filled(rect, 0.0, WINDOW);
        // A host can leave the window too small for the view that was asked for.
        let has_room =
            rect.width() + 40.0 >= MIN_WINDOW[0] as f32 && rect.height() + 40.0 >= MIN_WINDOW[1] as f32;
        match scene.settings.view {
            View::Full if has_room => self.full(ui, rect, &scene),
            View::Large => large::show(ui, rect, &scene),
            _ => compact::show(ui, rect, &scene),
        }
        if self.own_limits.as_mut().is_some_and(|form| form.show(ui, &scene).is_break()) {
            self.own_limits = None;
        }
        if self.dialog.as_mut().is_some_and(|dialog| dialog.show(ui, &scene).is_break()) {
            self.dialog = None;
        }
        match scene.wish.get() {
            Some(Wish::Dialog(purpose)) => self.dialog = Some(Dialog::open(purpose, &scene)),
            Some(Wish::OwnLimits) => self.own_limits = Some(OwnLimits::open(&scene)),
            Some(Wish::Show(place)) => {
                if scene.settings.view != View::Full {
                    self.change_view(ui, View::Full);
                }
                self.instance.config.change_settings(|settings| settings.tab = Tab::History);
                self.history.show_fix(place, &scene);
            }
            Some(Wish::View(view)) => self.change_view(ui, view),
            None => {}
        }
        self.history.end_hidden_preview(&scene);
        focus::draw_ring(ui);
    }

    /// Checks files that were dropped on the window.
    pub fn take_dropped(&self, paths: Vec<PathBuf>) {
        files::check(&self.instance, paths);
    }

    fn change_view(&self, ui: &Ui, view: View) {
        self.instance.config.change_settings(|settings| settings.view = view);
        let [width, height] = self.instance.config.settings().window_of_view().map(|points| points as f32);
        let rows_above = if view == View::Compact {
            0.0
        } else {
            self.rows_above * self.instance.config.settings().text_size_percent as f32 / 100.0
        };
        ui.send_viewport_cmd(egui::ViewportCommand::InnerSize(vec2(width, height + rows_above)));
        ui.ctx().request_repaint();
    }

    fn full(&mut self, ui: &mut Ui, mut rest: Rect, scene: &Scene) {
        rest = rest.shrink2(vec2(PADDING, 0.0)).with_max_y(rest.bottom() - GAP);
        header::show(ui, cut_top(&mut rest, 44.0), scene);
        bars::show(ui, cut_left(&mut rest, bars::width(scene)), scene, &mut self.overload);
        cut_left(&mut rest, GAP);
        let readouts_height = (rest.height() * 0.165).clamp(100.0, 200.0).round();
        readouts::show(ui, cut_top(&mut rest, readouts_height), scene);
        cut_top(&mut rest, GAP / 2.0);
        verdict_line::show(ui, cut_top(&mut rest, verdict_line::HEIGHT), scene);
        cut_top(&mut rest, GAP / 2.0);
        // Widgets are numbered in order. One that came and went here would renumber all those below,
        // and hand a click or the focus to another.
        detail_line::show(&mut ui.new_child(UiBuilder::new()), &mut rest, scene);
        paint::panel(ui, rest);
        let mut view = rest.shrink2(vec2(PADDING, 2.0));
        tabs::show(
            &mut ui.new_child(UiBuilder::new()),
            cut_top(&mut view, 26.0),
            scene,
            files::any_fails(scene),
        );
        cut_top(&mut view, 2.0);
        self.history.follow_resets(scene);
        match scene.settings.tab {
            Tab::History => {
                let toolbar = cut_top(&mut view, 24.0);
                self.history.show(ui, toolbar, view, Curves::Own, scene);
            }
            Tab::Distribution => distribution::show(ui, view, scene),
            Tab::Spectrum => spectrum::show(ui, view, scene),
            Tab::Streaming => streaming::show(ui, view, scene),
            Tab::Downmix => downmix::show(ui, view, scene),
            Tab::Stems => self.stems.show(ui, view, &mut self.history, scene),
            Tab::Files => files::show(ui, view, scene),
            Tab::Classic => classic::show(ui, view, scene),
            Tab::Settings => settings::show(ui, view, scene, &mut self.drafts),
        }
    }
}
