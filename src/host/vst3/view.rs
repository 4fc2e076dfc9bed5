//! The editor's view.

use super::frame::{Frame, rect_of};
use super::keys;
use super::status::result;
use crate::editor::NativeSize;
use crate::host::kind::HostKind;
use crate::host::window::WindowSlot;
use crate::plugin::Instance;
use keyboard_types::KeyState;
use std::ffi::{CStr, c_void};
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

const PLATFORM: &CStr = if cfg!(windows) {
    c"HWND"
} else if cfg!(target_os = "macos") {
    c"NSView"
} else {
    c"X11EmbedWindowID"
};

pub struct View {
    slot: Arc<WindowSlot>,
    frame: Arc<Frame>,
    host: HostKind,
    /// Ardour takes the first size that it reads after attaching a view as the least that its window may have.
    tells_least_size_next: AtomicBool,
}

impl View {
    pub fn of(instance: &Arc<Instance>, host: HostKind) -> Option<ComPtr<IPlugView>> {
        let slot = Arc::new(WindowSlot::new(instance));
        let frame = Arc::new(Frame::default());
        let view = ComWrapper::new(Self { slot, frame, host, tells_least_size_next: false.into() });
        let pointer = view.to_com_ptr::<IPlugView>()?;
        view.frame.view.store(pointer.as_ptr(), Relaxed);
        Some(pointer)
    }

    fn close(&self) -> bool {
        let was_open = self.slot.close();
        self.frame.stop_timer();
        was_open
    }

    fn offer_key(&self, character: char16, code: i16, modifiers: i16, state: KeyState) -> tresult {
        let event = keys::keyboard_event(character, code, modifiers, state);
        result(event.is_some_and(|event| self.slot.editor.keys.offer(event)))
    }
}

/// Some hosts release a view that is still attached, or that still has its frame.
impl Drop for View {
    fn drop(&mut self) {
        self.close();
        self.frame.set_host(None);
    }
}

fn size_of_rect(rect: &ViewRect) -> NativeSize {
    [rect.right.saturating_sub(rect.left), rect.bottom.saturating_sub(rect.top)]
        .map(|length| length.max(0) as u32)
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        // The host may release the view while it is asked for the new size.
        result(self.slot.clone().set_scale(scale.into()))
    }
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        // SAFETY: the kind is not null, so it is a C string.
        result(!kind.is_null() && unsafe { CStr::from_ptr(kind) } == PLATFORM)
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: the pointer goes on as the host gave it.
        let is_supported = unsafe { self.isPlatformTypeSupported(kind) } == kResultOk;
        let Some(parent) = NonNull::new(parent).filter(|_| is_supported) else { return kInvalidArgument };
        if self.slot.is_open() {
            return kResultFalse;
        }
        self.frame.start_timer(&self.slot);
        if self.host == HostKind::Ardour {
            // Ardour takes the room for its own buttons from the editor, which would shrink at each opening.
            self.slot.editor.want_saved_size();
        }
        let is_shown = self.slot.open(parent, self.frame.clone());
        if !is_shown {
            self.close();
        }
        self.tells_least_size_next.store(is_shown && self.host == HostKind::Ardour, Relaxed);
        result(is_shown)
    }

    unsafe fn removed(&self) -> tresult {
        let was_open = self.close();
        // The last edit may have come since the last tick of the timer. The host may release the view meanwhile.
        self.slot.clone().notify_hosts_of_changes();
        result(was_open)
    }

    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, character: char16, code: i16, modifiers: i16) -> tresult {
        self.offer_key(character, code, modifiers, KeyState::Down)
    }

    unsafe fn onKeyUp(&self, character: char16, code: i16, modifiers: i16) -> tresult {
        self.offer_key(character, code, modifiers, KeyState::Up)
    }

    unsafe fn getSize(&self, out: *mut ViewRect) -> tresult {
        if out.is_null() {
            return kInvalidArgument;
        }
        let editor = &self.slot.editor;
        let tells_least = self.tells_least_size_next.swap(false, Relaxed);
        // SAFETY: `out` is not null, and the host has lent it for this answer.
        unsafe { out.write(rect_of(if tells_least { editor.nearest_size([0; 2]) } else { editor.size() })) };
        kResultOk
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes null or a value that lasts for this call.
        let Some(size) = (unsafe { rect.as_ref() }).map(size_of_rect) else { return kInvalidArgument };
        result(!size.contains(&0) && self.slot.set_size(size))
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kNotImplemented
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host passes null or a live object, and we take a reference of our own.
        self.frame.set_host(unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr()));
        if self.slot.is_open() {
            self.frame.start_timer(&self.slot);
        }
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        kResultOk
    }

    unsafe fn checkSizeConstraint(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes null or a value that lasts for this call.
        let Some(rect) = (unsafe { rect.as_mut() }) else { return kInvalidArgument };
        let [width, height] = self.slot.editor.nearest_size(size_of_rect(rect));
        rect.right = rect.left.saturating_add_unsigned(width);
        rect.bottom = rect.top.saturating_add_unsigned(height);
        kResultOk
    }
}
