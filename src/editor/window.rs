//! The editor in a host's window.

use super::app::App;
use super::closing::{ThreadMark, Waiting, wait_on_close};
use super::screen::ScreenScale;
use super::theme;
use crate::plugin::settings::{COMPACT_WINDOW, MIN_WINDOW, View};
use crate::plugin::{Instance, Watcher};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, SpawnedEditor};
use nice_plug::prelude::{ParentWindowHandle, ResizeHint, TrackInfo};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::resizable_window::ResizableWindow;
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp, RepaintNotifier,
};
use std::error::Error;
use std::sync::Arc;

pub struct Editor {
    instance: Arc<Instance>,
    screen: Arc<ScreenScale>,
}

fn logical([width, height]: [u32; 2]) -> LogicalSize<f32> {
    LogicalSize::new(width as f32, height as f32)
}

/// baseview loads and unloads EGL with each window, and Mesa leaks 11 kB every time.
#[cfg(target_os = "linux")]
fn keep_egl_loaded() {
    static EGL: std::sync::OnceLock<Option<libloading::Library>> = std::sync::OnceLock::new();
    // SAFETY: the window is about to load this same library, and we call nothing in it.
    EGL.get_or_init(|| unsafe { libloading::Library::new("libEGL.so.1") }.ok());
}

impl Editor {
    pub fn new(instance: Arc<Instance>, screen: Arc<ScreenScale>) -> Self {
        Self { instance, screen }
    }
}

impl nice_plug::prelude::Editor for Editor {
    type Handle = Waiting<EguiEditorHandle>;

    /// The adapter's editor cannot be given a size later, so each opening makes one at the saved size.
    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        _wrappers_scale: Option<f64>,
        host_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        #[cfg(target_os = "linux")]
        keep_egl_loaded();
        let repaint = RepaintNotifier::new();
        let points = logical(self.instance.config.settings().window_of_view());
        // On X11 a new window turns points into pixels without regard to the host's scale.
        let state = if cfg!(target_os = "linux") {
            EguiEditorState::from_size(points.to_physical::<u32>(self.screen.get()), 1.0)
        } else {
            EguiEditorState::from_size(points, 1.0)
        };
        let settings = EguiNiceSettings::new().with_tile("Loudline").with_resize_hint(self.resize_hint());
        // In a host that scales by monitor, Windows' window goes by this alone, and forgets a scale
        // that the host gives before the parent.
        let scale = if cfg!(windows) { Some(self.screen.get()) } else { self.screen.of_host() };
        wait_on_close(self.screen.clone(), |thread| {
            let window = Window::new(self.instance.clone(), &repaint, self.screen.clone(), thread);
            let editor = nice_plug_egui::create_egui_editor(state, repaint, settings, window)
                .ok_or("the editor cannot be made")?;
            editor.spawn(parent, wait_for_parent, scale, host_context, host)
        })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(
            logical(self.instance.config.settings().window_of_view()).into(),
            self.screen.get(),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(logical(COMPACT_WINDOW))
    }

    fn track_info_updated(&self, info: TrackInfo) {
        let mut placement = self.instance.config.placement.lock();
        placement.track_name = info.name().to_owned();
        placement.track_colour = info
            .color()
            .map(|colour| colour.rgba())
            .filter(|&(.., alpha)| alpha > 0)
            .map(|(red, green, blue, _)| [red, green, blue]);
    }
}

struct Window {
    app: App,
    screen: Arc<ScreenScale>,
    thread: ThreadMark,
    /// The worker asks for a repaint for as long as this lives.
    _watcher: Arc<Watcher>,
    #[cfg(any(target_os = "linux", windows))]
    host_keys: super::host_keys::HostKeys,
}

impl Window {
    fn new(
        instance: Arc<Instance>,
        repaint: &RepaintNotifier,
        screen: Arc<ScreenScale>,
        thread: ThreadMark,
    ) -> Self {
        let repaint = repaint.clone();
        Self {
            _watcher: instance.figures.watch(move || repaint.request_repaint()),
            app: App::new(instance),
            screen,
            thread,
            #[cfg(any(target_os = "linux", windows))]
            host_keys: Default::default(),
        }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.screen.set_of_window(None);
    }
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.thread.adopt();
        self.screen.set_of_window(Some(frame.baseview_window().size().scale_factor));
        theme::install(&context);
        frame.set_clear_color(theme::WINDOW.into());
        self.app.host = Some(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let is_compact = self.app.instance.config.settings().view == View::Compact;
        let [width, height] = if is_compact { COMPACT_WINDOW } else { MIN_WINDOW }.map(|size| size as f32);
        ResizableWindow::new("window").min_size(egui::vec2(width, height)).show(ui, |ui| self.app.ui(ui));
        let is_typing = ui.ctx().text_edit_focused();
        frame.set_key_capture(if is_typing { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll });
        #[cfg(any(target_os = "linux", windows))]
        if !is_typing
            && ui.input(|input| {
                input.events.iter().any(|event| {
                    matches!(
                        event,
                        egui::Event::Key { key: egui::Key::Space, pressed: true, repeat: false, .. }
                    )
                })
            })
        {
            self.host_keys.pass_on_space(frame.baseview_window());
        }
    }

    fn resized(&mut self, size: WindowSize) {
        self.screen.set_of_window(Some(size.scale_factor));
        self.app.instance.config.change_settings(|settings| {
            settings.set_window([size.logical.width as f32, size.logical.height as f32])
        });
    }
}
