//! One CLAP plugin: its life, and the extensions that are ours and not nice-plug's.

use super::front::Front;
use super::ports;
use crate::host::signals::Signals;
use clap_sys::ext::render::{
    CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode,
};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use nice_plug::wrapper::clap::Wrapper;
use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;

static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(infinite_tail) };
static RENDER: clap_plugin_render =
    clap_plugin_render { has_hard_realtime_requirement: Some(needs_real_time), set: Some(set_render_mode) };

/// # Safety
/// `host` must outlive the plugin.
pub unsafe fn create(host: *const clap_host) -> *const clap_plugin {
    let (wrapper, signals) = Signals::with_new(|| unsafe { Wrapper::new(host) });
    let inner = *wrapper.clap_plugin.borrow();
    let table = clap_plugin { destroy: Some(destroy), get_extension: Some(extension), ..inner };
    Box::into_raw(Box::new(Front { table, wrapper, signals, channel_map: Default::default() })).cast()
}

// SAFETY, here and below: the host passes back the pointer that `create` gave it.
unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    drop(unsafe { Box::from_raw(plugin.cast::<Front>().cast_mut()) });
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    if id.is_null() {
        return ptr::null();
    }
    match unsafe { CStr::from_ptr(id) } {
        id if id == CLAP_EXT_TAIL => ptr::from_ref(&TAIL).cast(),
        id if id == CLAP_EXT_RENDER => ptr::from_ref(&RENDER).cast(),
        id => ports::extension(id).unwrap_or_else(|| {
            unsafe { Front::of(plugin).inner_extension(id) }.map_or(ptr::null(), ptr::from_ref)
        }),
    }
}

/// Silence is part of a programme, so the host must not suspend the meter on it.
extern "C" fn infinite_tail(_: *const clap_plugin) -> u32 {
    u32::MAX
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

/// The wrapper would ask for a restart, which a meter does not need.
unsafe extern "C" fn set_render_mode(plugin: *const clap_plugin, mode: clap_plugin_render_mode) -> bool {
    unsafe { Front::of(plugin) }.signals.is_offline.store(mode == CLAP_RENDER_OFFLINE, Relaxed);
    true
}
