//! The editor's window inside a host's.

use super::closing::{ThreadEnd, thread_watch};
use super::egui_window::EguiWindow;
use super::hosted_app::HostedApp;
use super::hosting::{Editor, WindowHost};
use super::sizing::NativeSize;
use baseview::gl::GlConfig;
use baseview::{HandlerError, WindowSettings, WindowSize, dpi};
use nice_plug_core::editor::ParentWindowHandle;
use std::ffi::c_void;
use std::ptr::NonNull;
use std::sync::Arc;

fn parent_window(handle: NonNull<c_void>) -> ParentWindowHandle {
    if cfg!(windows) {
        ParentWindowHandle::Win32Hwnd(handle.expose_provenance().cast_signed())
    } else if cfg!(target_os = "macos") {
        ParentWindowHandle::AppKitNsView(handle)
    } else {
        ParentWindowHandle::XlibWindow(handle.addr().get() as _)
    }
}

/// Each call returns false if the window refuses it, or has ended.
pub struct OpenWindow {
    /// Fields are dropped in order: the window is told to close, and then its thread is waited for.
    window: baseview::Window,
    _thread_end: ThreadEnd,
    editor: Arc<Editor>,
    host: Arc<dyn WindowHost>,
}

impl OpenWindow {
    /// The window begins hidden.
    pub fn open(
        editor: &Arc<Editor>,
        parent: NonNull<c_void>,
        host: Arc<dyn WindowHost>,
    ) -> Result<Self, baseview::Error> {
        let [width, height] = editor.size();
        editor.sizing.lock().note_opening();
        // The size is in the host's units and has no least, so the library's own idea of the scale plays no part.
        let settings = WindowSettings::new()
            .with_title("Loudline")
            .with_size(dpi::NativeSize { width, height })
            .with_resizable(true)
            .with_parent::<ParentWindowHandle>(Some(&parent_window(parent)))
            .with_gl_config(Some(GlConfig::default()));
        let callbacks = baseview::host::Host::new()
            .with_callbacks(Callbacks(host.clone()))
            .with_main_thread(Callbacks(host.clone()));
        let (mut mark, thread_end) = thread_watch();
        let app = HostedApp::new(editor.clone(), host.clone());
        let (instance, repaint) = (editor.instance.clone(), editor.repaint.clone());
        let build = move |window| {
            mark.adopt();
            EguiWindow::new(window, app, instance, repaint)
        };
        let window = baseview::Window::create_with_host(settings, build, Some(callbacks))?;
        if cfg!(target_os = "linux") {
            // The window's loop forgets a request to stop that comes before it has begun, and closing would
            // then wait for ever. The answer to any other request shows that it has begun.
            _ = window.hide();
        }
        Ok(Self { window, _thread_end: thread_end, editor: editor.clone(), host })
    }

    pub fn set_parent(&self, parent: NonNull<c_void>) -> bool {
        self.window.set_parent(&parent_window(parent)).is_ok()
    }

    pub fn set_visible(&self, is_visible: bool) -> bool {
        let outcome = if is_visible { self.window.show() } else { self.window.hide() };
        // Not every system draws a window just because it is shown.
        self.editor.repaint.request_repaint();
        outcome.is_ok()
    }

    pub fn resize(&self, [width, height]: NativeSize) -> bool {
        self.window.resize(dpi::NativeSize { width, height }).is_ok()
    }

    /// Passes on what the window's thread has asked of the host. The host's main thread calls this.
    pub fn serve_requests(&self) -> bool {
        self.window.host_main_thread_callback();
        self.editor.request_wanted_size(&*self.host).is_none_or(|size| self.resize(size))
    }
}

struct Callbacks(Arc<dyn WindowHost>);

impl baseview::host::HostCallbacks for Callbacks {
    /// The window only takes sizes that came from the host, and asking for one again would undo a later one.
    fn request_resize(&mut self, _: WindowSize) -> Result<(), HandlerError> {
        Ok(())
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
