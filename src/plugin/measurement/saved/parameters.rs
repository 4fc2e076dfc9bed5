//! The parameters' values by their IDs. A choice is saved by its own ID, so that choices can be reordered.

use crate::plugin::shared::parameters::Parameters;
use crate::plugin::shared::readings::set_directly;
use nice_plug_core::params::internals::ParamPtr;
use nice_plug_core::params::{InternalParamMut, Param};
use nice_plug_core::plugin::ParamValue;
use std::collections::BTreeMap;

pub fn save(parameters: &Parameters) -> BTreeMap<String, ParamValue> {
    // SAFETY: the pointers are to the fields of `parameters`.
    let value = |param: ParamPtr| unsafe {
        match param {
            ParamPtr::FloatParam(param) => ParamValue::F32((*param).unmodulated_plain_value()),
            ParamPtr::IntParam(param) => ParamValue::I32((*param).unmodulated_plain_value()),
            ParamPtr::BoolParam(param) => ParamValue::Bool((*param).unmodulated_plain_value()),
            ParamPtr::EnumParam(param) => {
                ParamValue::String((*param).unmodulated_plain_id().unwrap_or_default().to_owned())
            }
        }
    };
    parameters.by_id().into_iter().map(|(id, param)| (id.to_owned(), value(param))).collect()
}

/// Returns what was dropped, in words.
pub fn load(parameters: &Parameters, saved: &BTreeMap<String, ParamValue>) -> Vec<String> {
    if !saved.contains_key("more_specs") {
        // A project from before this parameter means the spec that it names.
        set_directly(&parameters.more_specs, 0);
    }
    parameters.by_id().into_iter().for_each(|(_, param)| parameters.announce(param, None));
    let mut dropped = Vec::new();
    for (id, value) in saved {
        let is_loaded = match (parameters.by_id().into_iter().find(|(known, _)| known == id), value) {
            (Some(("reset", _)), &ParamValue::Bool(is_on)) => {
                parameters.load_reset(is_on);
                true
            }
            // SAFETY: the pointer is to a field of `parameters`.
            (Some((_, param)), value) => unsafe { set(param, value) },
            (None, _) => false,
        };
        if !is_loaded {
            dropped.push(format!("the parameter {id:?}"));
        }
    }
    dropped
}

/// Returns false, and changes nothing, if the parameter cannot hold this value.
///
/// # Safety
/// `param` must point to a live parameter.
unsafe fn set(param: ParamPtr, value: &ParamValue) -> bool {
    // SAFETY: the caller's parameters outlive this call.
    unsafe {
        let range = param.preview_plain(0.0)..=param.preview_plain(1.0);
        match (param, value) {
            (ParamPtr::FloatParam(param), &ParamValue::F32(value)) if range.contains(&value) => {
                (*param)._internal_set_plain_value(value)
            }
            (ParamPtr::IntParam(param), &ParamValue::I32(value)) if range.contains(&(value as f32)) => {
                (*param)._internal_set_plain_value(value)
            }
            (ParamPtr::EnumParam(param), &ParamValue::I32(index)) if range.contains(&(index as f32)) => {
                (*param)._internal_set_plain_value(index)
            }
            (ParamPtr::BoolParam(param), &ParamValue::Bool(value)) => {
                (*param)._internal_set_plain_value(value)
            }
            (ParamPtr::EnumParam(param), ParamValue::String(id)) => return (*param).set_from_id(id),
            _ => return false,
        };
        true
    }
}
