//! The object that the host talks to. What is not written out here is nice-plug's.

use super::forward::forward;
use super::view::View;
use crate::host::loudline::Loudline;
use crate::host::signals::Signals;
use crate::host::speakers;
use crate::plugin::parameters::set_directly;
use nice_plug::wrapper::vst3::Wrapper;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use vst3::Steinberg::Vst::ChannelContext::{IInfoListener, IInfoListenerTrait};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr};

pub struct Component<const VARIANT: usize> {
    inner: Wrapper<Loudline<VARIANT>>,
    signals: Arc<Signals>,
    /// What the host last set for the input and for the output, or 0.
    arrangements: [AtomicU64; 2],
    is_set_up_offline: AtomicBool,
    bypass_id: Option<ParamID>,
}

impl<const VARIANT: usize> Component<VARIANT> {
    pub fn new() -> Self {
        let (inner, signals) = Signals::with_new(Wrapper::new);
        Self {
            bypass_id: bypass_id(&inner),
            inner,
            signals,
            arrangements: Default::default(),
            is_set_up_offline: false.into(),
        }
    }
}

impl<const VARIANT: usize> Class for Component<VARIANT> {
    type Interfaces =
        (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements, IUnitInfo, IInfoListener);
}

fn bypass_id(controller: &impl IEditControllerTrait) -> Option<ParamID> {
    // SAFETY: each index is in range, and zero is a value of each field.
    (0..unsafe { controller.getParameterCount() }).find_map(|index| unsafe {
        let mut info: ParameterInfo = std::mem::zeroed();
        controller.getParameterInfo(index, &mut info);
        (info.flags & ParameterInfo_::ParameterFlags_::kIsBypass != 0).then_some(info.id)
    })
}

fn is_offline(mode: i32) -> bool {
    i64::from(mode) == i64::from(ProcessModes_::kOffline)
}

// SAFETY, in each method: VST3 has the host pass pointers that are null or valid.
impl<const VARIANT: usize> IAudioProcessorTrait for Component<VARIANT> {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        let result = unsafe { self.inner.setBusArrangements(inputs, input_count, outputs, output_count) };
        if result == kResultOk {
            // Having been accepted, they are one bus each way.
            let (input, output) = unsafe { (*inputs, *outputs) };
            self.arrangements[0].store(input, Relaxed);
            self.arrangements[1].store(output, Relaxed);
            *self.signals.speakers.lock() = speakers::from_vst3(input);
        }
        result
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: i32,
        out: *mut SpeakerArrangement,
    ) -> tresult {
        let set = self.arrangements.get(direction as usize).map_or(0, |set| set.load(Relaxed));
        if set == 0 || index != 0 || out.is_null() {
            return unsafe { self.inner.getBusArrangement(direction, index, out) };
        }
        unsafe { out.write(set) };
        kResultOk
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        if let Some(setup) = unsafe { setup.as_ref() } {
            self.is_set_up_offline.store(is_offline(setup.processMode), Relaxed);
        }
        unsafe { self.inner.setupProcessing(setup) }
    }

    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        if is_on == 0 {
            // The wrapper tells its plugin only of a start, by a reset.
            self.signals.is_stopping.store(true, Relaxed);
            unsafe { self.inner.setProcessing(1) };
            self.signals.is_stopping.store(false, Relaxed);
        }
        unsafe { self.inner.setProcessing(is_on) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // Ardour marks an export block by block, and not in the set-up.
        let is_marked = unsafe { data.as_ref() }.is_some_and(|data| is_offline(data.processMode));
        self.signals.is_offline.store(is_marked || self.is_set_up_offline.load(Relaxed), Relaxed);
        unsafe { self.inner.process(data) }
    }

    /// Silence is part of a programme, so the host must not suspend the meter on it.
    unsafe fn getTailSamples(&self) -> u32 {
        kInfiniteTail
    }

    forward! { IAudioProcessorTrait:
        fn canProcessSampleSize(size: i32) -> tresult;
        fn getLatencySamples() -> u32;
    }
}

impl<const VARIANT: usize> IEditControllerTrait for Component<VARIANT> {
    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        let Some(inner) = (unsafe { ComPtr::from_raw(self.inner.createView(name)) }) else {
            return std::ptr::null_mut();
        };
        View::in_front_of(inner, self.signals.screen.clone()).map_or(std::ptr::null_mut(), ComPtr::into_raw)
    }

    /// While it processes, the wrapper waits for a block to bring the change. Hosts read a bypass back at once.
    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        if let Some(parameters) = self.signals.parameters.get().filter(|_| Some(id) == self.bypass_id) {
            set_directly(&parameters.bypass, value > 0.5);
        }
        unsafe { self.inner.setParamNormalized(id, value) }
    }

    unsafe fn getParameterInfo(&self, index: i32, info: *mut ParameterInfo) -> tresult {
        // The wrapper panics on the index just past the last.
        if index >= unsafe { self.inner.getParameterCount() } {
            return kInvalidArgument;
        }
        unsafe { self.inner.getParameterInfo(index, info) }
    }

    forward! { IEditControllerTrait:
        fn setComponentState(state: *mut IBStream) -> tresult;
        fn setState(state: *mut IBStream) -> tresult;
        fn getState(state: *mut IBStream) -> tresult;
        fn getParameterCount() -> i32;
        fn getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        fn normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        fn plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        fn getParamNormalized(id: ParamID) -> ParamValue;
        fn setComponentHandler(handler: *mut IComponentHandler) -> tresult;
    }
}

impl<const VARIANT: usize> IPluginBaseTrait for Component<VARIANT> {
    forward! { IPluginBaseTrait:
        fn initialize(context: *mut FUnknown) -> tresult;
        fn terminate() -> tresult;
    }
}

impl<const VARIANT: usize> IComponentTrait for Component<VARIANT> {
    forward! { IComponentTrait:
        fn getControllerClassId(class: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, direction: BusDirection) -> i32;
        fn getBusInfo(media: MediaType, direction: BusDirection, index: i32, bus: *mut BusInfo) -> tresult;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        fn activateBus(media: MediaType, direction: BusDirection, index: i32, is_on: TBool) -> tresult;
        fn setActive(is_on: TBool) -> tresult;
        fn setState(state: *mut IBStream) -> tresult;
        fn getState(state: *mut IBStream) -> tresult;
    }
}

impl<const VARIANT: usize> IProcessContextRequirementsTrait for Component<VARIANT> {
    forward! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> u32;
    }
}

impl<const VARIANT: usize> IInfoListenerTrait for Component<VARIANT> {
    forward! { IInfoListenerTrait:
        fn setChannelContextInfos(list: *mut IAttributeList) -> tresult;
    }
}

impl<const VARIANT: usize> IUnitInfoTrait for Component<VARIANT> {
    forward! { IUnitInfoTrait:
        fn getUnitCount() -> i32;
        fn getUnitInfo(index: i32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> i32;
        fn getProgramListInfo(index: i32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: ProgramListID, index: i32, name: *mut String128) -> tresult;
        fn getProgramInfo(list: ProgramListID, index: i32, key: Vst::CString, value: *mut String128) -> tresult;
        fn hasProgramPitchNames(list: ProgramListID, index: i32) -> tresult;
        fn getProgramPitchName(list: ProgramListID, index: i32, pitch: i16, name: *mut String128) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(media: MediaType, way: BusDirection, bus: i32, channel: i32, unit: *mut UnitID) -> tresult;
        fn setUnitProgramData(list: i32, index: i32, data: *mut IBStream) -> tresult;
    }
}
