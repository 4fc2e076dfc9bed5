//! The editor's window under X11.

use baseview::WindowContext;
use baseview::gl::GlContext;
use keyboard_types::KeyState;
use libloading::Library;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::error::Error;
use std::ffi::c_void;
use std::sync::OnceLock;
use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus, KeyPressEvent, Window,
};
use x11rb::rust_connection::RustConnection;

pub fn has_display() -> bool {
    x11rb::connect(None).is_ok()
}

pub fn system_scale() -> Option<f64> {
    let (connection, _) = x11rb::connect(None).ok()?;
    let resources = x11rb::resource_manager::new_from_default(&connection).ok()?;
    Some(f64::from(resources.get_value::<u32>("Xft.dpi", "").ok()??) / 96.0)
}

/// EGL stays loaded, because baseview loads it for each window and Mesa leaks 11 kB every time.
fn egl() -> Option<&'static Library> {
    static EGL: OnceLock<Option<Library>> = OnceLock::new();
    // SAFETY: the window has loaded this same library already, or has found that there is none.
    EGL.get_or_init(|| unsafe { Library::new("libEGL.so.1") }.ok()).as_ref()
}

/// The context must be current. If it is one of GLX, EGL has no current display and nothing is changed.
pub fn turn_off_vsync(_: &GlContext) -> Option<()> {
    // SAFETY: both functions have these types in EGL 1.1 and later, and the display is the current one.
    unsafe {
        let display = egl()?.get::<unsafe extern "C" fn() -> *mut c_void>(b"eglGetCurrentDisplay").ok()?();
        let set = egl()?.get::<unsafe extern "C" fn(*mut c_void, i32) -> u32>(b"eglSwapInterval").ok()?;
        (!display.is_null() && set(display, 0) != 0).then_some(())
    }
}

/// baseview drops a key's code, so this has a connection of its own, on which each key arrives a second time.
///
/// A request fails only if the window or the server has gone, and then there is no host left to serve.
pub struct NativeWindow {
    connection: RustConnection,
    window: Window,
}

impl NativeWindow {
    pub fn of(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let Ok(RawWindowHandle::Xlib(handle)) = window.window_handle().map(|handle| handle.as_raw()) else {
            return Err("the window is not one of X11".into());
        };
        let (connection, window) = (x11rb::connect(None)?.0, handle.window as Window);
        let keys = ChangeWindowAttributesAux::new().event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.change_window_attributes(window, &keys)?.check()?;
        Ok(Self { connection, window })
    }

    /// X11 has one scale for the whole desktop.
    pub fn scale(&self) -> Option<f64> {
        None
    }

    /// X11 tells of the pointer before each click.
    pub fn pointer(&self) -> Option<egui::Pos2> {
        None
    }

    /// X11 tells a window when it is uncovered.
    pub fn has_come_into_view(&self) -> bool {
        false
    }

    pub fn take_keyboard(&self) {
        _ = self.focus(self.window);
    }

    pub fn give_keyboard_back(&self) {
        if self.has_keyboard() {
            _ = self.parent().and_then(|parent| self.focus(parent));
        }
    }

    /// This must be called once for each key that the window gets.
    pub fn finish_key(&self, state: KeyState, goes_to_host: bool) {
        _ = self.try_to_finish_key(state, goes_to_host);
    }

    fn try_to_finish_key(&self, state: KeyState, goes_to_host: bool) -> Result<(), ReplyError> {
        // The answer comes after our copy of the key.
        let parent = self.parent()?;
        while let Some(event) = self.connection.poll_for_event()? {
            // A key that some program sent is the host's own, and would go back and forth for ever.
            let is_sent = event.sent_event();
            let (key, mask) = match (event, state) {
                (Event::KeyPress(key), KeyState::Down) => (key, EventMask::KEY_PRESS),
                (Event::KeyRelease(key), KeyState::Up) => (key, EventMask::KEY_RELEASE),
                // X.Org gives a second listener a release before each press, as if the key were repeating.
                _ => continue,
            };
            if goes_to_host && !is_sent {
                self.send(KeyPressEvent { event: parent, child: self.window, ..key }, mask)?;
            }
            break;
        }
        Ok(())
    }

    /// Some toolkits take a shortcut only while their own window has the focus, so the host has it for that moment.
    fn send(&self, key: KeyPressEvent, mask: EventMask) -> Result<(), ReplyError> {
        let lends_focus = mask == EventMask::KEY_PRESS && self.has_keyboard();
        if lends_focus {
            self.connection.set_input_focus(InputFocus::PARENT, key.event, CURRENT_TIME)?.ignore_error();
        }
        let sent = self.connection.send_event(true, key.event, mask, key)?;
        if lends_focus {
            self.focus(self.window)?;
        }
        sent.check()
    }

    fn has_keyboard(&self) -> bool {
        let focus = self.connection.get_input_focus().ok().and_then(|asked| asked.reply().ok());
        focus.is_some_and(|focus| focus.focus == self.window)
    }

    fn parent(&self) -> Result<Window, ReplyError> {
        Ok(self.connection.query_tree(self.window)?.reply()?.parent)
    }

    /// If the window is then hidden or closed, the server gives the keyboard to its parent.
    fn focus(&self, window: Window) -> Result<(), ReplyError> {
        self.connection.set_input_focus(InputFocus::PARENT, window, CURRENT_TIME)?.check()
    }
}
