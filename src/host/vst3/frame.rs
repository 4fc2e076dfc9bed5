//! The host's frame around a view, and on Linux the timer that it runs for the view.

use crate::editor::{NativeSize, WindowHost};
use crate::host::main_thread;
use crate::host::window::{TIMER_PERIOD_MS, WindowSlot};
use parking_lot::Mutex;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};
use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, ViewRect, kResultOk};
use vst3::{Class, ComPtr, ComWrapper};

#[derive(Default)]
pub struct Frame {
    /// The view as the host knows it. The view closes its window, and so ends all use of this, before it goes.
    pub view: AtomicPtr<IPlugView>,
    host: Mutex<Option<ComPtr<IPlugFrame>>>,
    timer: Mutex<Option<Timer>>,
}

pub fn rect_of([width, height]: NativeSize) -> ViewRect {
    ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 }
}

impl Frame {
    pub fn set_host(&self, host: Option<ComPtr<IPlugFrame>>) {
        self.stop_timer();
        // The old one is released after the lock, since that runs the host's code.
        let _old = std::mem::replace(&mut *self.host.lock(), host);
    }

    /// Only on Linux has the window a thread of its own, and only there has a frame a run loop.
    pub fn start_timer(&self, slot: &Arc<WindowSlot>) {
        self.stop_timer();
        let host = self.host.lock().clone();
        let timer = host.and_then(|host| Timer::start(host.cast()?, slot));
        *self.timer.lock() = timer;
    }

    pub fn stop_timer(&self) {
        let _stopped = self.timer.lock().take();
    }
}

impl WindowHost for Frame {
    /// With no timer, the window is on the main thread, or else the host offers no way to get there.
    fn ask_for_main_thread(&self) -> bool {
        self.timer.lock().is_some()
    }

    fn notify_of_changes(&self) {
        main_thread::notify_hosts_of_changes();
    }

    fn request_resize(&self, size: NativeSize) -> bool {
        let host = self.host.lock().clone();
        // SAFETY: the frame is held, and the view outlives its window.
        host.is_some_and(
            |host| unsafe { host.resizeView(self.view.load(Relaxed), &mut rect_of(size)) } == kResultOk,
        )
    }

    /// VST3 has no way to ask a host to close a view.
    fn window_has_closed(&self) {}
}

/// A timer that is registered with the host for as long as it lives.
struct Timer {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<ITimerHandler>,
}

impl Timer {
    fn start(run_loop: ComPtr<IRunLoop>, slot: &Arc<WindowSlot>) -> Option<Self> {
        let handler = ComWrapper::new(TimerHandler(Arc::downgrade(slot))).to_com_ptr()?;
        // SAFETY: the handler stays alive until it has been unregistered.
        let outcome = unsafe { run_loop.registerTimer(handler.as_ptr(), TIMER_PERIOD_MS.into()) };
        (outcome == kResultOk).then(|| Self { run_loop, handler })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: both objects are still held.
        unsafe { self.run_loop.unregisterTimer(self.handler.as_ptr()) };
    }
}

/// A host may hold this, and call it, after the view has gone.
struct TimerHandler(Weak<WindowSlot>);

impl Class for TimerHandler {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for TimerHandler {
    unsafe fn onTimer(&self) {
        if let Some(slot) = self.0.upgrade() {
            slot.serve();
        }
    }
}
