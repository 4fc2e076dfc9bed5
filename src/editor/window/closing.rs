//! Closing a window waits for the window's thread.
//!
//! On X11, baseview 0.4.2 mostly returns while that thread is still taking OpenGL down. The host is
//! then free to destroy the parent window, unload us or exit under it.

use std::cell::Cell;
use std::convert::Infallible;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, ThreadId};
use std::time::Duration;

/// A stuck graphics driver must not hang the host.
const LONGEST_WAIT: Duration = Duration::from_secs(3);

thread_local! {
    static UNTIL_EXIT: Cell<Option<Sender<Infallible>>> = const { Cell::new(None) };
}

/// The window gets this, and calls `adopt` on the thread that it runs on.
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

/// The mark goes to a window that is about to be opened, and the end is dropped after that window.
pub fn thread_watch() -> (ThreadMark, ThreadEnd) {
    let (alive, end) = channel();
    (ThreadMark { opener: thread::current().id(), alive: Some(alive) }, ThreadEnd(end))
}
