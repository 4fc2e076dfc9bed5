//! The editor's view. nice-plug's forgets a scale that it is given before it is attached.

use super::forward::forward;
use super::frame;
use crate::editor::ScreenScale;
use std::ffi::c_void;
use std::sync::Arc;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

pub struct View {
    inner: ComPtr<IPlugView>,
    screen: Arc<ScreenScale>,
    /// This view as the host knows it.
    own_pointer: AtomicPtr<IPlugView>,
}

impl View {
    pub fn in_front_of(inner: ComPtr<IPlugView>, screen: Arc<ScreenScale>) -> Option<ComPtr<IPlugView>> {
        let view = ComWrapper::new(Self { inner, screen, own_pointer: AtomicPtr::default() });
        let pointer = view.to_com_ptr::<IPlugView>()?;
        view.own_pointer.store(pointer.as_ptr(), Relaxed);
        Some(pointer)
    }
}

/// The inner view outlives this one, and its frame must not name a view that is gone.
impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: a view may always be given no frame.
        unsafe { self.inner.setFrame(std::ptr::null_mut()) };
    }
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

// SAFETY, in each method: VST3 has the host pass pointers that are null or valid.
impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        if !self.screen.suggest(scale.into()) {
            return kResultFalse;
        }
        if let Some(inner) = self.inner.cast::<IPlugViewContentScaleSupport>() {
            // It refuses until it is attached. The editor then opens at this scale.
            unsafe { inner.setContentScaleFactor(scale) };
        }
        kResultOk
    }
}

impl IPlugViewTrait for View {
    unsafe fn setFrame(&self, host_frame: *mut IPlugFrame) -> tresult {
        let front = unsafe { ComRef::from_raw(host_frame) }
            .and_then(|inner| frame::in_front_of(inner.to_com_ptr(), self.own_pointer.load(Relaxed)));
        unsafe { self.inner.setFrame(front.as_ref().map_or(std::ptr::null_mut(), ComPtr::as_ptr)) }
    }

    forward! { IPlugViewTrait:
        fn isPlatformTypeSupported(kind: FIDString) -> tresult;
        fn attached(parent: *mut c_void, kind: FIDString) -> tresult;
        fn removed() -> tresult;
        fn onWheel(distance: f32) -> tresult;
        fn onKeyDown(key: char16, code: i16, modifiers: i16) -> tresult;
        fn onKeyUp(key: char16, code: i16, modifiers: i16) -> tresult;
        fn getSize(size: *mut ViewRect) -> tresult;
        fn onSize(size: *mut ViewRect) -> tresult;
        fn onFocus(has_focus: TBool) -> tresult;
        fn canResize() -> tresult;
        fn checkSizeConstraint(size: *mut ViewRect) -> tresult;
    }
}
