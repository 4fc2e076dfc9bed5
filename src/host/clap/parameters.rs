//! The parameters in CLAP, where a stepped one runs from 0 to its number of steps.

use super::event::HostEvent;
use super::object::ClapPlugin;
use crate::host::parameters::HostParameter;
use crate::host::text::{c_string, write_c_string};
use crate::plugin::parameters::Parameters;
use clap_sys::events::*;
use clap_sys::ext::params::*;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use std::ffi::c_char;
use std::ptr;

pub static PARAMS: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(describe),
    get_value: Some(value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(flush),
};

fn highest(parameter: &HostParameter) -> f64 {
    parameter.steps().unwrap_or(1) as f64
}

/// Rounds a stepped value, which nice-plug keeps as a fraction in single precision.
fn in_clap(parameter: &HostParameter, value: f64) -> f64 {
    parameter.steps().map_or(value, |steps| (value * steps as f64).round())
}

/// Tells the host of the editor's edits, and applies the host's changes.
///
/// # Safety
/// Both lists must be null or valid.
pub unsafe fn exchange(
    parameters: &Parameters,
    changes: *const clap_input_events,
    edits: *const clap_output_events,
) {
    // SAFETY: the caller vouches that the list of edits is null or valid.
    if let Some(push) = unsafe { edits.as_ref() }.and_then(|list| list.try_push) {
        for parameter in HostParameter::take_edited(parameters) {
            // SAFETY: the function is the list's own, and it copies the event.
            send_edit(&parameter, |event| unsafe { push(edits, event) });
        }
    }
    // SAFETY: the caller vouches that the list of changes is null or valid.
    for event in unsafe { HostEvent::all(changes) } {
        // SAFETY: this is the type of the event with that number.
        if let Some(change) = unsafe { event.read::<clap_event_param_value>(CLAP_EVENT_PARAM_VALUE) }
            && let Some(parameter) = HostParameter::with_id(parameters, change.param_id)
        {
            parameter.set(change.value / highest(&parameter));
        // SAFETY: this is the type of the event with that number.
        } else if let Some(change) = unsafe { event.read::<clap_event_param_mod>(CLAP_EVENT_PARAM_MOD) }
            && let Some(parameter) = HostParameter::with_id(parameters, change.param_id)
        {
            parameter.modulate(change.amount / highest(&parameter));
        }
    }
}

/// A host with no room for the edit still finds its value in the saved state.
fn send_edit(parameter: &HostParameter, push: impl Fn(*const clap_event_header) -> bool) {
    let header = |size: usize, kind: clap_event_type| clap_event_header {
        size: size as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_: kind,
        flags: CLAP_EVENT_IS_LIVE,
    };
    let gesture = |kind| clap_event_param_gesture {
        header: header(size_of::<clap_event_param_gesture>(), kind),
        param_id: parameter.id,
    };
    let change = clap_event_param_value {
        header: header(size_of::<clap_event_param_value>(), CLAP_EVENT_PARAM_VALUE),
        param_id: parameter.id,
        cookie: ptr::null_mut(),
        note_id: -1,
        port_index: -1,
        channel: -1,
        key: -1,
        value: in_clap(parameter, parameter.value()),
    };
    push(ptr::from_ref(&gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN)).cast());
    push(ptr::from_ref(&change).cast());
    push(ptr::from_ref(&gesture(CLAP_EVENT_PARAM_GESTURE_END)).cast());
}

/// Gives `answer` the parameter with this ID, and returns whether there was one that it could answer for.
unsafe fn with_parameter(
    plugin: *const clap_plugin,
    id: clap_id,
    answer: impl FnOnce(HostParameter) -> Option<()>,
) -> bool {
    let call = |clap: &ClapPlugin| {
        HostParameter::with_id(&clap.plugin.instance().parameters, id).and_then(answer).is_some()
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { ClapPlugin::guarded(plugin, "showing a parameter", call) }
}

unsafe extern "C" fn count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    unsafe { ClapPlugin::of(plugin) }
        .map_or(0, |clap| HostParameter::all(&clap.plugin.instance().parameters).count() as u32)
}

