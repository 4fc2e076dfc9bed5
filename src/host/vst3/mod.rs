//! The VST3 module.

// The names of methods and entry points are the SDK's.
#![allow(non_snake_case)]
// The SDK's enumerations are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod component;
mod controller;
mod factory;
mod frame;
mod handler;
mod keys;
mod processor;
mod readings;
mod status;
mod stream;
mod view;

use factory::Factory;
use vst3::Steinberg::IPluginFactory;
use vst3::{ComPtr, ComWrapper};

/// What a VST3 host looks up in the library.
#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    ComWrapper::new(Factory::default()).to_com_ptr().map_or(std::ptr::null_mut(), ComPtr::into_raw)
}

#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleEntry"))]
extern "C" fn enter(#[cfg(not(windows))] _library: *mut std::ffi::c_void) -> bool {
    true
}

#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleExit"))]
extern "C" fn exit() -> bool {
    true
}
