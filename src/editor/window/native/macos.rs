//! The editor's view under macOS. Nothing here is newer than macOS 10.9.

use baseview::WindowContext;
use baseview::gl::GlContext;
use keyboard_types::KeyState;
use objc2::rc::Weak;
use objc2_app_kit::{NSView, NSWindowOcclusionState};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::cell::Cell;
use std::error::Error;
use std::ffi::c_void;

/// This is `kCGLCPSwapInterval`.
const SWAP_INTERVAL: i32 = 222;

pub fn has_display() -> bool {
    true
}

/// Hosts count in points here, so no size depends on the scale.
pub fn system_scale() -> Option<f64> {
    None
}

/// The context must be current.
pub fn turn_off_vsync(gl: &GlContext) -> Option<()> {
    type Current = Option<unsafe extern "C" fn() -> *mut c_void>;
    type SetParameter = Option<unsafe extern "C" fn(*mut c_void, i32, *const i32) -> i32>;
    // SAFETY: each address is null, or that of a function of this type in the OpenGL framework.
    unsafe {
        let current: Current = std::mem::transmute(gl.get_proc_address(c"CGLGetCurrentContext"));
        let set: SetParameter = std::mem::transmute(gl.get_proc_address(c"CGLSetParameter"));
        (set?(current?(), SWAP_INTERVAL, &0) == 0).then_some(())
    }
}

pub struct NativeWindow {
    view: Weak<NSView>,
    /// The number of the window that the view was last seen in, if it was on the screen.
    seen_in: Cell<Option<isize>>,
}

impl NativeWindow {
    pub fn of(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let Ok(RawWindowHandle::AppKit(handle)) = window.window_handle().map(|handle| handle.as_raw()) else {
            return Err("the window is not one of AppKit".into());
        };
        // SAFETY: the handle is that of a live view, and baseview runs this on the main thread.
        let view = unsafe { handle.ns_view.cast::<NSView>().as_ref() };
        Ok(Self { view: Weak::new(view), seen_in: Cell::default() })
    }

    pub fn scale(&self) -> Option<f64> {
        None
    }

    /// A window that is not the active one hears of no movement, so its first click would have no place.
    pub fn pointer(&self) -> Option<egui::Pos2> {
        let view = self.view.load()?;
        let point = view.convertPoint_fromView(view.window()?.mouseLocationOutsideOfEventStream(), None);
        Some(egui::pos2(point.x as f32, point.y as f32))
    }

    /// A frame that was painted before the view came onto the screen is lost, and baseview does not say when it comes.
    pub fn has_come_into_view(&self) -> bool {
        let view = self.view.load().filter(|view| !view.isHiddenOrHasHiddenAncestor());
        let seen_in = view
            .and_then(|view| view.window())
            .filter(|window| window.occlusionState().contains(NSWindowOcclusionState::Visible))
            .map(|window| window.windowNumber());
        self.seen_in.replace(seen_in) != seen_in && seen_in.is_some()
    }

    pub fn take_keyboard(&self) {
        if let Some(view) = self.view.load()
            && let Some(window) = view.window()
        {
            window.makeFirstResponder(Some(&view));
        }
    }

    pub fn give_keyboard_back(&self) {
        if let Some(view) = self.view.load()
            && let Some(window) = view.window()
            && window.firstResponder().is_some_and(|responder| *responder == **view)
        {
            // SAFETY: the parent is retained for as long as it is used here.
            let parent = unsafe { view.superview() };
            window.makeFirstResponder(parent.as_deref().map(|parent| &**parent));
        }
    }

    /// A key that the view declines goes up the responder chain by itself.
    pub fn finish_key(&self, _: KeyState, _goes_to_host: bool) {}
}
