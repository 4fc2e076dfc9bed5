//! On X11 and on Windows a key that the editor declines goes nowhere, so Space is sent on to the
//! host by hand. On macOS it goes up the responder chain by itself.

#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::time::{Duration, Instant};

/// A host that hands keys to its plugins would hand this one straight back.
const ECHO: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct HostKeys {
    sent: Option<Instant>,
}

impl HostKeys {
    pub fn pass_on_space(&mut self, editor: &impl HasWindowHandle) {
        if self.sent.is_some_and(|at| at.elapsed() < ECHO) {
            return;
        }
        self.sent = Some(Instant::now());
        // With no way to the X server there is no host to send the key to either.
        match editor.window_handle().map(|handle| handle.as_raw()) {
            #[cfg(target_os = "linux")]
            Ok(RawWindowHandle::Xcb(handle)) => x11::send_space(handle.window.get()).unwrap_or_default(),
            #[cfg(target_os = "linux")]
            Ok(RawWindowHandle::Xlib(handle)) => x11::send_space(handle.window as u32).unwrap_or_default(),
            #[cfg(windows)]
            Ok(RawWindowHandle::Win32(handle)) => windows::send_space(handle.hwnd.get() as _),
            _ => {}
        }
    }
}
