//! Lists the variants, and makes them.

use super::component::{Component, host_name};
use crate::host::buses::{VARIANTS, Variant};
use crate::host::kind::VENDOR;
use crate::host::text::{write_c_string, write_utf16};
use parking_lot::Mutex;
use std::ffi::{c_char, c_void};
use std::panic::catch_unwind;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

const CATEGORY: &str = "Audio Module Class";
const SUBCATEGORIES: &str = "Fx|Analyzer";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const SDK_VERSION: &str = "VST 3.6.14";
const MANY_INSTANCES: i32 = PClassInfo_::ClassCardinality_::kManyInstances as i32;
const CLASS_FLAGS: u32 = Vst::ComponentFlags_::kSimpleModeSupported as u32;

#[derive(Default)]
pub struct Factory {
    /// Some hosts name themselves only here.
    host_name: Mutex<Option<String>>,
}

/// On Windows a class ID is laid out as a GUID, so that a project finds the same class on every system.
fn class_id(variant: &Variant) -> TUID {
    let mut id = variant.vst3_class;
    if cfg!(windows) {
        id[..4].reverse();
        id[4..6].reverse();
        id[6..8].reverse();
    }
    id.map(|byte| byte as c_char)
}

/// # Safety
/// `out` must be null or writable, and zero must be a value of each of its fields.
unsafe fn describe<T>(index: i32, out: *mut T, fill: impl FnOnce(&mut T, &Variant)) -> tresult {
    let variant = usize::try_from(index).ok().and_then(|index| VARIANTS.get(index));
    let Some(variant) = variant.filter(|_| !out.is_null()) else { return kInvalidArgument };
    // SAFETY: `out` is not null, and zeroes are valid in each kind of information.
    unsafe {
        out.write_bytes(0, 1);
        fill(&mut *out, variant);
    }
    kResultOk
}

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        let fill = |info: &mut PFactoryInfo, _: &Variant| {
            write_c_string(&mut info.vendor, VENDOR);
            info.flags = PFactoryInfo_::FactoryFlags_::kUnicode as i32;
        };
        // SAFETY: the host passes null or a place for this information.
        unsafe { describe(0, info, fill) }
    }

    unsafe fn countClasses(&self) -> i32 {
        VARIANTS.len() as i32
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        let fill = |info: &mut PClassInfo, variant: &Variant| {
            info.cid = class_id(variant);
            info.cardinality = MANY_INSTANCES;
            write_c_string(&mut info.category, CATEGORY);
            write_c_string(&mut info.name, variant.name);
        };
        // SAFETY: the host passes null or a place for this information.
        unsafe { describe(index, info, fill) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        out: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: the host passes null or a place for the answer.
        let Some(out) = (unsafe { out.as_mut() }) else { return kInvalidArgument };
        *out = std::ptr::null_mut();
        // SAFETY: the host passes null or the 16 bytes of a class's ID.
        let class = unsafe { class.cast::<TUID>().as_ref() };
        let variant = VARIANTS.iter().find(|variant| Some(&class_id(variant)) == class);
        let Some(variant) = variant.filter(|_| !interface.is_null()) else { return kInvalidArgument };
        let host_name = self.host_name.lock().clone();
        let made =
            catch_unwind(|| ComWrapper::new(Component::new(variant, host_name)).to_com_ptr::<FUnknown>());
        let Ok(Some(made)) = made else { return kInternalError };
        let unknown = made.as_ptr();
        // SAFETY: our own object is alive, and the ID is not null.
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), out) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        let fill = |info: &mut PClassInfo2, variant: &Variant| {
            info.cid = class_id(variant);
            info.cardinality = MANY_INSTANCES;
            info.classFlags = CLASS_FLAGS;
            write_c_string(&mut info.category, CATEGORY);
            write_c_string(&mut info.subCategories, SUBCATEGORIES);
            write_c_string(&mut info.name, variant.name);
            write_c_string(&mut info.vendor, VENDOR);
            write_c_string(&mut info.version, VERSION);
            write_c_string(&mut info.sdkVersion, SDK_VERSION);
        };
        // SAFETY: the host passes null or a place for this information.
        unsafe { describe(index, info, fill) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        let fill = |info: &mut PClassInfoW, variant: &Variant| {
            info.cid = class_id(variant);
            info.cardinality = MANY_INSTANCES;
            info.classFlags = CLASS_FLAGS;
            write_c_string(&mut info.category, CATEGORY);
            write_c_string(&mut info.subCategories, SUBCATEGORIES);
            write_utf16(&mut info.name, variant.name);
            write_utf16(&mut info.vendor, VENDOR);
            write_utf16(&mut info.version, VERSION);
            write_utf16(&mut info.sdkVersion, SDK_VERSION);
        };
        // SAFETY: the host passes null or a place for this information.
        unsafe { describe(index, info, fill) }
    }

    unsafe fn setHostContext(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host's context is null or valid for this call.
        *self.host_name.lock() = unsafe { host_name(context) };
        kResultOk
    }
}
