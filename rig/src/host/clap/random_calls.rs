//! The calls that CLAP allows on the main thread at any time, with arguments in and out of range.

use super::ClapInstance;
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::gui::*;
use clap_sys::ext::latency::*;
use clap_sys::ext::params::*;
use clap_sys::ext::render::*;
use clap_sys::ext::surround::*;
use clap_sys::ext::tail::*;
use clap_sys::ext::track_info::*;
use std::mem::zeroed;

/// # Safety
/// It must be called on the plugin's main thread. Each structure that is zeroed holds only numbers and pointers.
pub unsafe fn make_one(instance: &ClapInstance, random: &mut fastrand::Rng) {
    let (plugin, index) = (instance.raw(), [0, 0, 1, random.u32(..18), u32::MAX][random.usize(..5)]);
    let value = [random.f64(), 70.0 * random.f64(), -1.0, 1e300, f64::NAN][random.usize(..5)];
    // SAFETY: the plugin is alive, and each pointer is null or to a local that outlives the call.
    unsafe {
        let params: clap_plugin_params = instance.raw_extension(CLAP_EXT_PARAMS);
        let gui: clap_plugin_gui = instance.raw_extension(CLAP_EXT_GUI);
        let mut info: clap_param_info = zeroed();
        params.get_info.unwrap()(plugin, index, &mut info);
        let (mut width, mut height) = (random.u32(..3000), random.u32(..) >> random.u32(..32));
        match random.u8(..13) {
            0 => _ = params.get_value.unwrap()(plugin, info.id, &mut 0.0),
            1 => {
                _ = params.value_to_text.unwrap()(
                    plugin,
                    info.id,
                    value,
                    [0; 64].as_mut_ptr(),
                    random.u32(..=64),
                )
            }
            2 => {
                let text =
                    [c"On", c"-14", c"Netflix", c"", c"\xff", c"1e99", c"99999999999"][random.usize(..7)];
                params.text_to_value.unwrap()(plugin, info.id, text.as_ptr(), &mut 0.0);
            }
            3 => {
                let ports: clap_plugin_audio_ports = instance.raw_extension(CLAP_EXT_AUDIO_PORTS);
                ports.count.unwrap()(plugin, random.bool());
                ports.get.unwrap()(plugin, index, random.bool(), &mut zeroed());
            }
            4 => {
                let configs: clap_plugin_audio_ports_config =
                    instance.raw_extension(CLAP_EXT_AUDIO_PORTS_CONFIG);
                configs.count.unwrap()(plugin);
                configs.get.unwrap()(plugin, index, &mut zeroed());
            }
            5 => {
                let surround: clap_plugin_surround = instance.raw_extension(CLAP_EXT_SURROUND);
                surround.is_channel_mask_supported.unwrap()(plugin, random.u64(..) >> random.u32(..64));
                surround.get_channel_map.unwrap()(
                    plugin,
                    random.bool(),
                    index,
                    [0; 16].as_mut_ptr(),
                    random.u32(..=16),
                );
            }
            6 => {
                instance.raw_extension::<clap_plugin_latency>(CLAP_EXT_LATENCY).get.unwrap()(plugin);
                instance.raw_extension::<clap_plugin_tail>(CLAP_EXT_TAIL).get.unwrap()(plugin);
            }
            7 => {
                let render: clap_plugin_render = instance.raw_extension(CLAP_EXT_RENDER);
                render.has_hard_realtime_requirement.unwrap()(plugin);
                render.set.unwrap()(plugin, random.i32(0..2));
            }
            8 => {
                instance.raw_extension::<clap_plugin_track_info>(CLAP_EXT_TRACK_INFO).changed.unwrap()(plugin)
            }
            9 => {
                gui.is_api_supported.unwrap()(plugin, CLAP_WINDOW_API_WAYLAND.as_ptr(), random.bool());
                gui.get_preferred_api.unwrap()(plugin, &mut std::ptr::null(), &mut false);
                gui.suggest_title.unwrap()(plugin, c"Mix".as_ptr());
            }
            10 => {
                gui.can_resize.unwrap()(plugin);
                gui.get_resize_hints.unwrap()(plugin, &mut zeroed());
                gui.adjust_size.unwrap()(plugin, &mut width, &mut height);
            }
            11 => _ = gui.get_size.unwrap()(plugin, &mut width, &mut height),
            _ => (*plugin).on_main_thread.unwrap()(plugin),
        }
    }
}
