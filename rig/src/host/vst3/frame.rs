//! The frame around a VST3 view, with Linux's run loop.
//!
//! Each method is given pointers that VST3 makes the plugin keep valid.

use std::sync::Mutex;
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

#[derive(Default)]
pub struct Frame {
    /// The address of the view that it holds.
    pub view: usize,
    pub wanted_size: Mutex<Option<ViewRect>>,
    pub timers: Mutex<Vec<ComPtr<ITimerHandler>>>,
    pub event_handlers: Mutex<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl Class for Frame {
    #[cfg(target_os = "linux")]
    type Interfaces = (IPlugFrame, IRunLoop);
    #[cfg(not(target_os = "linux"))]
    type Interfaces = (IPlugFrame,);
}

impl Frame {
    /// Calls every handler, which may register or unregister others meanwhile.
    pub fn run_loop_once(&self) {
        let timers = self.timers.lock().unwrap().clone();
        let event_handlers = self.event_handlers.lock().unwrap().clone();
        // SAFETY: the handlers are held.
        unsafe {
            timers.iter().for_each(|timer| timer.onTimer());
            event_handlers.iter().for_each(|(handler, descriptor)| handler.onFDIsSet(*descriptor));
        }
    }
}

impl IPlugFrameTrait for Frame {
    /// As the SDK asks, the view is given its new size before this returns.
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        assert_eq!(view.addr(), self.view, "the plugin named a view that the host does not know");
        // SAFETY: the plugin passes a rectangle that lasts for this call.
        *self.wanted_size.lock().unwrap() = Some(unsafe { *size });
        // SAFETY: the plugin passes its own view, which is alive while it calls.
        unsafe { ComRef::from_raw(view).unwrap().onSize(size) };
        kResultOk
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        descriptor: FileDescriptor,
    ) -> tresult {
        self.event_handlers
            .lock()
            .unwrap()
            // SAFETY: the plugin passes a live handler, and we take a reference of our own.
            .push((unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr(), descriptor));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.event_handlers.lock().unwrap().retain(|(known, _)| known.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, handler: *mut ITimerHandler, _: TimerInterval) -> tresult {
        // SAFETY: the plugin passes a live timer, and we take a reference of our own.
        self.timers.lock().unwrap().push(unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr());
        kResultOk
    }

    unsafe fn unregisterTimer(&self, handler: *mut ITimerHandler) -> tresult {
        self.timers.lock().unwrap().retain(|known| known.as_ptr() != handler);
        kResultOk
    }
}
