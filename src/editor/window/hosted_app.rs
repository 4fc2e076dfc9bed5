//! What runs inside a host's window.

use super::egui_window::Contents;
use super::hosting::{Editor, WindowHost};
use super::key_use::KeyUse;
use super::native::NativeWindow;
use crate::editor::app::App;
use crate::plugin::settings::{COMPACT_WINDOW, MIN_WINDOW, View};
use crate::plugin::{Repainter, instances};
use baseview::{WindowContext, WindowSize, dpi};
use keyboard_types::KeyboardEvent;
use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::sync::Arc;

pub struct HostedApp {
    app: RefCell<App>,
    editor: Arc<Editor>,
    host: Arc<dyn WindowHost>,
    /// The control that had the focus after the last frame.
    focused: Cell<Option<egui::Id>>,
    /// The scale of the monitor that the window was last on.
    monitor_scale: Cell<Option<f64>>,
    /// The worker asks for a repaint for as long as this lives.
    _watcher: Arc<Repainter>,
}

impl HostedApp {
    pub fn new(editor: Arc<Editor>, host: Arc<dyn WindowHost>) -> Self {
        let repaint = editor.repaint.clone();
        Self {
            _watcher: editor.instance.figures.watch(move || repaint.request_repaint()),
            app: App::new(editor.instance.clone()).into(),
            editor,
            host,
            focused: Cell::default(),
            monitor_scale: Cell::default(),
        }
    }
}

impl Drop for HostedApp {
    fn drop(&mut self) {
        self.editor.keys.set_use(KeyUse::None);
    }
}

impl Contents for HostedApp {
    const HAS_HOST: bool = true;

    fn ui(&self, ui: &mut egui::Ui) {
        let is_compact = self.editor.instance.config.settings().view == View::Compact;
        let [width, height] = if is_compact { COMPACT_WINDOW } else { MIN_WINDOW }.map(|size| size as f32);
        let rect = ui.max_rect();
        self.app.borrow_mut().guarded_ui(ui);
        super::resize_corner::show(ui, rect, egui::vec2(width, height));
    }

    fn take_dropped(&self, paths: Vec<PathBuf>) {
        self.app.borrow().take_dropped(paths);
    }

    fn pixels_per_point(&self, window: &WindowContext) -> f64 {
        if cfg!(target_os = "macos") { window.scale_factor() } else { self.editor.sizing.lock().scale() }
    }

    fn ask_for_size(&self, points: egui::Vec2, _: &WindowContext) {
        self.editor.sizing.lock().want(points.into());
    }

    /// Some hosts resize the window itself. GTK also gives it a single pixel until it has a place.
    fn resized(&self, size: WindowSize) {
        let dpi::NativeSize { width, height } = size.to_native_size();
        if self.editor.nearest_size([width, height]) == [width, height] {
            self.editor.set_size([width, height]);
        }
    }

    fn offered_keys(&self) -> Vec<KeyboardEvent> {
        self.editor.keys.take()
    }

    /// The window has the keyboard only while one of its controls has the focus.
    fn after_frame(&self, context: &egui::Context, native: &NativeWindow) {
        self.editor.keys.set_use(KeyUse::of(context));
        let focused = context.memory(|memory| memory.focused());
        if self.focused.replace(focused) != focused || context.input(|input| input.pointer.any_released()) {
            match focused {
                Some(_) => native.take_keyboard(),
                None => native.give_keyboard_back(),
            }
        }
    }

    fn after_tick(&self, window: &WindowContext, native: &NativeWindow) {
        if let Some(scale) = native.scale()
            && self.monitor_scale.replace(Some(scale)) != Some(scale)
        {
            self.editor.set_system_scale(scale);
            self.editor.repaint.request_repaint();
        }
        let has_request = self.editor.sizing.lock().has_request();
        let has_change = instances::all().iter().any(|instance| instance.config.has_unsaved_change());
        if (has_request || has_change) && !self.host.ask_for_main_thread() {
            if let Some([width, height]) = self.editor.request_wanted_size(&*self.host) {
                // A window that cannot be resized is drawn at the size that it has.
                _ = window.resize(dpi::NativeSize { width, height });
            }
            self.host.notify_of_changes();
        }
    }
}
