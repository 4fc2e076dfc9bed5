//! What the plugin may ask of the host.

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::timer::{HostTimer, HostTimerImpl, TimerId};
use clack_host::prelude::*;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

pub struct Handlers;

#[derive(Default)]
pub struct Callbacks {
    pub wants_main_thread: AtomicBool,
    pub wanted_size: Mutex<Option<GuiSize>>,
}

#[derive(Default)]
pub struct MainThread {
    pub times_marked_dirty: AtomicU32,
    pub value_rescans: AtomicU32,
    pub timers: Mutex<Vec<TimerId>>,
    timers_made: AtomicU32,
}

impl HostHandlers for Handlers {
    type Shared<'a> = Callbacks;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Callbacks) {
        extensions
            .register::<HostGui>()
            .register::<HostParams>()
            .register::<HostState>()
            .register::<HostTimer>();
    }
}

impl MainThreadHandler<'_> for MainThread {}

impl HostStateImpl for MainThread {
    fn mark_dirty(&self) {
        self.times_marked_dirty.fetch_add(1, Relaxed);
    }
}

impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, flags: ParamRescanFlags) {
        self.value_rescans.fetch_add((flags == ParamRescanFlags::VALUES).into(), Relaxed);
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostParamsImplShared for Callbacks {
    fn request_flush(&self) {}
}

impl HostTimerImpl for MainThread {
    fn register_timer(&self, _period_ms: u32) -> Result<TimerId, HostError> {
        Ok(*self.timers.lock().unwrap().push_mut(TimerId(self.timers_made.fetch_add(1, Relaxed))))
    }

    fn unregister_timer(&self, id: TimerId) -> Result<(), HostError> {
        self.timers.lock().unwrap().retain(|&timer| timer != id);
        Ok(())
    }
}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {}

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.wants_main_thread.store(true, Relaxed);
    }
}

impl HostGuiImpl for Callbacks {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.wanted_size.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}
