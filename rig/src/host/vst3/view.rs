//! A VST3 plugin's editor.

use super::frame::Frame;
use clack_extensions::gui::GuiSize;
use std::ffi::c_void;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

pub struct View {
    inner: ComPtr<IPlugView>,
    frame: ComWrapper<Frame>,
}

fn size_of(rect: ViewRect) -> GuiSize {
    GuiSize { width: (rect.right - rect.left) as u32, height: (rect.bottom - rect.top) as u32 }
}

impl View {
    pub(super) fn new(inner: ComPtr<IPlugView>) -> Self {
        let frame = ComWrapper::new(Frame { view: inner.as_ptr().addr(), ..Frame::default() });
        // SAFETY: the frame is kept with the view, and is taken from it before either goes.
        unsafe { inner.setFrame(frame.as_com_ref::<IPlugFrame>().unwrap().as_ptr()) };
        Self { inner, frame }
    }

    pub fn set_scale(&self, scale: f64) {
        let scalable = self.inner.cast::<IPlugViewContentScaleSupport>().unwrap();
        // SAFETY: we hold a reference to the view, and the call takes no pointer.
        assert_eq!(unsafe { scalable.setContentScaleFactor(scale as f32) }, kResultOk);
    }

    pub fn size(&self) -> GuiSize {
        let mut rect = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        // SAFETY: we hold a reference to the view, and the rectangle outlives the call.
        assert_eq!(unsafe { self.inner.getSize(&mut rect) }, kResultOk);
        size_of(rect)
    }

    /// The size that the editor has asked for since this was last called.
    pub fn wanted_size(&self) -> Option<GuiSize> {
        self.frame.wanted_size.lock().unwrap().take().map(size_of)
    }

    /// Does what the plugin has asked of the main thread. Gives the size that its editor wants, if new.
    pub fn serve(&self) -> Option<GuiSize> {
        self.frame.run_loop_once();
        self.wanted_size()
    }

    /// Returns false if the view refuses the size.
    pub fn resize(&self, size: GuiSize) -> bool {
        let mut rect = ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 };
        // SAFETY: we hold a reference to the view, and the rectangle outlives the call.
        unsafe {
            self.inner.canResize();
            self.inner.checkSizeConstraint(&mut rect);
            self.inner.onSize(&mut rect) == kResultOk
        }
    }

    /// Offers a key as REAPER does, by its character or its code. Returns true if the editor takes it.
    pub fn press(&self, character: char, code: i16) -> bool {
        self.press_with(character, code, 0)
    }

    /// Offers a key with Command, which is Ctrl outside macOS.
    pub fn press_with_command(&self, character: char) -> bool {
        self.press_with(character, 0, KeyModifier_::kCommandKey as i16)
    }

    fn press_with(&self, character: char, code: i16, held: i16) -> bool {
        // SAFETY: we hold a reference to the view, and the calls take no pointer.
        unsafe {
            self.inner.onFocus(1);
            let is_taken = self.inner.onKeyDown(character as u16, code, held) == kResultOk;
            self.inner.onKeyUp(character as u16, code, held);
            is_taken
        }
    }

    pub fn detach(&self) {
        // SAFETY: we hold a reference to the object, and the call takes no pointer.
        unsafe { self.inner.removed() };
    }

    /// Closes and releases the view. Gives how many handlers and references to the frame the plugin has kept.
    pub fn close(self) -> usize {
        let frame = self.frame.clone();
        drop(self);
        let handlers = frame.timers.lock().unwrap().len() + frame.event_handlers.lock().unwrap().len();
        let unknown = frame.as_com_ref::<FUnknown>().unwrap().as_ptr();
        // SAFETY: our own reference keeps the view alive, and the one that is added is released.
        let references = unsafe {
            ((*(*unknown).vtbl).addRef)(unknown);
            ((*(*unknown).vtbl).release)(unknown)
        };
        handlers + references as usize - 1
    }

    /// # Safety
    /// `parent` must be a native window that outlives this view.
    pub unsafe fn attach(&self, parent: *mut c_void) {
        let kind = match std::env::consts::OS {
            "windows" => kPlatformTypeHWND,
            "macos" => kPlatformTypeNSView,
            _ => kPlatformTypeX11EmbedWindowID,
        };
        // SAFETY: the caller vouches that the parent outlives the view.
        assert_eq!(unsafe { self.inner.attached(parent, kind) }, kResultOk);
    }
}

impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: our reference lasts until the fields are dropped, and VST3 allows a null frame.
        unsafe {
            self.inner.removed();
            self.inner.setFrame(std::ptr::null_mut());
        }
    }
}
