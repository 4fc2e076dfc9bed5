//! The CLAP entry and its factory.

mod event;
mod gui;
mod host;
mod object;
mod parameters;
mod plugin;
mod ports;
mod process;
mod state;

#[cfg(test)]
pub use object::ClapPlugin;

use crate::host::text::c_string;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::plugin_features::*;
use clap_sys::version::CLAP_VERSION;
use std::ffi::{CStr, c_char, c_void};
use std::panic::catch_unwind;
use std::ptr;

/// Projects hold this ID, so it must never change.
const ID: &CStr = c"org.loudline.meter";

/// What a CLAP host looks up in the library.
#[unsafe(no_mangle)]
#[allow(non_upper_case_globals)]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(enter),
    deinit: Some(exit),
    get_factory: Some(factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

const FEATURES: &[*const c_char] = &[
    CLAP_PLUGIN_FEATURE_AUDIO_EFFECT.as_ptr(),
    CLAP_PLUGIN_FEATURE_ANALYZER.as_ptr(),
    CLAP_PLUGIN_FEATURE_MASTERING.as_ptr(),
    CLAP_PLUGIN_FEATURE_MONO.as_ptr(),
    CLAP_PLUGIN_FEATURE_STEREO.as_ptr(),
    CLAP_PLUGIN_FEATURE_SURROUND.as_ptr(),
    ptr::null(),
];

static DESCRIPTOR: clap_plugin_descriptor = clap_plugin_descriptor {
    clap_version: CLAP_VERSION,
    id: ID.as_ptr(),
    name: c"Loudline".as_ptr(),
    vendor: c"Loudline".as_ptr(),
    url: c"".as_ptr(),
    manual_url: c"".as_ptr(),
    support_url: c"".as_ptr(),
    version: concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast(),
    description: c"Loudness and true-peak meter".as_ptr(),
    features: FEATURES.as_ptr(),
};

extern "C" fn enter(_path: *const c_char) -> bool {
    true
}

extern "C" fn exit() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: the host passes null or a C string.
    if unsafe { c_string(id) } == Some(CLAP_PLUGIN_FACTORY_ID) {
        ptr::from_ref(&FACTORY).cast()
    } else {
        ptr::null()
    }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { &DESCRIPTOR } else { ptr::null() }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes null or a C string.
    if host.is_null() || unsafe { c_string(id) } != Some(ID) {
        return ptr::null();
    }
    // SAFETY: the host is not null, and CLAP has it outlive the plugin.
    catch_unwind(|| unsafe { plugin::create(host, &DESCRIPTOR) }).unwrap_or(ptr::null())
}
