//! Surround in CLAP. The plugin tells the host which channel is which, and a host that has an order
//! of its own can set that.

use super::object::ClapPlugin;
use crate::host::buses::{WIDTHS, is_a_width};
use crate::host::speakers;
use crate::host::text::write_c_string;
use crate::plugin::Bus;
use crate::plugin::channel_order::{ChannelOrder, Layouts};
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::ext::surround::*;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use std::ffi::{CStr, c_char, c_void};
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

/// Returns the order that the plugin assumes for a surround bus, where it has one.
fn usual_map(channels: usize) -> Option<Vec<u8>> {
    let layouts = Layouts::of(Bus::unnamed(0, channels)).filter(|_| channels > 2)?;
    speakers::to_clap(&layouts.pick(ChannelOrder::Wave))
}

fn current_map(clap: &ClapPlugin) -> Option<Vec<u8>> {
    let named = clap.channel_map.lock().clone();
    named.or_else(|| usual_map(clap.plugin.setup().channels))
}

fn port_type(channels: usize, has_map: bool) -> *const c_char {
    match channels {
        _ if has_map => CLAP_PORT_SURROUND.as_ptr(),
        1 => CLAP_PORT_MONO.as_ptr(),
        2 => CLAP_PORT_STEREO.as_ptr(),
        _ => ptr::null(),
    }
}

extern "C" fn port_count(_: *const clap_plugin, _is_input: bool) -> u32 {
    1
}

unsafe extern "C" fn port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    out: *mut clap_audio_port_info,
) -> bool {
    let describe = |clap: &ClapPlugin| {
        let channels = clap.plugin.setup().channels;
        let mut info = clap_audio_port_info {
            id: (!is_input).into(),
            name: [0; _],
            flags: CLAP_AUDIO_PORT_IS_MAIN,
            channel_count: channels as u32,
            port_type: port_type(channels, current_map(clap).is_some()),
            in_place_pair: is_input.into(),
        };
        write_c_string(&mut info.name, if is_input { "Input" } else { "Output" });
        // SAFETY: `out` is not null, and the host has lent it for this answer.
        unsafe { out.write(info) };
        true
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    index == 0 && !out.is_null() && unsafe { ClapPlugin::guarded(plugin, "describing the bus", describe) }
}

extern "C" fn config_count(_: *const clap_plugin) -> u32 {
    WIDTHS.len() as u32
}

unsafe extern "C" fn config(
    plugin: *const clap_plugin,
    index: u32,
    out: *mut clap_audio_ports_config,
) -> bool {
    let Some(width) = WIDTHS.get(index as usize).filter(|_| !out.is_null()) else { return false };
    let describe = |_: &ClapPlugin| {
        let port_type = port_type(width.channels, usual_map(width.channels).is_some());
        let mut config = clap_audio_ports_config {
            id: index,
            name: [0; _],
            input_port_count: 1,
            output_port_count: 1,
            has_main_input: true,
            main_input_channel_count: width.channels as u32,
            main_input_port_type: port_type,
            has_main_output: true,
            main_output_channel_count: width.channels as u32,
            main_output_port_type: port_type,
        };
        write_c_string(&mut config.name, width.name);
        // SAFETY: `out` is not null, and the host has lent it for this answer.
        unsafe { out.write(config) };
        true
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { ClapPlugin::guarded(plugin, "describing the bus", describe) }
}

unsafe extern "C" fn select(plugin: *const clap_plugin, id: clap_id) -> bool {
    WIDTHS
        .get(id as usize)
        // SAFETY: the host passes back the pointer that `create` gave it.
        .is_some_and(|width| unsafe { configure(plugin, Wish { channels: width.channels, map: None }) })
}

extern "C" fn takes_mask(_: *const clap_plugin, mask: u64) -> bool {
    let map: Vec<u8> = (0..64).filter(|bit| mask >> bit & 1 == 1).collect();
    is_a_width(map.len()) && speakers::from_clap(&map).is_some()
}

unsafe extern "C" fn channel_map(
    plugin: *const clap_plugin,
    _is_input: bool,
    index: u32,
    out: *mut u8,
    capacity: u32,
) -> u32 {
    if out.is_null() || index != 0 {
        return 0;
    }
    // SAFETY: the host passes back the pointer that `create` gave it.
    let map = unsafe { ClapPlugin::guarded(plugin, "describing the bus", current_map) }.unwrap_or_default();
    let count = map.len().min(capacity as usize);
    // SAFETY: `out` is not null, and `count` is within both the map and the host's room.
    unsafe { out.copy_from_nonoverlapping(map.as_ptr(), count) };
    count as u32
}

#[derive(PartialEq)]
struct Wish {
    channels: usize,
    map: Option<Vec<u8>>,
}

impl Wish {
    /// Audio passes unchanged, so what is asked of the input and of the output must be the same.
    unsafe fn of_all(requests: *const Request, count: u32) -> Option<Self> {
        let count = if requests.is_null() { 0 } else { count as usize };
        // SAFETY: the list is not null, and has `count` requests.
        let mut wishes = (0..count).map(|index| unsafe { Self::of(&*requests.add(index)) });
        let first = wishes.next()??;
        wishes.all(|wish| wish.as_ref() == Some(&first)).then_some(first)
    }

    unsafe fn of(request: &Request) -> Option<Self> {
        let channels = Some(request.channel_count as usize)
            .filter(|&count| is_a_width(count) && request.port_index == 0)?;
        let kind =
            // SAFETY: the type is not null, so it is a C string.
            if request.port_type.is_null() { c"" } else { unsafe { CStr::from_ptr(request.port_type) } };
        if kind != CLAP_PORT_SURROUND {
            return [c"", CLAP_PORT_MONO, CLAP_PORT_STEREO]
                .contains(&kind)
                .then_some(Self { channels, map: None });
        }
        if request.port_details.is_null() {
            return None;
        }
        // SAFETY: the details of a surround port are a byte for each channel, and are not null.
        let map = unsafe { std::slice::from_raw_parts(request.port_details.cast(), channels) };
        speakers::from_clap(map).map(|_| Self { channels, map: Some(map.to_vec()) })
    }
}

unsafe extern "C" fn can_apply(_: *const clap_plugin, requests: *const Request, count: u32) -> bool {
    // SAFETY: the host passes null or `count` requests, and the pointer that `create` gave it.
    unsafe { Wish::of_all(requests, count) }.is_some()
}

unsafe extern "C" fn apply(plugin: *const clap_plugin, requests: *const Request, count: u32) -> bool {
    // SAFETY: the host passes null or `count` requests, and the pointer that `create` gave it.
    unsafe { Wish::of_all(requests, count).is_some_and(|wish| configure(plugin, wish)) }
}

unsafe fn configure(plugin: *const clap_plugin, wish: Wish) -> bool {
    let change = |clap: &ClapPlugin| {
        clap.plugin.change_setup(|setup| {
            setup.channels = wish.channels;
            setup.speakers = wish.map.as_deref().and_then(speakers::from_clap);
        });
        *clap.channel_map.lock() = wish.map;
        true
    };
    // SAFETY: the host passes back the pointer that `create` gave it.
    unsafe { ClapPlugin::guarded(plugin, "changing the bus", change) }
}
