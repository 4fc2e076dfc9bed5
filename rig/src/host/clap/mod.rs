//! A CLAP plugin, through clack-host.

mod callbacks;
mod processor;
mod random_calls;

use super::format::{Change, Instance, MAX_BLOCK, Processor};
use callbacks::{Callbacks, Handlers, MainThread};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui;
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::timer::PluginTimer;
use clack_host::prelude::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::ext::surround::*;
use clap_sys::plugin::clap_plugin;
use processor::{ClapProcessor, event};
use std::any::Any;
use std::ffi::{CStr, CString};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

/// The bit in a VST3 arrangement of each of CLAP's speakers.
const VST3_BITS: [u8; 20] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 24, 25];

pub fn load(path: &Path) -> PluginEntry {
    // SAFETY: this runs the library's code, which is the point.
    unsafe { PluginEntry::load(path) }.unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// A plugin that is linked into this program, and so shares its allocator and its statics.
///
/// # Safety
/// `entry` must be a `clap_plugin_entry`.
pub unsafe fn linked<T>(entry: &'static T) -> PluginEntry {
    // SAFETY: the caller vouches that this is a CLAP entry, which lives as long as the program.
    unsafe { PluginEntry::load_from_raw(&*std::ptr::from_ref(entry).cast(), c"") }.unwrap()
}

pub struct ClapInstance {
    inner: PluginInstance<Handlers>,
    /// Like Qtractor, the host runs timers and never answers a request for its main thread.
    pub ignores_callback_requests: bool,
}

impl ClapInstance {
    pub fn new(entry: &PluginEntry) -> Self {
        let info = HostInfo::new("loudline-rig", "Loudline", "", "1").unwrap();
        let inner = PluginInstance::new(
            |_| Callbacks::default(),
            |_| MainThread::default(),
            entry,
            c"org.loudline.meter",
            &info,
        );
        Self { inner: inner.unwrap(), ignores_callback_requests: false }
    }

    pub fn with_gui<R>(&mut self, work: impl FnOnce(gui::PluginGui, &PluginMainThreadHandle) -> R) -> R {
        let handle = self.inner.plugin_handle();
        work(handle.get_extension().unwrap(), &handle)
    }

    /// Does what the plugin has asked of the main thread. Gives the size that its editor wants, if new.
    pub fn serve(&mut self) -> Option<gui::GuiSize> {
        let is_wanted =
            self.inner.access_shared_handler(|callbacks| callbacks.wants_main_thread.swap(false, Relaxed));
        if is_wanted && !self.ignores_callback_requests {
            self.call_on_main_thread();
        }
        for id in self.inner.access_handler(|main| main.timers.lock().unwrap().clone()) {
            let handle = self.inner.plugin_handle();
            handle.get_extension::<PluginTimer>().unwrap().on_timer(&handle, id);
        }
        self.inner.access_shared_handler(|callbacks| callbacks.wanted_size.lock().unwrap().take())
    }

    pub fn call_on_main_thread(&mut self) {
        self.inner.call_on_main_thread_callback();
    }

    /// Serves the plugin, and gives how often it has asked for its values to be read again since the last call.
    pub fn take_rescans(&mut self) -> u32 {
        self.serve();
        self.inner.access_handler(|main| main.value_rescans.swap(0, Relaxed))
    }

    pub fn timer_count(&self) -> usize {
        self.inner.access_handler(|main| main.timers.lock().unwrap().len())
    }

    /// Gives the speakers in any order. False if the plugin refuses them.
    pub fn set_channel_map(&mut self, map: &[u8]) -> bool {
        let requests = [true, false].map(|is_input| clap_audio_port_configuration_request {
            is_input,
            port_index: 0,
            channel_count: map.len() as u32,
            port_type: CLAP_PORT_SURROUND.as_ptr(),
            port_details: map.as_ptr().cast(),
        });
        // SAFETY: the table is that of the ID, and the requests outlive the calls.
        unsafe {
            let ports: clap_plugin_configurable_audio_ports =
                self.raw_extension(CLAP_EXT_CONFIGURABLE_AUDIO_PORTS);
            ports.can_apply_configuration.unwrap()(self.raw(), requests.as_ptr(), 2)
                && ports.apply_configuration.unwrap()(self.raw(), requests.as_ptr(), 2)
        }
    }

    fn raw(&self) -> *const clap_plugin {
        self.inner.raw_instance()
    }

    /// # Safety
    /// `T` must be the table of the extension `id`.
    unsafe fn raw_extension<T: Copy>(&self, id: &CStr) -> T {
        // SAFETY: the plugin is alive, and each caller asks for the type that goes with its ID.
        unsafe {
            *(*self.raw()).get_extension.unwrap()(self.raw(), id.as_ptr()).cast::<T>().as_ref().unwrap()
        }
    }
}

impl Instance for ClapInstance {
    fn save(&mut self) -> Vec<u8> {
        let (handle, mut bytes) = (self.inner.plugin_handle(), Vec::new());
        handle.get_extension::<PluginState>().unwrap().save(&handle, &mut bytes).unwrap();
        bytes
    }

    fn load(&mut self, mut bytes: &[u8]) -> bool {
        let handle = self.inner.plugin_handle();
        handle.get_extension::<PluginState>().unwrap().load(&handle, &mut bytes).is_ok()
    }

    fn latency_frames(&mut self) -> u32 {
        let handle = self.inner.plugin_handle();
        handle.get_extension::<PluginLatency>().unwrap().get(&handle)
    }

    fn change(&mut self, name: &str, text: &str) -> Change {
        let (handle, mut buffer) = (self.inner.plugin_handle(), ParamInfoBuffer::new());
        let params: PluginParams = handle.get_extension().unwrap();
        let named = |index| {
            params
                .get_info(&handle, index, &mut buffer)
                .filter(|info| info.name == name.as_bytes())
                .map(|info| info.id)
        };
        let id =
            (0..params.count(&handle)).find_map(named).unwrap_or_else(|| panic!("no parameter {name:?}"));
        let value = params
            .text_to_value(&handle, id, &CString::new(text).unwrap())
            .unwrap_or_else(|| panic!("{name} cannot be {text:?}"));
        Change { id: id.get(), value }
    }

    fn set(&mut self, change: Change) {
        let params: PluginParams = self.inner.plugin_handle().get_extension().unwrap();
        let events = [event(change)];
        let mut handle = self.inner.inactive_plugin_handle().unwrap();
        params.flush(&mut handle, &InputEvents::from_buffer(&events), &mut OutputEvents::void());
    }

    fn reading(&mut self, parameter: &str) -> Option<String> {
        let (handle, mut buffer) = (self.inner.plugin_handle(), ParamInfoBuffer::new());
        let params: PluginParams = handle.get_extension().unwrap();
        let id = (0..params.count(&handle)).find_map(|index| {
            let info = params.get_info(&handle, index, &mut buffer)?;
            let is_read_only = info.flags - ParamInfoFlags::IS_STEPPED - ParamInfoFlags::IS_ENUM
                == ParamInfoFlags::IS_READONLY;
            (is_read_only && info.name == parameter.as_bytes()).then_some(info.id)
        })?;
        let mut room = [0; 128];
        let words = params.value_to_text(&handle, id, params.get_value(&handle, id)?, &mut room).ok()?;
        Some(String::from_utf8_lossy(words).into())
    }

    fn bypass(&mut self) -> Option<String> {
        let (handle, mut buffer) = (self.inner.plugin_handle(), ParamInfoBuffer::new());
        let params: PluginParams = handle.get_extension().unwrap();
        (0..params.count(&handle)).find_map(|index| {
            let info = params.get_info(&handle, index, &mut buffer)?;
            info.flags.contains(ParamInfoFlags::IS_BYPASS).then(|| String::from_utf8_lossy(info.name).into())
        })
    }

    fn lists(&mut self) -> Vec<String> {
        let (handle, mut buffer) = (self.inner.plugin_handle(), ParamInfoBuffer::new());
        let params: PluginParams = handle.get_extension().unwrap();
        let name = |index| {
            let info = params.get_info(&handle, index, &mut buffer)?;
            info.flags.contains(ParamInfoFlags::IS_ENUM).then(|| String::from_utf8_lossy(info.name).into())
        };
        (0..params.count(&handle)).filter_map(name).collect()
    }

    fn set_width(&mut self, channels: usize) {
        let (handle, mut buffer) = (self.inner.plugin_handle(), AudioPortsConfigBuffer::new());
        let buses: PluginAudioPortsConfig = handle.get_extension().unwrap();
        let fitting = |index| {
            buses
                .get(&handle, index, &mut buffer)
                .filter(|bus| bus.main_input.is_some_and(|port| port.channel_count as usize == channels))
                .map(|bus| bus.id)
        };
        let id = (0..buses.count(&handle))
            .find_map(fitting)
            .unwrap_or_else(|| panic!("no bus of {channels} channels"));
        buses.select(&handle, id).unwrap();
    }

    fn set_speakers(&mut self, arrangement: u64) -> bool {
        let map: Vec<u8> = (0..20).filter(|&n| arrangement >> VST3_BITS[usize::from(n)] & 1 == 1).collect();
        map.len() as u32 == arrangement.count_ones() && self.set_channel_map(&map)
    }

    fn speakers(&mut self) -> u64 {
        let mut map = [0; 64];
        // SAFETY: the table is that of the ID, and the map has the capacity given.
        let count = unsafe {
            let surround: clap_plugin_surround = self.raw_extension(CLAP_EXT_SURROUND);
            surround.get_channel_map.unwrap()(self.raw(), true, 0, map.as_mut_ptr(), 64)
        };
        map[..count as usize].iter().map(|&n| 1 << VST3_BITS[usize::from(n)]).sum()
    }

    fn set_offline(&mut self, is_offline: bool) {
        let handle = self.inner.plugin_handle();
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        handle.get_extension::<PluginRender>().unwrap().set(&handle, mode).unwrap();
    }

    fn times_marked_dirty(&mut self) -> u32 {
        self.inner.access_handler(|main| main.times_marked_dirty.load(Relaxed))
    }

    fn edits(&mut self) -> Vec<Change> {
        Vec::new()
    }

    fn call_at_random(&mut self, random: &mut fastrand::Rng) {
        // SAFETY: the plugin is alive, and this is its main thread.
        unsafe { random_calls::make_one(self, random) };
    }

    fn activate(&mut self, rate_hz: u32) -> Box<dyn Processor> {
        let configuration = PluginAudioConfiguration {
            sample_rate: rate_hz.into(),
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK as u32,
        };
        Box::new(ClapProcessor::new(self.inner.activate(|_, _| (), configuration).unwrap()))
    }

    fn deactivate(&mut self, processor: Box<dyn Processor>) {
        let processor = (processor as Box<dyn Any>).downcast::<ClapProcessor>().unwrap();
        self.inner.deactivate(processor.inner.into_stopped());
    }
}
