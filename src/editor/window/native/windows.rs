//! The editor's window under Windows.

use baseview::WindowContext;
use baseview::gl::GlContext;
use keyboard_types::KeyState;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::cell::Cell;
use std::error::Error;
use std::ptr::null_mut;
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::HiDpi::{GetDpiForSystem, GetDpiForWindow};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{GetFocus, SetFocus};
use windows_sys::Win32::UI::WindowsAndMessaging::*;

/// A key that comes again this soon was handed straight back by the host. A held key repeats more slowly.
const ECHO: Duration = Duration::from_millis(20);

type KeyMessage = (u32, WPARAM, LPARAM);

thread_local! {
    /// The key that this thread's message loop is taking from its queue.
    static ARRIVING_KEY: Cell<Option<KeyMessage>> = const { Cell::new(None) };
}

pub fn has_display() -> bool {
    true
}

/// A host that is not aware of scaling is told 96, and Windows then stretches its windows.
pub fn system_scale() -> Option<f64> {
    // SAFETY: it only reads a setting.
    Some(f64::from(unsafe { GetDpiForSystem() }) / 96.0)
}

/// The context must be current.
pub fn turn_off_vsync(gl: &GlContext) -> Option<()> {
    type SetInterval = Option<unsafe extern "system" fn(i32) -> i32>;
    // SAFETY: the address is null, or that of a function of this type in WGL_EXT_swap_control.
    unsafe {
        let set: SetInterval = std::mem::transmute(gl.get_proc_address(c"wglSwapIntervalEXT"));
        (set?(0) != 0).then_some(())
    }
}

/// baseview's hook takes every key from the host's queue and drops its code. This one is newer, so it runs first.
unsafe extern "system" fn note_key(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    if code == HC_ACTION as i32 && removal == PM_REMOVE as WPARAM {
        // SAFETY: with this code, Windows passes the address of a message.
        let MSG { message, wParam, lParam, .. } = unsafe { *(message as *const MSG) };
        let is_key = matches!(message, WM_KEYDOWN | WM_KEYUP | WM_SYSKEYDOWN | WM_SYSKEYUP);
        ARRIVING_KEY.set(is_key.then_some((message, wParam, lParam)));
    }
    // SAFETY: the arguments go on as they came.
    unsafe { CallNextHookEx(null_mut(), code, removal, message) }
}

pub struct NativeWindow {
    window: HWND,
    hook: HHOOK,
    last_passed_on: Cell<Option<(KeyMessage, Instant)>>,
}

impl NativeWindow {
    pub fn of(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let Ok(RawWindowHandle::Win32(handle)) = window.window_handle().map(|handle| handle.as_raw()) else {
            return Err("the window is not one of Windows".into());
        };
        // SAFETY: the hook is for this thread alone, and is removed when this value goes.
        let hook =
            unsafe { SetWindowsHookExW(WH_GETMESSAGE, Some(note_key), null_mut(), GetCurrentThreadId()) };
        Ok(Self { window: handle.hwnd.get() as HWND, hook, last_passed_on: Cell::default() })
    }

    /// Returns the scale of the monitor that the window is on, which Windows does not announce to a child.
    pub fn scale(&self) -> Option<f64> {
        // SAFETY: it only reads, and gives 0 for a window that has gone.
        let dpi = unsafe { GetDpiForWindow(self.window) };
        (dpi > 0).then(|| f64::from(dpi) / 96.0)
    }

    /// Windows tells of the pointer before each click.
    pub fn pointer(&self) -> Option<egui::Pos2> {
        None
    }

    /// Windows tells a window when it is uncovered.
    pub fn has_come_into_view(&self) -> bool {
        false
    }

    pub fn take_keyboard(&self) {
        // SAFETY: it touches no memory of ours, and refuses a window that has gone.
        unsafe { SetFocus(self.window) };
    }

    pub fn give_keyboard_back(&self) {
        // SAFETY: these touch no memory of ours, and refuse a window that has gone.
        unsafe {
            if GetFocus() == self.window {
                SetFocus(GetParent(self.window));
            }
        }
    }

    /// The key is posted and not sent, because hosts look for their shortcuts in their message loops.
    pub fn finish_key(&self, _: KeyState, goes_to_host: bool) {
        let Some(key) = ARRIVING_KEY.take().filter(|_| goes_to_host) else { return };
        if self.last_passed_on.get().is_some_and(|(last, at)| last == key && at.elapsed() < ECHO) {
            return;
        }
        self.last_passed_on.set(Some((key, Instant::now())));
        // SAFETY: a key's message holds no pointer, and both calls refuse a window that has gone.
        unsafe { PostMessageW(GetParent(self.window), key.0, key.1, key.2) };
    }
}

impl Drop for NativeWindow {
    fn drop(&mut self) {
        // SAFETY: the hook is ours, or null if it could not be set.
        unsafe { UnhookWindowsHookEx(self.hook) };
    }
}
