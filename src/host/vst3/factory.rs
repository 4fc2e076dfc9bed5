//! Lists the variants, and makes them.

use super::component::Component;
use crate::host::loudline::Loudline;
use nice_plug::wrapper::vst3::PluginInfo;
use std::ffi::c_void;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

struct Product {
    info: PluginInfo,
    make: fn() -> Option<ComPtr<FUnknown>>,
}

impl Product {
    fn of<const VARIANT: usize>() -> Self {
        Self {
            info: PluginInfo::for_plugin::<Loudline<VARIANT>>(),
            make: || ComWrapper::new(Component::<VARIANT>::new()).to_com_ptr(),
        }
    }
}

pub struct Factory([Product; 4]);

impl Factory {
    pub fn new() -> Self {
        Self([Product::of::<0>(), Product::of::<1>(), Product::of::<2>(), Product::of::<3>()])
    }

    /// # Safety
    /// `out` must be null or writable.
    unsafe fn describe<T>(&self, index: i32, out: *mut T, describe: fn(&PluginInfo) -> T) -> tresult {
        match usize::try_from(index).ok().and_then(|index| self.0.get(index)) {
            Some(product) if !out.is_null() => {
                unsafe { out.write(describe(&product.info)) };
                kResultOk
            }
            _ => kInvalidArgument,
        }
    }
}

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

// SAFETY, in each method: VST3 has the host pass pointers that are null or valid.
impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        unsafe { self.describe(0, info, PluginInfo::create_factory_info) }
    }

    unsafe fn countClasses(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        unsafe { self.describe(index, info, PluginInfo::create_class_info) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        let product = self.0.iter().find(|product| Some(product.info.cid) == class);
        let can_answer = !interface.is_null() && !out.is_null();
        let Some(made) = product.filter(|_| can_answer).and_then(|product| (product.make)()) else {
            return kInvalidArgument;
        };
        let unknown = made.as_ptr();
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), out) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        unsafe { self.describe(index, info, PluginInfo::create_class_info_2) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        unsafe { self.describe(index, info, PluginInfo::create_class_info_unicode) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
