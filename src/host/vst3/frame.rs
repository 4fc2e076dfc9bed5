//! The host's frame as nice-plug's view sees it. The host knows only our view, so a request to be
//! resized has to name that one.

use super::forward::forward;
use vst3::Steinberg::Linux::{
    FileDescriptor, IEventHandler, IRunLoop, IRunLoopTrait, ITimerHandler, TimerInterval,
};
use vst3::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, ViewRect, tresult};
use vst3::{Class, ComPtr, ComWrapper};

/// `view` must outlive the use of the result.
pub fn in_front_of(host: ComPtr<IPlugFrame>, view: *mut IPlugView) -> Option<ComPtr<IPlugFrame>> {
    let run_loop = host.cast();
    let frame = Frame { host, view };
    match run_loop {
        Some(inner) => ComWrapper::new(FrameWithRunLoop { frame, inner }).to_com_ptr(),
        None => ComWrapper::new(frame).to_com_ptr(),
    }
}

struct Frame {
    host: ComPtr<IPlugFrame>,
    view: *mut IPlugView,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame,);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the view takes this frame away before it goes.
        unsafe { self.host.resizeView(self.view, size) }
    }
}

/// On Linux the frame is also the way to the host's main thread.
struct FrameWithRunLoop {
    frame: Frame,
    inner: ComPtr<IRunLoop>,
}

impl Class for FrameWithRunLoop {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for FrameWithRunLoop {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: as above.
        unsafe { self.frame.resizeView(view, size) }
    }
}

impl IRunLoopTrait for FrameWithRunLoop {
    forward! { IRunLoopTrait:
        fn registerEventHandler(handler: *mut IEventHandler, file: FileDescriptor) -> tresult;
        fn unregisterEventHandler(handler: *mut IEventHandler) -> tresult;
        fn registerTimer(handler: *mut ITimerHandler, period_ms: TimerInterval) -> tresult;
        fn unregisterTimer(handler: *mut ITimerHandler) -> tresult;
    }
}
