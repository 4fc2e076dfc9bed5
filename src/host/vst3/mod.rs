//! The VST3 module.

// The names of methods and entry points are the SDK's.
#![allow(non_snake_case)]

mod component;
mod factory;
mod forward;
mod frame;
mod view;

use super::loudline::Loudline;
use factory::Factory;
use nice_plug::wrapper::setup_logger;
use vst3::Steinberg::IPluginFactory;
use vst3::{ComPtr, ComWrapper};

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    ComWrapper::new(Factory::new()).to_com_ptr().map_or(std::ptr::null_mut(), ComPtr::into_raw)
}

#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
#[cfg_attr(windows, unsafe(export_name = "InitDll"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleEntry"))]
extern "C" fn enter(#[cfg(not(windows))] _library: *mut std::ffi::c_void) -> bool {
    setup_logger::<Loudline<0>>();
    true
}

#[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
#[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
#[cfg_attr(not(any(windows, target_os = "macos")), unsafe(export_name = "ModuleExit"))]
extern "C" fn exit() -> bool {
    true
}
