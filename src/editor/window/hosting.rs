//! What a host's window and the editor inside it share.

use super::egui_window::RepaintFlag;
use super::keys_from_host::KeysFromHost;
use super::screen::ScreenScale;
use crate::plugin::Instance;
use std::sync::Arc;

/// A width and a height as hosts count them: in points on macOS, and in pixels elsewhere.
pub type NativeSize = [u32; 2];

/// What a window asks of the host that holds it.
pub trait WindowHost: Send + Sync {
    /// Some instance has an edit that its host must hear of. This is called on the window's thread.
    fn notify_of_changes(&self);
    /// Asks for `OpenWindow::serve_requests` to be called. This too is called on the window's thread.
    fn ask_for_main_thread(&self);
    /// Returns false if the host refuses.
    fn request_resize(&self, size: NativeSize) -> bool;
    /// The window has ended without the host's asking.
    fn window_has_closed(&self);
}

/// What lasts from one opening of the window to the next.
pub struct Editor {
    pub(super) instance: Arc<Instance>,
    pub screen: ScreenScale,
    pub keys: KeysFromHost,
    pub(super) repaint: RepaintFlag,
}
