//! Holds an editor's window for a host, which may call back into it, or close it, from inside any call.

use super::main_thread;
use crate::editor::{Editor, NativeSize, OpenWindow, WindowHost};
use crate::plugin::{Instance, Notice};
use parking_lot::Mutex;
use std::ffi::c_void;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, ThreadId};

/// How often a host's timer brings the editor's requests to its main thread.
pub const TIMER_PERIOD_MS: u32 = 30;

pub struct WindowSlot {
    pub editor: Arc<Editor>,
    instance: Arc<Instance>,
    open: Mutex<Option<Arc<Opened>>>,
    is_hidden: AtomicBool,
}

struct Opened {
    window: OpenWindow,
    thread: ThreadId,
}

// SAFETY: the window is used only on the thread that opened it, which `with_window` and `close` check. On X11
// any thread may drop it, as it is no more than channels to the window's own thread.
unsafe impl Send for Opened {}
// SAFETY: a thread that shares it gets no further than that check.
unsafe impl Sync for Opened {}

impl WindowSlot {
    pub fn new(instance: &Arc<Instance>) -> Self {
        Self {
            editor: Editor::new(instance.clone()),
            instance: instance.clone(),
            open: Mutex::default(),
            is_hidden: false.into(),
        }
    }

    pub fn is_open(&self) -> bool {
        self.open.lock().is_some()
    }

    /// Opens the window, and shows it unless the host has hidden it. Some hosts never ask for it to be shown.
    pub fn open(&self, parent: NonNull<c_void>, host: Arc<dyn WindowHost>) -> bool {
        if self.is_open() {
            return false;
        }
        match self.instance.survived("opening the editor", || OpenWindow::open(&self.editor, parent, host)) {
            Some(Ok(window)) => {
                *self.open.lock() = Some(Arc::new(Opened { window, thread: thread::current().id() }));
                return self.set_visible(!self.is_hidden.load(Relaxed));
            }
            Some(Err(cause)) => {
                self.instance
                    .notices
                    .post(Notice::Fault, Some(format!("The editor could not be opened: {cause}")));
            }
            None => {}
        }
        false
    }

    pub fn close(&self) -> bool {
        let opened = self.open.lock().take();
        let was_open = opened.is_some();
        match opened {
            Some(opened) if cfg!(target_os = "linux") || opened.thread == thread::current().id() => {
                self.let_go_of(opened);
            }
            // The system lets only its own thread destroy a window, which it does with the parent.
            opened => std::mem::forget(opened),
        }
        self.is_hidden.store(false, Relaxed);
        self.editor.note_closing();
        was_open
    }

    /// Returns false if there is no window for this thread, or if the call fails.
    pub fn with_window(&self, call: impl FnOnce(&OpenWindow) -> bool) -> bool {
        let opened =
            self.open.lock().as_ref().filter(|opened| opened.thread == thread::current().id()).cloned();
        let Some(opened) = opened else { return false };
        let has_worked = self.instance.survived("serving the editor's window", || call(&opened.window));
        self.let_go_of(opened);
        has_worked == Some(true)
    }

    /// The last holder closes the window, which passes on any panic of the window's own thread.
    fn let_go_of(&self, opened: Arc<Opened>) {
        let mut held = Some(opened);
        self.instance.survived("closing the editor", || drop(held.take()));
    }

    /// This and the size and the scale also hold for a window that opens later.
    pub fn set_visible(&self, is_visible: bool) -> bool {
        self.is_hidden.store(!is_visible, Relaxed);
        !self.is_open() || self.with_window(|window| window.set_visible(is_visible))
    }

    pub fn set_size(&self, size: NativeSize) -> bool {
        let size = self.editor.nearest_size(size);
        self.editor.set_size(size);
        !self.is_open() || self.with_window(|window| window.resize(size))
    }

    pub fn set_scale(&self, scale: f64) -> bool {
        let is_taken = self.editor.set_host_scale(scale);
        self.with_window(OpenWindow::serve_requests);
        is_taken
    }

    /// Does all that waits for the host's main thread.
    pub fn serve(&self) {
        self.with_window(OpenWindow::serve_requests);
        self.notify_hosts_of_changes();
    }

    pub fn notify_hosts_of_changes(&self) {
        self.instance.survived("telling the host of a change", main_thread::notify_hosts_of_changes);
    }
}

impl Drop for WindowSlot {
    fn drop(&mut self) {
        self.close();
    }
}
