//! The object that the host talks to: its life, its buses and its state.

use super::handler::Handler;
use super::readings::ReadingSender;
use super::status::result;
use super::stream;
use crate::host::buses::Variant;
use crate::host::kind::HostKind;
use crate::host::main_thread::ListedLink;
use crate::host::plugin::Plugin;
use crate::host::speakers::{self, LowestBits};
use crate::host::text::{read_utf16, write_utf16};
use parking_lot::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use vst3::Steinberg::Vst::ChannelContext::{self, IInfoListener, IInfoListenerTrait};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;

pub struct Component {
    pub handler: ListedLink<Handler>,
    pub plugin: Plugin,
    pub variant: &'static Variant,
    pub host_name: Mutex<Option<String>>,
    /// The speakers of the input and of the output. They take no lock, since Audacity reads them with each block.
    pub arrangements: [AtomicU64; 2],
    pub readings: ReadingSender,
    pub is_set_up_offline: AtomicBool,
    pub is_processing: AtomicBool,
    /// Each parameter that has ever come with a block has its bit here.
    pub set_by_blocks: AtomicU32,
}

impl Component {
    pub fn new(variant: &'static Variant, host_name: Option<String>) -> Self {
        let speakers = speakers::from_vst3(variant.arrangement, LowestBits::AreACount);
        let plugin = Plugin::new(variant.arrangement.count_ones() as usize, speakers);
        Self {
            handler: ListedLink::new(Handler::new(plugin.instance())),
            plugin,
            variant,
            host_name: Mutex::new(host_name),
            arrangements: [variant.arrangement; 2].map(AtomicU64::new),
            readings: ReadingSender::default(),
            is_set_up_offline: false.into(),
            is_processing: false.into(),
            set_by_blocks: 0.into(),
        }
    }

    pub fn host_kind(&self) -> HostKind {
        HostKind::named(self.host_name.lock().as_deref())
    }

    /// Runs a call from the host's main thread, and keeps any panic from it.
    pub fn guarded(&self, doing: &str, call: impl FnOnce() -> tresult) -> tresult {
        self.plugin.instance().guarded(doing, || Some(call())).unwrap_or(kInternalError)
    }
}

/// Some hosts release a plugin that they have not terminated.
impl Drop for Component {
    fn drop(&mut self) {
        self.handler.0.set(None);
    }
}

/// # Safety
/// `context` must be null or a live object.
pub unsafe fn host_name(context: *mut FUnknown) -> Option<String> {
    // SAFETY: the caller vouches that the context is null or a live object.
    let application = unsafe { ComRef::from_raw(context) }?.cast::<IHostApplication>()?;
    let mut name: String128 = [0; 128];
    // SAFETY: the buffer has the 128 units that VST3 asks for.
    let is_given = unsafe { application.getName(&mut name) } == kResultOk;
    Some(read_utf16(name.into_iter())).filter(|name| is_given && !name.is_empty())
}

/// The plugin has one audio bus each way, and no others.
fn is_main_bus(media: MediaType, direction: BusDirection, index: i32) -> bool {
    media == AUDIO && (0..2).contains(&direction) && index == 0
}

impl Class for Component {
    type Interfaces =
        (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements, IInfoListener);
}

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host's context is null or valid for this call.
        if let Some(name) = unsafe { host_name(context) } {
            *self.host_name.lock() = Some(name);
        }
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        self.handler.0.set(None);
        // SAFETY: the call takes no pointer.
        unsafe { self.setActive(0) }
    }
}

impl IComponentTrait for Component {
    /// The component is its own controller.
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNoInterface
    }

    unsafe fn setIoMode(&self, _: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> i32 {
        is_main_bus(media, direction, 0).into()
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
        out: *mut BusInfo,
    ) -> tresult {
        if out.is_null() || !is_main_bus(media, direction, index) {
            return kInvalidArgument;
        }
        let mut info = BusInfo {
            mediaType: media,
            direction,
            channelCount: self.arrangements[0].load(Relaxed).count_ones() as i32,
            name: [0; 128],
            busType: BusTypes_::kMain as BusType,
            flags: BusInfo_::BusFlags_::kDefaultActive as u32,
        };
        write_utf16(
            &mut info.name,
            if direction == BusDirections_::kInput as BusDirection { "Input" } else { "Output" },
        );
        // SAFETY: `out` is not null, and the host has lent it for this answer.
        unsafe { out.write(info) };
        kResultOk
    }

    unsafe fn getRoutingInfo(&self, input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult {
        // SAFETY: the host passes null or a value that lasts for this call.
        let Some(&routing) = (unsafe { input.as_ref() }).filter(|_| !output.is_null()) else {
            return kInvalidArgument;
        };
        // SAFETY: `out` is not null, and the host has lent it for this answer.
        unsafe { output.write(routing) };
        result(is_main_bus(routing.mediaType, 0, routing.busIndex))
    }

    unsafe fn activateBus(&self, media: MediaType, direction: BusDirection, index: i32, _: TBool) -> tresult {
        if is_main_bus(media, direction, index) { kResultOk } else { kInvalidArgument }
    }

    unsafe fn setActive(&self, is_on: TBool) -> tresult {
        if is_on != 0 && self.plugin.setup().rate_hz.is_none() {
            return kResultFalse;
        }
        self.guarded("starting or stopping", || {
            // A second activation begins anew, as the first did.
            self.plugin.change_setup(|setup| setup.is_active = false);
            self.plugin.change_setup(|setup| setup.is_active = is_on != 0);
            if is_on == 0 {
                self.is_processing.store(false, Relaxed);
            }
            kResultOk
        })
    }

    unsafe fn setState(&self, state: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is null or valid for this call.
        let Some(state) = (unsafe { ComRef::from_raw(state) }) else { return kInvalidArgument };
        self.guarded("loading", || {
            result(stream::read_all(state).is_some_and(|bytes| self.plugin.instance().load(&bytes)))
        })
    }

    unsafe fn getState(&self, state: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is null or valid for this call.
        let Some(state) = (unsafe { ComRef::from_raw(state) }) else { return kInvalidArgument };
        self.guarded("saving", || result(stream::write_all(state, &self.plugin.instance().save())))
    }
}

impl IInfoListenerTrait for Component {
    unsafe fn setChannelContextInfos(&self, list: *mut IAttributeList) -> tresult {
        // SAFETY: the host's list is null or valid for this call.
        let Some(list) = (unsafe { ComRef::from_raw(list) }) else { return kInvalidArgument };
        // Some hosts take the size for a count of characters, so the buffer has room for that too.
        let mut name = [0; size_of::<String128>()];
        let mut argb = 0;
        let has_name =
            // SAFETY: the size that is given is no more than the buffer's.
            unsafe { list.getString(ChannelContext::kChannelNameKey, name.as_mut_ptr(), name.len() as u32) };
        // SAFETY: the key is a C string, and the number outlives the call.
        let has_colour = unsafe { list.getInt(ChannelContext::kChannelColorKey, &mut argb) };
        let name = (has_name == kResultOk).then(|| read_utf16(name.into_iter()));
        if let Some(name) = name.as_ref().filter(|_| self.host_kind() == HostKind::Ardour) {
            self.plugin.copy_watch.set_track(name);
        }
        self.plugin
            .set_track(name, (has_colour == kResultOk).then_some((argb as u32).rotate_left(8).to_be_bytes()));
        kResultOk
    }
}
