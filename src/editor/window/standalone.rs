//! The editor in a window of its own, under a row for choosing the input.

use super::egui_window::{Contents, EguiWindow, RepaintFlag};
use crate::editor::app::App;
use crate::editor::widgets::paint;
use crate::plugin::settings::{COMPACT_WINDOW, View};
use crate::plugin::{Instance, Repainter};
use baseview::WindowSettings;
use baseview::dpi::LogicalSize;
use baseview::gl::GlConfig;
use egui::{Align, ComboBox, DragValue, Ui, UiBuilder, vec2};
use loudline_engine::meter::MAX_CHANNELS;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

const ROW_HEIGHT: f32 = 36.0;
const MAX_FIRST_CHANNEL: u16 = 256;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputChoice {
    /// The device's id, which is empty for the system's default.
    pub device: String,
    /// Channels are counted from 1.
    pub first_channel: u16,
    pub channels: u16,
}

impl Default for InputChoice {
    fn default() -> Self {
        Self { device: String::new(), first_channel: 1, channels: 2 }
    }
}

impl InputChoice {
    pub fn is_valid(&self) -> bool {
        (1..=MAX_FIRST_CHANNEL).contains(&self.first_channel)
            && (1..=MAX_CHANNELS).contains(&self.channels.into())
    }
}

type Choose = Box<dyn FnMut(InputChoice) + Send>;

struct Standalone {
    app: App,
    /// Each device's id and name.
    devices: Vec<(String, String)>,
    /// What the row shows, and what is open.
    choice: InputChoice,
    chosen: InputChoice,
    choose: Choose,
    stop_after_s: Option<f64>,
    _watcher: Arc<Repainter>,
}

/// Returns when the window is closed.
pub fn run(
    instance: Arc<Instance>,
    devices: Vec<(String, String)>,
    choice: InputChoice,
    choose: Choose,
    stop_after_s: Option<f64>,
) -> Result<(), baseview::Error> {
    // SAFETY: this program owns its process, and has made no window yet.
    unsafe { baseview::assume_standalone_in_process() };
    let size =
        |[width, height]: [u32; 2]| LogicalSize::new(f64::from(width), f64::from(height as f32 + ROW_HEIGHT));
    let repaint = RepaintFlag::default();
    let settings = WindowSettings::new()
        .with_title("Loudline")
        .with_size(size(instance.config.settings().window_of_view()))
        .with_min_size(LogicalSize::new(f64::from(COMPACT_WINDOW[0]), f64::from(COMPACT_WINDOW[1])))
        .with_resizable(true)
        .with_gl_config(Some(GlConfig::default()));
    let flag = repaint.clone();
    let _watcher = instance.figures.watch(move || flag.request_repaint());
    let mut app = App::new(instance.clone());
    app.rows_above = ROW_HEIGHT;
    let standalone =
        Standalone { app, devices, chosen: choice.clone(), choice, choose, stop_after_s, _watcher };
    baseview::Window::create(settings, move |window| {
        EguiWindow::new(window, RefCell::new(standalone), instance, repaint)
    })?
    .run_until_closed()
}

impl Contents for RefCell<Standalone> {
    fn ui(&self, ui: &mut Ui) {
        self.borrow_mut().ui(ui);
    }

    fn take_dropped(&self, paths: Vec<PathBuf>) {
        self.borrow().app.take_dropped(paths);
    }
}

impl Standalone {
    fn ui(&mut self, ui: &mut Ui) {
        let mut rect = ui.max_rect();
        if self.app.instance.config.settings().view != View::Compact {
            let row = paint::cut_top(&mut rect, ROW_HEIGHT).shrink2(vec2(16.0, 0.0));
            paint::row(ui, row, Align::Min, |ui| self.input_row(ui));
        }
        self.app
            .instance
            .config
            .change_settings(|settings| settings.set_window((rect.size() * ui.ctx().zoom_factor()).into()));
        self.app.guarded_ui(&mut ui.new_child(UiBuilder::new().max_rect(rect)));
        match self.stop_after_s.map(|s| s - ui.input(|input| input.time)) {
            Some(left_s) if left_s > 0.0 => ui.ctx().request_repaint_after(Duration::from_secs_f64(left_s)),
            Some(_) => ui.send_viewport_cmd(egui::ViewportCommand::Close),
            None => {}
        }
    }

    fn input_row(&mut self, ui: &mut Ui) {
        let choice = &mut self.choice;
        let known = self.devices.iter().find(|(id, _)| *id == choice.device).map(|(_, name)| name.clone());
        let name = known.unwrap_or_else(|| {
            if choice.device.is_empty() { "The default input".to_owned() } else { choice.device.clone() }
        });
        ui.label("Input");
        ComboBox::from_id_salt("device").selected_text(name).width(340.0).show_ui(ui, |ui| {
            self.devices
                .iter()
                .for_each(|(id, name)| _ = ui.selectable_value(&mut choice.device, id.clone(), name));
        });
        ui.label("First channel");
        ui.add(
            DragValue::new(&mut choice.first_channel)
                .range(1..=MAX_FIRST_CHANNEL)
                .speed(0.05)
                .update_while_editing(false),
        );
        ui.label("Channels");
        ui.add(
            DragValue::new(&mut choice.channels)
                .range(1..=MAX_CHANNELS)
                .speed(0.05)
                .update_while_editing(false),
        );
        if *choice != self.chosen && !ui.input(|input| input.pointer.any_down()) {
            self.chosen = choice.clone();
            (self.choose)(choice.clone());
        }
    }
}
