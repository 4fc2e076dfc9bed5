//! What runs inside a host's window. On Windows and macOS the system calls it on the host's own thread,
//! so no panic may leave it.

use super::closing::ThreadMark;
use super::egui_window::Contents;
use super::hosting::{Editor, WindowHost};
use crate::editor::app::App;
use crate::editor::focus::KeyUse;
use crate::editor::theme;
use crate::plugin::settings::{COMPACT_WINDOW, MIN_WINDOW, View};
use crate::plugin::{Repainter, instances};
use baseview::{HandlerError, WindowContext, WindowSize};
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

pub struct HostedApp {
    app: App,
    editor: Arc<Editor>,
    host: Arc<dyn WindowHost>,
    thread: ThreadMark,
    /// The worker asks for a repaint for as long as this lives.
    _watcher: Arc<Repainter>,
    #[cfg(any(target_os = "linux", windows))]
    host_keys: super::host_keys::HostKeys,
}

impl HostedApp {
    pub fn new(editor: Arc<Editor>, host: Arc<dyn WindowHost>, thread: ThreadMark) -> Self {
        let repaint = editor.repaint.clone();
        Self {
            _watcher: editor.instance.figures.watch(move || repaint.request_repaint()),
            app: App::new(editor.instance.clone()),
            editor,
            host,
            thread,
            #[cfg(any(target_os = "linux", windows))]
            host_keys: Default::default(),
        }
    }

    fn frame(&mut self, ui: &mut egui::Ui, window: &WindowContext) {
        #[cfg(any(target_os = "linux", windows))]
        if !ui.ctx().text_edit_focused() && ui.input(|input| input.events.iter().any(is_press_of_space)) {
            self.host_keys.pass_on_space(window);
        }
        #[cfg(not(any(target_os = "linux", windows)))]
        let _ = window;
        let is_compact = self.app.instance.config.settings().view == View::Compact;
        let [width, height] = if is_compact { COMPACT_WINDOW } else { MIN_WINDOW }.map(|size| size as f32);
        let rect = ui.max_rect();
        self.app.guarded_ui(ui);
        super::resize_corner::show(ui, rect, egui::vec2(width, height));
        self.editor.keys.set_use(KeyUse::of(ui.ctx()));
        if instances::all().iter().any(|instance| instance.config.has_unsaved_change()) {
            self.host.notify_of_changes();
        }
    }
}

#[cfg(any(target_os = "linux", windows))]
fn is_press_of_space(event: &egui::Event) -> bool {
    matches!(event, egui::Event::Key { key: egui::Key::Space, pressed: true, repeat: false, .. })
}

impl Drop for HostedApp {
    fn drop(&mut self) {
        self.editor.screen.set_of_window(None);
        self.editor.keys.set_use(KeyUse::None);
    }
}

impl Contents for HostedApp {
    fn build(&mut self, context: &egui::Context, window: &WindowContext) -> Result<(), HandlerError> {
        self.thread.adopt();
        let built = self.editor.instance.survived("opening the editor", || {
            self.editor.screen.set_of_window(Some(window.size().scale_factor));
            context.add_plugin(self.editor.keys.clone());
            theme::install(context);
        });
        built.ok_or_else(|| io::Error::other("it had an internal error").into())
    }

    fn ui(&mut self, ui: &mut egui::Ui, window: &WindowContext) {
        self.editor.instance.clone().survived("serving the editor's window", || self.frame(ui, window));
    }

    fn take_dropped(&mut self, paths: Vec<PathBuf>) {
        self.editor.instance.survived("taking dropped files", || self.app.take_dropped(paths));
    }

    fn resized(&mut self, size: WindowSize) {
        self.editor.screen.set_of_window(Some(size.scale_factor));
        let points = [size.logical.width as f32, size.logical.height as f32];
        self.editor.instance.config.change_settings(|settings| settings.set_window(points));
    }
}
