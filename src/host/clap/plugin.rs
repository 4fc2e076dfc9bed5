//! One CLAP plugin: its life, and its small extensions.

use super::host::Host;
use super::object::ClapPlugin;
use super::{gui, parameters, ports, process, state};
use crate::host::main_thread::ListedLink;
use crate::host::plugin::Plugin;
use crate::host::text::{c_string, read_c_string};
use crate::host::window::WindowSlot;
use clap_sys::color::clap_color;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::render::*;
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::timer_support::CLAP_EXT_TIMER_SUPPORT;
use clap_sys::ext::track_info::*;
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use parking_lot::Mutex;
use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(no_latency) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(infinite_tail) };
static RENDER: clap_plugin_render =
    clap_plugin_render { has_hard_realtime_requirement: Some(needs_real_time), set: Some(set_render_mode) };
static TRACK_INFO: clap_plugin_track_info = clap_plugin_track_info { changed: Some(read_track) };

/// # Safety
/// `host` must outlive the plugin.
pub unsafe fn create(
    host: *const clap_host,
    descriptor: &'static clap_plugin_descriptor,
) -> *const clap_plugin {
    let table = clap_plugin {
        desc: descriptor,
        plugin_data: ptr::null_mut(),
        init: Some(init),
        destroy: Some(destroy),
        activate: Some(activate),
        deactivate: Some(deactivate),
        start_processing: Some(start_processing),
        stop_processing: Some(stop_processing),
        reset: Some(reset),
        process: Some(process::process),
        get_extension: Some(extension),
        on_main_thread: Some(gui::on_main_thread),
    };
    let plugin = Plugin::new(2, None);
    let clap = Arc::new_cyclic(|own: &Weak<ClapPlugin>| ClapPlugin {
        table: clap_plugin { plugin_data: own.as_ptr().cast_mut().cast(), ..table },
        window: WindowSlot::new(plugin.instance()),
        has_gui: false.into(),
        timer: Mutex::default(),
        // SAFETY: CLAP has the host outlive the plugin, which disconnects from it when it is destroyed.
        host: ListedLink::new(unsafe { Host::new(host, plugin.instance()) }),
        plugin,
        channel_map: Mutex::default(),
        is_offline: false.into(),
    });
    // SAFETY: this reference is the host's, and stays until `destroy`.
    unsafe { &raw const (*Arc::into_raw(clap)).table }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin is held in case the host removes it.
    let Some(clap) = (unsafe { ClapPlugin::held(plugin) }) else { return false };
    let host = Arc::downgrade(&clap.host.0);
    clap.plugin
        .instance()
        .readings
        .tell_changes_by(move || _ = host.upgrade().map(|host| host.ask_for_rescan()));
    // SAFETY: the pointer goes on as the host gave it.
    unsafe { read_track(plugin) };
    true
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    let Some(clap) = (unsafe { ClapPlugin::of(plugin) }) else { return };
    clap.close_window();
    clap.host.0.disconnect();
    // SAFETY: this gives up the reference that `create` made for the host, which destroys a plugin once.
    drop(unsafe { Arc::from_raw((*plugin).plugin_data.cast::<ClapPlugin>()) });
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate_hz: f64,
    _least_frames: u32,
    _most_frames: u32,
) -> bool {
    let start = |clap: &ClapPlugin| {
        // A second activation begins anew, as the first did.
        clap.plugin.change_setup(|setup| setup.is_active = false);
        clap.plugin.change_setup(|setup| {
            setup.rate_hz = Some(rate_hz.round() as u32);
            setup.is_active = true;
        });
        true
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { ClapPlugin::guarded(plugin, "starting or stopping", start) }
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    let stop = |clap: &ClapPlugin| clap.plugin.change_setup(|setup| setup.is_active = false);
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { ClapPlugin::guarded(plugin, "starting or stopping", stop) }
}

extern "C" fn start_processing(_: *const clap_plugin) -> bool {
    true
}

unsafe extern "C" fn stop_processing(plugin: *const clap_plugin) {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    if let Some(clap) = unsafe { ClapPlugin::of(plugin) } {
        clap.plugin.interrupt();
    }
}

/// In real time hosts reset at a loop or a seek, which the positions show anyway. Offline, a reset lies between
/// two renders.
unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    if let Some(clap) = unsafe { ClapPlugin::of(plugin) }.filter(|clap| clap.is_offline.load(Relaxed)) {
        clap.plugin.interrupt();
    }
}

unsafe extern "C" fn extension(_: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes null or a C string.
    let Some(id) = (unsafe { c_string(id) }) else { return ptr::null() };
    let tables = [
        (CLAP_EXT_GUI, ptr::from_ref(&gui::GUI).cast()),
        (CLAP_EXT_TIMER_SUPPORT, ptr::from_ref(&gui::TIMER).cast()),
        (CLAP_EXT_PARAMS, ptr::from_ref(&parameters::PARAMS).cast()),
        (CLAP_EXT_STATE, ptr::from_ref(&state::STATE).cast()),
        (CLAP_EXT_LATENCY, ptr::from_ref(&LATENCY).cast()),
        (CLAP_EXT_TAIL, ptr::from_ref(&TAIL).cast()),
        (CLAP_EXT_RENDER, ptr::from_ref(&RENDER).cast()),
        (CLAP_EXT_TRACK_INFO, ptr::from_ref(&TRACK_INFO).cast()),
        (CLAP_EXT_TRACK_INFO_COMPAT, ptr::from_ref(&TRACK_INFO).cast()),
    ];
    let table = tables.into_iter().find_map(|(known, table)| (known == id).then_some(table));
    table.or_else(|| ports::extension(id)).unwrap_or(ptr::null())
}

extern "C" fn no_latency(_: *const clap_plugin) -> u32 {
    0
}

/// Silence is part of a programme, so the host must not suspend the meter on it.
extern "C" fn infinite_tail(_: *const clap_plugin) -> u32 {
    u32::MAX
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(plugin: *const clap_plugin, mode: clap_plugin_render_mode) -> bool {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    let Some(clap) = (unsafe { ClapPlugin::of(plugin) }) else { return false };
    let is_offline = mode == CLAP_RENDER_OFFLINE;
    if clap.is_offline.swap(is_offline, Relaxed) != is_offline {
        // The audio thread may be running, so it is left to break off by itself.
        clap.plugin.interrupt_before_next_block();
    }
    true
}

unsafe extern "C" fn read_track(plugin: *const clap_plugin) {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    let Some(clap) = (unsafe { ClapPlugin::of(plugin) }) else { return };
    let Some(track) = clap.host.0.track() else { return };
    let clap_color { red, green, blue, alpha } = track.color;
    clap.plugin.set_track(
        (track.flags & CLAP_TRACK_INFO_HAS_TRACK_NAME != 0).then(|| read_c_string(&track.name)),
        (track.flags & CLAP_TRACK_INFO_HAS_TRACK_COLOR != 0).then_some([red, green, blue, alpha]),
    );
}
