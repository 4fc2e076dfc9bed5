//! What the plugin asks of a CLAP host. Any of the host's extensions and functions may be missing.

use crate::editor::{NativeSize, WindowHost};
use crate::host::main_thread::{self, HostLink};
use crate::host::window::TIMER_PERIOD_MS;
use crate::plugin::Instance;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support};
use clap_sys::ext::track_info::*;
use clap_sys::host::clap_host;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use parking_lot::RwLock;
use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr};
use std::time::Duration;

pub struct Host {
    /// This is null once the host has removed the plugin, which it may do from inside any call.
    host: AtomicPtr<clap_host>,
    /// Other threads hold this while they ask for the main thread, and a removal waits for them.
    asking: RwLock<()>,
    /// The readings have changed since the host last read them all.
    is_rescan_due: AtomicBool,
    instance: Arc<Instance>,
}

impl Host {
    /// # Safety
    /// `host` must stay valid until [`Self::disconnect`].
    pub unsafe fn new(host: *const clap_host, instance: &Arc<Instance>) -> Self {
        Self {
            host: host.cast_mut().into(),
            asking: RwLock::default(),
            is_rescan_due: false.into(),
            instance: instance.clone(),
        }
    }

    pub fn disconnect(&self) {
        self.host.store(std::ptr::null_mut(), SeqCst);
        // A host that removes the plugin from inside a request would otherwise wait for itself.
        drop(self.asking.try_write_for(Duration::from_secs(1)));
    }

    fn pointer(&self) -> *const clap_host {
        self.host.load(SeqCst)
    }

    unsafe fn extension<T>(&self, id: &CStr) -> Option<&T> {
        // SAFETY: the host is valid until its pointer is cleared, and the caller names the type that goes with the ID.
        unsafe { self.pointer().as_ref()?.get_extension?(self.pointer(), id.as_ptr()).cast::<T>().as_ref() }
    }

    fn params(&self) -> Option<&clap_host_params> {
        // SAFETY: this is the type of the table with that ID.
        unsafe { self.extension(CLAP_EXT_PARAMS) }
    }

    fn gui(&self) -> Option<&clap_host_gui> {
        // SAFETY: this is the type of the table with that ID.
        unsafe { self.extension(CLAP_EXT_GUI) }
    }

    fn timers(&self) -> Option<&clap_host_timer_support> {
        // SAFETY: this is the type of the table with that ID.
        unsafe { self.extension(CLAP_EXT_TIMER_SUPPORT) }
    }

    /// This may be called on any thread.
    pub fn ask_for_rescan(&self) {
        self.is_rescan_due.store(true, SeqCst);
        self.ask_for_main_thread();
    }

    pub fn rescan_values(&self) {
        if let Some(rescan) = self.params().and_then(|params| params.rescan) {
            // SAFETY: the function is from this host's own table, and this is its main thread.
            unsafe { rescan(self.pointer(), CLAP_PARAM_RESCAN_VALUES) };
        }
    }

    pub fn track(&self) -> Option<clap_track_info> {
        let ids = [CLAP_EXT_TRACK_INFO, CLAP_EXT_TRACK_INFO_COMPAT];
        let get =
            // SAFETY: this is the type of the table with that ID.
            ids.into_iter().find_map(|id| unsafe { self.extension::<clap_host_track_info>(id) }?.get)?;
        // Zero is a value of each of its fields.
        // SAFETY: the information holds only numbers and a pointer, which may be null.
        let mut info = unsafe { std::mem::zeroed() };
        // SAFETY: the function is from this host's own table, and this is its main thread.
        unsafe { get(self.pointer(), &mut info) }.then_some(info)
    }

    pub fn start_timer(&self) -> Option<clap_id> {
        let mut id = CLAP_INVALID_ID;
        // SAFETY: the function is from this host's own table, and this is its main thread.
        unsafe { self.timers()?.register_timer?(self.pointer(), TIMER_PERIOD_MS, &mut id) }.then_some(id)
    }

    pub fn stop_timer(&self, id: clap_id) {
        if let Some(unregister) = self.timers().and_then(|timers| timers.unregister_timer) {
            // SAFETY: the function is from this host's own table, and this is its main thread.
            unsafe { unregister(self.pointer(), id) };
        }
    }
}

impl HostLink for Host {
    fn notify_of_changes(&self) {
        if self.is_rescan_due.swap(false, SeqCst) {
            self.rescan_values();
        }
        // The edits themselves go out with the next block or flush.
        if self.instance.parameters.has_edits()
            && let Some(request_flush) = self.params().and_then(|params| params.request_flush)
        {
            // SAFETY: the function is from this host's own table, and this is its main thread.
            unsafe { request_flush(self.pointer()) };
        }
        if self.instance.config.take_unsaved_change()
            // SAFETY: this is the type of the table with that ID.
            && let Some(mark_dirty) = unsafe { self.extension::<clap_host_state>(CLAP_EXT_STATE) }
                .and_then(|state| state.mark_dirty)
        {
            // SAFETY: the function is from this host's own table, and this is its main thread.
            unsafe { mark_dirty(self.pointer()) };
        }
    }
}

impl WindowHost for Host {
    fn ask_for_main_thread(&self) -> bool {
        let _asking = self.asking.read_recursive();
        // SAFETY: the host is valid until its pointer is cleared, which waits for this call.
        if let Some(host) = unsafe { self.pointer().as_ref() }
            && let Some(request_callback) = host.request_callback
        {
            // SAFETY: CLAP allows this request on any thread.
            unsafe { request_callback(host) };
        }
        true
    }

    fn notify_of_changes(&self) {
        main_thread::notify_hosts_of_changes();
    }

    fn request_resize(&self, [width, height]: NativeSize) -> bool {
        self.gui()
            .and_then(|gui| gui.request_resize)
            // SAFETY: the function is from this host's own table, and this is its main thread.
            .is_some_and(|request| unsafe { request(self.pointer(), width, height) })
    }

    fn window_has_closed(&self) {
        if let Some(closed) = self.gui().and_then(|gui| gui.closed) {
            // SAFETY: the function is from this host's own table, and this is its main thread.
            unsafe { closed(self.pointer(), true) };
        }
    }
}
