//! What runs inside a host's window. On Windows and macOS the system calls it on the host's own thread,
//! so no panic may leave it.

use super::app::App;
use super::closing::ThreadMark;
use super::hosting::{Editor, WindowHost};
use super::theme;
use crate::plugin::settings::{COMPACT_WINDOW, MIN_WINDOW, View};
use crate::plugin::{Repainter, instances};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::resizable_window::ResizableWindow;
use nice_plug_egui::{Frame, KeyCapture};
use std::io;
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

    fn frame(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let is_compact = self.app.instance.config.settings().view == View::Compact;
        let [width, height] = if is_compact { COMPACT_WINDOW } else { MIN_WINDOW }.map(|size| size as f32);
        ResizableWindow::new("window")
            .min_size(egui::vec2(width, height))
            .show(ui, |ui| self.app.guarded_ui(ui));
        let is_typing = ui.ctx().text_edit_focused();
        self.editor.keys.set_typing(is_typing);
        frame.set_key_capture(if is_typing { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll });
        #[cfg(any(target_os = "linux", windows))]
        if !is_typing && ui.input(|input| input.events.iter().any(is_press_of_space)) {
            self.host_keys.pass_on_space(frame.baseview_window());
        }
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
        self.editor.keys.set_typing(false);
    }
}

impl nice_plug_egui::App for HostedApp {
    fn build(&mut self, context: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        self.thread.adopt();
        let built = self.editor.instance.survived("opening the editor", || {
            self.editor.screen.set_of_window(Some(frame.baseview_window().size().scale_factor));
            context.add_plugin(self.editor.keys.clone());
            theme::install(&context);
            frame.set_clear_color(theme::WINDOW.into());
        });
        built.ok_or_else(|| io::Error::other("it had an internal error").into())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.editor.instance.clone().survived("serving the editor's window", || self.frame(ui, frame));
    }

    fn resized(&mut self, size: WindowSize) {
        self.editor.screen.set_of_window(Some(size.scale_factor));
        let points = [size.logical.width as f32, size.logical.height as f32];
        self.editor.instance.config.change_settings(|settings| settings.set_window(points));
    }
}
