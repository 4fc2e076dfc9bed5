//! Closing a window waits for the window's thread.
//!
//! On X11, baseview 0.4.2 mostly returns while that thread is still taking OpenGL down. The host is
//! then free to destroy the parent window, unload us or exit under it.

use super::screen::ScreenScale;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, SpawnedEditor};
use nice_plug::prelude::{Modifiers, ParentWindowHandle, VirtualKeyCode};
use std::cell::Cell;
use std::convert::Infallible;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, ThreadId};
use std::time::Duration;

/// A stuck graphics driver must not hang the host.
const LONGEST_WAIT: Duration = Duration::from_secs(3);

thread_local! {
    static UNTIL_EXIT: Cell<Option<Sender<Infallible>>> = const { Cell::new(None) };
}

/// Goes to the window, which calls `adopt` on the thread that it runs on.
pub struct ThreadMark {
    opener: ThreadId,
    alive: Option<Sender<Infallible>>,
}

impl ThreadMark {
    pub fn adopt(&mut self) {
        // On Windows and macOS the window runs on the host's own thread, which does not end.
        if let Some(alive) = self.alive.take().filter(|_| thread::current().id() != self.opener) {
            UNTIL_EXIT.set(Some(alive));
        }
    }
}

/// Dropping it waits for the end of the thread that adopted the mark.
pub struct ThreadEnd(Receiver<Infallible>);

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}

/// `spawn` opens a window and gives it the mark.
pub fn wait_on_close<H: EditorHandle, E>(
    screen: Arc<ScreenScale>,
    spawn: impl FnOnce(ThreadMark) -> Result<SpawnedEditor<H>, E>,
) -> Result<SpawnedEditor<Waiting<H>>, E> {
    let (alive, end) = channel();
    let SpawnedEditor { handle, window } =
        spawn(ThreadMark { opener: thread::current().id(), alive: Some(alive) })?;
    Ok(SpawnedEditor { handle: Waiting { inner: handle, screen }, window: (window, ThreadEnd(end)) })
}

pub struct Waiting<H> {
    inner: H,
    /// Learns the host's scale as it passes.
    screen: Arc<ScreenScale>,
}

impl<H: EditorHandle> EditorHandle for Waiting<H> {
    /// A tuple drops in order: the window is told to close, and then waited for.
    type Window = (H::Window, ThreadEnd);
    type Error = H::Error;

    fn run_until_closed((window, _end): Self::Window) -> Result<(), H::Error> {
        H::run_until_closed(window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, (window, _): &Self::Window) -> Result<(), H::Error> {
        self.inner.set_parent(parent, window)
    }

    fn show(&self, (window, _): &Self::Window) -> Result<(), H::Error> {
        self.inner.show(window)
    }

    fn hide(&self, (window, _): &Self::Window) -> Result<(), H::Error> {
        self.inner.hide(window)
    }

    fn set_size(&self, size: NativeSize<u32>, (window, _): &Self::Window) -> Result<(), H::Error> {
        self.inner.set_size(size, window)
    }

    fn host_main_thread_callback(&self, (window, _): &Self::Window) {
        self.inner.host_main_thread_callback(window);
    }

    fn adjust_size(&self, size: NativeSize<u32>, (window, _): &Self::Window) -> Option<NativeSize<u32>> {
        self.inner.adjust_size(size, window)
    }

    fn set_fallback_scale_factor(&self, scale: f64, (window, _): &Self::Window) -> Result<(), H::Error> {
        if self.screen.suggest(scale) { self.inner.set_fallback_scale_factor(scale, window) } else { Ok(()) }
    }

    fn on_virtual_key_from_host(&self, key: VirtualKeyCode, is_down: bool, modifiers: Modifiers) -> bool {
        self.inner.on_virtual_key_from_host(key, is_down, modifiers)
    }

    fn state_changed(&self) {
        self.inner.state_changed();
    }

    fn param_value_changed(&self, id: &str, normalized: f32) {
        self.inner.param_value_changed(id, normalized);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.inner.param_modulation_changed(id, offset);
    }
}
