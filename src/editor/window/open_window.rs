//! The editor's window inside a host's.

use super::closing::{ThreadEnd, thread_watch};
use super::egui_window::{EguiWindow, RepaintFlag};
use super::hosted_app::HostedApp;
use super::hosting::{Editor, NativeSize, WindowHost};
use super::keys_from_host::KeysFromHost;
use super::screen::ScreenScale;
use crate::plugin::Instance;
use crate::plugin::settings::{COMPACT_WINDOW, MAX_WINDOW};
use baseview::dpi::{self, LogicalSize, Size};
use baseview::gl::GlConfig;
use baseview::{HandlerError, WindowSettings, WindowSize};
use nice_plug_core::editor::ParentWindowHandle;
use std::ffi::c_void;
use std::io;
use std::ptr::NonNull;
use std::sync::Arc;

fn logical([width, height]: [u32; 2]) -> LogicalSize<f64> {
    LogicalSize::new(width.into(), height.into())
}

/// baseview loads and unloads EGL with each window, and Mesa leaks 11 kB every time.
#[cfg(target_os = "linux")]
fn keep_egl_loaded() {
    static EGL: std::sync::OnceLock<Option<libloading::Library>> = std::sync::OnceLock::new();
    // SAFETY: the window is about to load this same library, and we call nothing in it.
    EGL.get_or_init(|| unsafe { libloading::Library::new("libEGL.so.1") }.ok());
}

fn parent_window(handle: NonNull<c_void>) -> ParentWindowHandle {
    if cfg!(windows) {
        ParentWindowHandle::Win32Hwnd(handle.expose_provenance().cast_signed())
    } else if cfg!(target_os = "macos") {
        ParentWindowHandle::AppKitNsView(handle)
    } else {
        ParentWindowHandle::XlibWindow(handle.addr().get() as _)
    }
}

impl Editor {
    pub fn new(instance: Arc<Instance>) -> Arc<Self> {
        let repaint = RepaintFlag::default();
        Arc::new(Self {
            instance,
            screen: ScreenScale::default(),
            keys: KeysFromHost::new(repaint.clone()),
            repaint,
        })
    }

    pub fn size(&self) -> NativeSize {
        self.in_native_units(self.instance.config.settings().window_of_view())
    }

    /// Returns the size nearest to this one that the window can have.
    pub fn nearest_size(&self, size: NativeSize) -> NativeSize {
        let least = self.in_native_units(COMPACT_WINDOW);
        [0, 1].map(|side| size[side].min(MAX_WINDOW).max(least[side]))
    }

    fn in_native_units(&self, points: [u32; 2]) -> NativeSize {
        let scale = if cfg!(target_os = "macos") { 1.0 } else { self.screen.get() };
        points.map(|points| (f64::from(points) * scale).round() as u32)
    }

    /// With no `parent`, the window waits for one.
    pub fn open(
        self: &Arc<Self>,
        parent: Option<NonNull<c_void>>,
        host: Arc<dyn WindowHost>,
    ) -> Result<OpenWindow, baseview::Error> {
        #[cfg(target_os = "linux")]
        keep_egl_loaded();
        let points = logical(self.instance.config.settings().window_of_view());
        // On X11 a new window turns points into pixels without regard to the host's scale.
        let size: Size = if cfg!(target_os = "linux") {
            points.to_physical::<u32>(self.screen.get()).into()
        } else {
            points.into()
        };
        // In a host that scales by monitor, Windows' window goes by this alone, and forgets a scale
        // that the host gives before the parent.
        let scale = if cfg!(windows) { Some(self.screen.get()) } else { self.screen.of_host() };
        let settings = WindowSettings::new()
            .with_title("Loudline")
            .with_size(size)
            .with_min_size(logical(COMPACT_WINDOW))
            .with_resizable(true)
            .with_parent::<ParentWindowHandle>(parent.map(parent_window).as_ref())
            .with_wait_for_parent(parent.is_none())
            .with_fallback_scale_factor(scale)
            .with_gl_config(Some(GlConfig::default()));
        let callbacks = baseview::host::Host::new()
            .with_callbacks(Callbacks(host.clone()))
            .with_main_thread(Callbacks(host.clone()));
        let (mark, thread_end) = thread_watch();
        let (app, repaint) = (HostedApp::new(self.clone(), host, mark), self.repaint.clone());
        let build = move |window| EguiWindow::new(window, app, repaint);
        let window = baseview::Window::create_with_host(settings, build, Some(callbacks))?;
        let opened = OpenWindow { window, _thread_end: thread_end, repaint: self.repaint.clone() };
        if cfg!(target_os = "linux") {
            // The window's loop forgets a request to stop that comes before it has begun, and closing would
            // then wait for ever. The answer to any other request shows that it has begun.
            opened.hide();
        }
        Ok(opened)
    }
}

/// Each call returns false if the window refuses it, or has ended.
pub struct OpenWindow {
    /// Fields are dropped in order: the window is told to close, and then its thread is waited for.
    window: baseview::Window,
    _thread_end: ThreadEnd,
    repaint: RepaintFlag,
}

impl OpenWindow {
    pub fn set_parent(&self, parent: NonNull<c_void>) -> bool {
        self.window.set_parent(&parent_window(parent)).is_ok()
    }

    pub fn show(&self) -> bool {
        let is_shown = self.window.show().is_ok();
        // Not every system draws a window just because it is shown.
        self.repaint.request_repaint();
        is_shown
    }

    pub fn hide(&self) -> bool {
        self.window.hide().is_ok()
    }

    pub fn resize(&self, [width, height]: NativeSize) -> bool {
        self.window.resize(dpi::NativeSize { width, height }).is_ok()
    }

    pub fn suggest_scale(&self, scale: f64) -> bool {
        self.window.suggest_fallback_scale_factor(scale).is_ok()
    }

    /// Passes on what the window's thread has asked of the host. The host's main thread calls this.
    pub fn serve_requests(&self) -> bool {
        self.window.host_main_thread_callback();
        self.window.is_open()
    }
}

struct Callbacks(Arc<dyn WindowHost>);

impl baseview::host::HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        let dpi::NativeSize { width, height } = size.to_native_size();
        if self.0.request_resize([width, height]) {
            Ok(())
        } else {
            Err(io::Error::other("the host refused the size").into())
        }
    }

    fn destroyed(&mut self) {
        self.0.window_has_closed();
    }
}

impl baseview::host::HostMainThreadCaller for Callbacks {
    fn call_main_thread(&mut self) {
        self.0.ask_for_main_thread();
    }
}