unsafe extern "C" fn describe(plugin: *const clap_plugin, index: u32, out: *mut clap_param_info) -> bool {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    let Some(clap) = unsafe { ClapPlugin::of(plugin) }.filter(|_| !out.is_null()) else { return false };
    let Some(parameter) = HostParameter::all(&clap.plugin.instance().parameters).nth(index as usize) else {
        return false;
    };
    let flag = |flag: clap_param_info_flags, is_set: bool| if is_set { flag } else { 0 };
    let mut info = clap_param_info {
        id: parameter.id,
        flags: flag(CLAP_PARAM_IS_AUTOMATABLE | CLAP_PARAM_IS_MODULATABLE, !parameter.is_read_only)
            | flag(CLAP_PARAM_IS_READONLY, parameter.is_read_only)
            | flag(CLAP_PARAM_IS_ENUM, parameter.is_list)
            | flag(CLAP_PARAM_IS_BYPASS, parameter.is_bypass())
            | flag(CLAP_PARAM_IS_STEPPED, parameter.steps().is_some()),
        cookie: ptr::null_mut(),
        name: [0; _],
        module: [0; _],
        min_value: 0.0,
        max_value: highest(&parameter),
        default_value: in_clap(&parameter, parameter.default_value()),
    };
    write_c_string(&mut info.name, parameter.name());
    // SAFETY: `out` is not null, and the host has lent it for this answer.
    unsafe { out.write(info) };
    true
}

/// The readings are given only here. To CLAP, a value that is sent as an event is a change to the project.
unsafe extern "C" fn value(plugin: *const clap_plugin, id: clap_id, out: *mut f64) -> bool {
    let answer = |parameter: HostParameter| {
        // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
        let value = parameter.fresh_value(unsafe { ClapPlugin::of(plugin) }?.plugin.instance());
        // SAFETY: the host passes null or a place for the answer.
        *unsafe { out.as_mut() }? = in_clap(&parameter, value);
        Some(())
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { with_parameter(plugin, id, answer) }
}

unsafe extern "C" fn value_to_text(
    plugin: *const clap_plugin,
    id: clap_id,
    value: f64,
    out: *mut c_char,
    capacity: u32,
) -> bool {
    let answer = |parameter: HostParameter| {
        let text = parameter.text_of(value / highest(&parameter), true)?;
        // SAFETY: `out` is not null, and the host has said how much room it has.
        write_c_string(unsafe { std::slice::from_raw_parts_mut(out, capacity as usize) }, &text);
        Some(())
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    !out.is_null() && capacity > 0 && unsafe { with_parameter(plugin, id, answer) }
}

unsafe extern "C" fn text_to_value(
    plugin: *const clap_plugin,
    id: clap_id,
    text: *const c_char,
    out: *mut f64,
) -> bool {
    let answer = |parameter: HostParameter| {
        // SAFETY: the host passes null or a C string.
        let value = parameter.value_of_text(unsafe { c_string(text) }?.to_str().ok()?)?;
        // SAFETY: the host passes null or a place for the answer.
        *unsafe { out.as_mut() }? = in_clap(&parameter, value);
        Some(())
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { with_parameter(plugin, id, answer) }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    changes: *const clap_input_events,
    edits: *const clap_output_events,
) {
    // SAFETY: the host passes back the pointer that `create` gave it, and the plugin lives through the call.
    if let Some(instance) = unsafe { ClapPlugin::of(plugin) }.map(|clap| clap.plugin.instance()) {
        // SAFETY: the host's lists and buffers are null or valid for this call.
        instance.guarded_on_audio_thread("reading a block", || unsafe {
            exchange(&instance.parameters, changes, edits)
        });
    }
}
