//! Surround in CLAP. The plugin tells the host which channel is which, and a host that has an order
//! of its own can set that.

use super::front::Front;
use crate::host::buses::{BUSES, channels_of};
use crate::host::speakers;
use crate::plugin::Bus;
use crate::plugin::channel_order::{ChannelOrder, Layouts};
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::ext::surround::*;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use std::ffi::{CStr, c_void};
use std::ptr;

type Request = clap_audio_port_configuration_request;

static PORTS: clap_plugin_audio_ports = clap_plugin_audio_ports { count: Some(port_count), get: Some(port) };
static CONFIGS: clap_plugin_audio_ports_config =
    clap_plugin_audio_ports_config { count: Some(config_count), get: Some(config), select: Some(select) };
static SURROUND: clap_plugin_surround =
    clap_plugin_surround { is_channel_mask_supported: Some(takes_mask), get_channel_map: Some(channel_map) };
static CONFIGURABLE: clap_plugin_configurable_audio_ports = clap_plugin_configurable_audio_ports {
    can_apply_configuration: Some(can_apply),
    apply_configuration: Some(apply),
};

pub fn extension(id: &CStr) -> Option<*const c_void> {
    Some(match id {
        _ if id == CLAP_EXT_AUDIO_PORTS => ptr::from_ref(&PORTS).cast(),
        _ if id == CLAP_EXT_AUDIO_PORTS_CONFIG => ptr::from_ref(&CONFIGS).cast(),
        _ if [CLAP_EXT_SURROUND, CLAP_EXT_SURROUND_COMPAT].contains(&id) => ptr::from_ref(&SURROUND).cast(),
        _ if [CLAP_EXT_CONFIGURABLE_AUDIO_PORTS, CLAP_EXT_CONFIGURABLE_AUDIO_PORTS_COMPAT].contains(&id) => {
            ptr::from_ref(&CONFIGURABLE).cast()
        }
        _ => return None,
    })
}

fn bus_of(channels: u32) -> Option<clap_id> {
    BUSES.iter().position(|bus| channels_of(bus) == channels as usize).map(|index| index as clap_id)
}

/// The order that the plugin assumes for a surround bus, where it has one.
fn usual_map(channels: u32) -> Option<Vec<u8>> {
    let layouts = Layouts::of(Bus::unnamed(0, channels as usize)).filter(|_| channels > 2)?;
    speakers::to_clap(&layouts.pick(ChannelOrder::Wave))
}

fn current_map(front: &Front, channels: u32) -> Option<Vec<u8>> {
    front.channel_map.lock().clone().or_else(|| usual_map(channels))
}

extern "C" fn port_count(_: *const clap_plugin, _is_input: bool) -> u32 {
    1
}

// SAFETY, here and below: the host passes back our plugin's pointer, and others that are null or valid.
unsafe extern "C" fn port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    let front = unsafe { Front::of(plugin) };
    let inner = unsafe { front.inner_extension::<clap_plugin_audio_ports>(CLAP_EXT_AUDIO_PORTS) };
    if !inner.and_then(|inner| inner.get).is_some_and(|get| unsafe { get(plugin, index, is_input, info) }) {
        return false;
    }
    let info = unsafe { &mut *info };
    if current_map(front, info.channel_count).is_some() {
        info.port_type = CLAP_PORT_SURROUND.as_ptr();
    }
    true
}

unsafe fn inner_configs<'a>(plugin: *const clap_plugin) -> Option<&'a clap_plugin_audio_ports_config> {
    unsafe { Front::of(plugin).inner_extension(CLAP_EXT_AUDIO_PORTS_CONFIG) }
}

extern "C" fn config_count(_: *const clap_plugin) -> u32 {
    BUSES.len() as u32
}

unsafe extern "C" fn config(
    plugin: *const clap_plugin,
    index: u32,
    out: *mut clap_audio_ports_config,
) -> bool {
    let get = unsafe { inner_configs(plugin) }.and_then(|inner| inner.get);
    if !get.is_some_and(|get| unsafe { get(plugin, index, out) }) {
        return false;
    }
    let config = unsafe { &mut *out };
    if usual_map(config.main_input_channel_count).is_some() {
        config.main_input_port_type = CLAP_PORT_SURROUND.as_ptr();
        config.main_output_port_type = CLAP_PORT_SURROUND.as_ptr();
    }
    true
}

unsafe extern "C" fn select(plugin: *const clap_plugin, bus: clap_id) -> bool {
    unsafe { configure(plugin, Wish { bus, map: None }) }
}

extern "C" fn takes_mask(_: *const clap_plugin, mask: u64) -> bool {
    let map: Vec<u8> = (0..64).filter(|bit| mask >> bit & 1 == 1).collect();
    bus_of(mask.count_ones()).is_some() && speakers::from_clap(&map).is_some()
}

unsafe extern "C" fn channel_map(
    plugin: *const clap_plugin,
    is_input: bool,
    index: u32,
    out: *mut u8,
    capacity: u32,
) -> u32 {
    // Zero is a value of each of its fields.
    let mut info: clap_audio_port_info = unsafe { std::mem::zeroed() };
    if out.is_null() || !unsafe { port(plugin, index, is_input, &mut info) } {
        return 0;
    }
    let map = current_map(unsafe { Front::of(plugin) }, info.channel_count).unwrap_or_default();
    let count = map.len().min(capacity as usize);
    unsafe { out.copy_from_nonoverlapping(map.as_ptr(), count) };
    count as u32
}

#[derive(PartialEq)]
struct Wish {
    bus: clap_id,
    map: Option<Vec<u8>>,
}

impl Wish {
    /// Audio passes unchanged, so what is asked of the input and of the output must be the same.
    unsafe fn of_all(requests: *const Request, count: u32) -> Option<Self> {
        let mut wishes = (0..count as usize).map(|index| unsafe { Self::of(requests.add(index).as_ref()?) });
        let first = wishes.next()??;
        wishes.all(|wish| wish.as_ref() == Some(&first)).then_some(first)
    }

    unsafe fn of(request: &Request) -> Option<Self> {
        let bus = bus_of(request.channel_count).filter(|_| request.port_index == 0)?;
        let kind =
            if request.port_type.is_null() { c"" } else { unsafe { CStr::from_ptr(request.port_type) } };
        if kind != CLAP_PORT_SURROUND {
            return [c"", CLAP_PORT_MONO, CLAP_PORT_STEREO]
                .contains(&kind)
                .then_some(Self { bus, map: None });
        }
        if request.port_details.is_null() {
            return None;
        }
        let map = unsafe {
            std::slice::from_raw_parts(request.port_details.cast(), request.channel_count as usize)
        };
        speakers::from_clap(map).map(|_| Self { bus, map: Some(map.to_vec()) })
    }
}

unsafe extern "C" fn can_apply(_: *const clap_plugin, requests: *const Request, count: u32) -> bool {
    unsafe { Wish::of_all(requests, count) }.is_some()
}

unsafe extern "C" fn apply(plugin: *const clap_plugin, requests: *const Request, count: u32) -> bool {
    unsafe { Wish::of_all(requests, count).is_some_and(|wish| configure(plugin, wish)) }
}

unsafe fn configure(plugin: *const clap_plugin, wish: Wish) -> bool {
    let select = unsafe { inner_configs(plugin) }.and_then(|inner| inner.select);
    if !select.is_some_and(|select| unsafe { select(plugin, wish.bus) }) {
        return false;
    }
    let front = unsafe { Front::of(plugin) };
    *front.signals.speakers.lock() = wish.map.as_deref().and_then(speakers::from_clap);
    *front.channel_map.lock() = wish.map;
    true
}
