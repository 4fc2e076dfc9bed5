//! The editor in CLAP, always inside a window of the host's.

use super::object::ClapPlugin;
use crate::editor::{NativeSize, has_display};
use crate::host::text::c_string;
use clap_sys::ext::gui::*;
use clap_sys::ext::timer_support::clap_plugin_timer_support;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use std::ffi::{CStr, c_char};
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const API: &CStr = if cfg!(windows) {
    CLAP_WINDOW_API_WIN32
} else if cfg!(target_os = "macos") {
    CLAP_WINDOW_API_COCOA
} else {
    CLAP_WINDOW_API_X11
};

pub static GUI: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(is_api_supported),
    get_preferred_api: Some(preferred_api),
    create: Some(create),
    destroy: Some(destroy),
    set_scale: Some(set_scale),
    get_size: Some(size),
    can_resize: Some(can_resize),
    get_resize_hints: Some(resize_hints),
    adjust_size: Some(adjust_size),
    set_size: Some(set_size),
    set_parent: Some(set_parent),
    set_transient: Some(set_transient),
    suggest_title: Some(suggest_title),
    show: Some(show),
    hide: Some(hide),
};

pub static TIMER: clap_plugin_timer_support = clap_plugin_timer_support { on_timer: Some(on_timer) };

impl ClapPlugin {
    pub fn close_window(&self) {
        self.has_gui.store(false, Relaxed);
        self.window.close();
        let timer = self.timer.lock().take();
        if let Some(timer) = timer {
            self.host.0.stop_timer(timer);
        }
    }
}

/// Returns the plugin, if the host has created its editor.
unsafe fn with_gui(plugin: *const clap_plugin) -> Option<Arc<ClapPlugin>> {
    // SAFETY: the caller vouches for the pointer, as `held` needs.
    unsafe { ClapPlugin::held(plugin) }.filter(|clap| clap.has_gui.load(Relaxed))
}

unsafe fn write_size(size: NativeSize, width: *mut u32, height: *mut u32) -> bool {
    if width.is_null() || height.is_null() {
        return false;
    }
    // SAFETY: neither pointer is null, and the host has lent both for an answer.
    unsafe {
        width.write(size[0]);
        height.write(size[1]);
    }
    true
}

pub unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin is held in case the host removes it.
    if let Some(clap) = unsafe { ClapPlugin::held(plugin) } {
        clap.window.serve();
    }
}

unsafe extern "C" fn on_timer(plugin: *const clap_plugin, _: clap_id) {
    // SAFETY: the pointer goes on as the host gave it.
    unsafe { on_main_thread(plugin) };
}

unsafe extern "C" fn is_api_supported(_: *const clap_plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: the host passes null or a C string.
    !is_floating && unsafe { c_string(api) } == Some(API)
}

unsafe extern "C" fn preferred_api(
    _: *const clap_plugin,
    api: *mut *const c_char,
    is_floating: *mut bool,
) -> bool {
    // SAFETY: the host passes null or places for the two answers.
    let Some((api, is_floating)) = (unsafe { api.as_mut().zip(is_floating.as_mut()) }) else { return false };
    *api = API.as_ptr();
    *is_floating = false;
    true
}

/// The window itself waits for its parent, since on macOS one with none would be a window of its own.
unsafe extern "C" fn create(plugin: *const clap_plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    let Some(clap) = (unsafe { ClapPlugin::of(plugin) }) else { return false };
    // SAFETY: both pointers go on as the host gave them.
    let is_created = unsafe { is_api_supported(plugin, api, is_floating) }
        && has_display()
        && !clap.has_gui.swap(true, Relaxed);
    if is_created {
        // Qtractor never answers a request for its main thread, but it does run timers.
        let timer = clap.host.0.start_timer();
        *clap.timer.lock() = timer;
    }
    is_created
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin is held in case the host removes it.
    if let Some(clap) = unsafe { ClapPlugin::held(plugin) } {
        clap.close_window();
        // The last edit may have come since the last tick of the timer.
        clap.window.notify_hosts_of_changes();
    }
}

unsafe extern "C" fn set_scale(plugin: *const clap_plugin, scale: f64) -> bool {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin is held in case the host removes it.
    unsafe { ClapPlugin::held(plugin) }.is_some_and(|clap| clap.window.set_scale(scale))
}

unsafe extern "C" fn size(plugin: *const clap_plugin, width: *mut u32, height: *mut u32) -> bool {
    // SAFETY: the plugin lives through the call, and the host passes null or places for the size.
    unsafe { ClapPlugin::of(plugin).is_some_and(|clap| write_size(clap.window.editor.size(), width, height)) }
}

extern "C" fn can_resize(_: *const clap_plugin) -> bool {
    true
}

unsafe extern "C" fn resize_hints(_: *const clap_plugin, out: *mut clap_gui_resize_hints) -> bool {
    let hints = clap_gui_resize_hints {
        can_resize_horizontally: true,
        can_resize_vertically: true,
        preserve_aspect_ratio: false,
        aspect_ratio_width: 1,
        aspect_ratio_height: 1,
    };
    if !out.is_null() {
        // SAFETY: `out` is not null, and the host has lent it for this answer.
        unsafe { out.write(hints) };
    }
    !out.is_null()
}

unsafe extern "C" fn adjust_size(plugin: *const clap_plugin, width: *mut u32, height: *mut u32) -> bool {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    let Some(clap) = unsafe { ClapPlugin::of(plugin) }.filter(|_| !width.is_null() && !height.is_null())
    else {
        return false;
    };
    // SAFETY: neither pointer is null, and the host has put a size there.
    unsafe { write_size(clap.window.editor.nearest_size([width.read(), height.read()]), width, height) }
}

unsafe extern "C" fn set_size(plugin: *const clap_plugin, width: u32, height: u32) -> bool {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    unsafe { ClapPlugin::of(plugin) }.is_some_and(|clap| clap.window.set_size([width, height]))
}

unsafe extern "C" fn set_parent(plugin: *const clap_plugin, parent: *const clap_window) -> bool {
    // SAFETY: the host passes null or a window, whose API is null or a C string.
    let parent = unsafe { parent.as_ref() }.filter(|parent| unsafe { c_string(parent.api) } == Some(API));
    // On every system the handle is as wide as a pointer.
    // SAFETY: the API is this system's, whose handle has the size of a pointer.
    let Some(handle) = parent.and_then(|parent| NonNull::new(unsafe { parent.specific.ptr })) else {
        return false;
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { with_gui(plugin) }.is_some_and(|clap| {
        if clap.window.is_open() {
            clap.window.with_window(|window| window.set_parent(handle))
        } else {
            clap.window.open(handle, clap.host.0.clone())
        }
    })
}

extern "C" fn set_transient(_: *const clap_plugin, _: *const clap_window) -> bool {
    false
}

extern "C" fn suggest_title(_: *const clap_plugin, _: *const c_char) {}

unsafe extern "C" fn show(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { with_gui(plugin) }.is_some_and(|clap| clap.window.set_visible(true))
}

unsafe extern "C" fn hide(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { with_gui(plugin) }.is_some_and(|clap| clap.window.set_visible(false))
}
