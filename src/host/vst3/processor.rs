//! The component's speakers, and its blocks of audio.

use super::component::Component;
use super::status::result;
use crate::host::buffers::{HostBus, pass_through};
use crate::host::kind::HostKind;
use crate::host::speakers::{self, LowestBits};
use crate::plugin::{MusicalTime, Transport};
use std::sync::atomic::Ordering::Relaxed;
use vst3::ComRef;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

const SINGLE_PRECISION: i32 = SymbolicSampleSizes_::kSample32 as i32;
const DOUBLE_PRECISION: i32 = SymbolicSampleSizes_::kSample64 as i32;
const OFFLINE: i32 = ProcessModes_::kOffline as i32;

fn transport(context: Option<&ProcessContext>, is_offline: bool) -> Transport {
    let Some(context) = context else { return Transport { is_offline, ..Transport::default() } };
    let has = |flags: ProcessContext_::StatesAndFlags| context.state & flags as u32 == flags as u32;
    let musical_time = MusicalTime {
        tempo_bpm: context.tempo,
        position_beats: has(kProjectTimeMusicValid).then_some(context.projectTimeMusic),
        loop_beats: has(kCycleActive | kCycleValid).then_some(context.cycleStartMusic..context.cycleEndMusic),
    };
    Transport {
        playing: has(kPlaying),
        position_frames: Some(context.projectTimeSamples),
        is_offline,
        musical_time: has(kTempoValid).then_some(musical_time),
        ..Transport::default()
    }
}

/// # Safety
/// `first` must be null or point to `count` buses, with the buffers that `data` says they have.
unsafe fn buses(
    first: *mut AudioBusBuffers,
    count: i32,
    data: &ProcessData,
) -> impl Iterator<Item = HostBus> {
    let is_known = [SINGLE_PRECISION, DOUBLE_PRECISION].contains(&data.symbolicSampleSize);
    let count = if first.is_null() || !is_known { 0 } else { count.max(0) as usize };
    // SAFETY: the list is not null and has this many buses, whose channels each hold the block's frames.
    (0..count).map(move |number| unsafe {
        let bus = first.add(number).read();
        let (channels, frames) = (bus.numChannels.max(0) as usize, data.numSamples.max(0) as usize);
        if data.symbolicSampleSize == SINGLE_PRECISION {
            HostBus::new(bus.__field0.channelBuffers32, channels, frames)
        } else {
            HostBus::new(bus.__field0.channelBuffers64, channels, frames)
        }
    })
}

impl Component {
    /// Every point is applied, since Reset acts even if it goes on and off again within the block.
    ///
    /// # Safety
    /// `changes` must be null or a live object.
    unsafe fn apply_changes(&self, changes: *mut IParameterChanges) {
        // SAFETY: the caller vouches that the changes are null or valid.
        let Some(changes) = (unsafe { ComRef::from_raw(changes) }) else { return };
        // SAFETY: the list is alive for this block, and gives null or a live queue.
        for number in 0..unsafe { changes.getParameterCount() } {
            // SAFETY: the list is alive for this block, and gives null or a live queue.
            let Some(queue) = (unsafe { ComRef::from_raw(changes.getParameterData(number)) }) else {
                continue;
            };
            // SAFETY: the queue is alive for this block, and each pointer is to a local.
            let Some(parameter) = self.parameter(unsafe { queue.getParameterId() }) else { continue };
            self.set_by_blocks.fetch_or(parameter.bit(), Relaxed);
            // SAFETY: the queue is alive for this block, and each pointer is to a local.
            for point in 0..unsafe { queue.getPointCount() } {
                let (mut frame, mut value) = (0, 0.0);
                // SAFETY: the queue is alive for this block, and each pointer is to a local.
                if unsafe { queue.getPoint(point, &mut frame, &mut value) } == kResultOk {
                    parameter.set(value);
                }
            }
        }
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        if inputs.is_null() || outputs.is_null() || (input_count, output_count) != (1, 1) {
            return kResultFalse;
        }
        // SAFETY: neither list is null, and each has the one arrangement.
        let (input, output) = unsafe { (inputs.read(), outputs.read()) };
        let channels = input.count_ones() as usize;
        if !self.variant.takes(channels) || output.count_ones() != input.count_ones() {
            return kResultFalse;
        }
        self.guarded("changing the bus", || {
            let lowest_bits = LowestBits::in_host(self.host_kind());
            self.arrangements[0].store(input, Relaxed);
            self.arrangements[1].store(output, Relaxed);
            self.plugin.change_setup(|setup| {
                setup.channels = channels;
                setup.speakers = speakers::from_vst3(input, lowest_bits);
            });
            kResultOk
        })
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: i32,
        out: *mut SpeakerArrangement,
    ) -> tresult {
        let arrangement = self.arrangements.get(direction as usize).map(|speakers| speakers.load(Relaxed));
        let Some(arrangement) = arrangement.filter(|_| index == 0 && !out.is_null()) else {
            return kInvalidArgument;
        };
        // SAFETY: `out` is not null, and the host has lent it for this answer.
        unsafe { out.write(arrangement) };
        kResultOk
    }

    unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
        result(size == SINGLE_PRECISION)
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        0
    }

    unsafe fn setupProcessing(&self, wanted: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes null or a value that lasts for this call.
        let Some(wanted) = (unsafe { wanted.as_ref() }) else { return kInvalidArgument };
        self.guarded("changing the rate", || {
            self.readings.is_off.store(self.host_kind() == HostKind::Bitwig, Relaxed);
            let is_offline = wanted.processMode == OFFLINE;
            self.plugin.is_render_pending.store(is_offline, Relaxed);
            if self.is_set_up_offline.swap(is_offline, Relaxed) != is_offline {
                self.plugin.interrupt_before_next_block();
            }
            self.plugin.change_setup(|setup| setup.rate_hz = Some(wanted.sampleRate.round() as u32));
            result(wanted.symbolicSampleSize == SINGLE_PRECISION)
        })
    }

    unsafe fn setProcessing(&self, is_on: TBool) -> tresult {
        self.is_processing.store(is_on != 0, Relaxed);
        if is_on == 0 {
            self.plugin.interrupt();
        }
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host passes null or a value that lasts for this call.
        let Some(data) = (unsafe { data.as_ref() }) else { return kInvalidArgument };
        // SAFETY: the host's buses are null or valid for this block.
        let inputs = || unsafe { buses(data.inputs, data.numInputs, data) };
        let instance = self.plugin.instance();
        instance.guarded_on_audio_thread("reading a block", || {
            // SAFETY: the host's list of changes is null or valid for this block.
            unsafe { self.apply_changes(data.inputParameterChanges) };
            // Ardour and JUCE change the mode from block to block, and leave the set-up as it was.
            let is_offline = data.processMode == OFFLINE;
            // SAFETY: the host's transport is null or valid for this block.
            let transport = transport(unsafe { data.processContext.as_ref() }, is_offline);
            self.plugin.measure(inputs().next(), 0..data.numSamples.max(0) as usize, &transport);
            // SAFETY: the host's buses are null or valid for this block.
            let output = unsafe { buses(data.outputs, data.numOutputs, data) }.next();
            if let Some(output) = output.filter(|_| data.numSamples > 0) {
                self.plugin.watch_for_copies(output, &transport);
            }
            // SAFETY: the host's list of changes is null or valid for this block.
            if let Some(changes) = unsafe { ComRef::from_raw(data.outputParameterChanges) } {
                self.readings.send(&self.plugin, data.numSamples.max(0) as u64, is_offline, changes);
            }
        });
        if data.numSamples > 0 {
            instance.guarded_on_audio_thread("passing audio on", || {
                // SAFETY: the host's buses are null or valid for this block.
                pass_through(inputs(), unsafe { buses(data.outputs, data.numOutputs, data) });
            });
            if data.numOutputs > 0 && !data.outputs.is_null() {
                let has_input = data.numInputs > 0 && !data.inputs.is_null();
                // SAFETY: the buses that are touched have been seen to exist.
                unsafe {
                    (*data.outputs).silenceFlags = if has_input { (*data.inputs).silenceFlags } else { 0 }
                };
            }
        }
        kResultOk
    }

    /// Silence is part of a programme, so the host must not suspend the meter on it.
    unsafe fn getTailSamples(&self) -> u32 {
        kInfiniteTail
    }
}

impl IProcessContextRequirementsTrait for Component {
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        use IProcessContextRequirements_::Flags_::*;
        (kNeedProjectTimeMusic | kNeedCycleMusic | kNeedTempo | kNeedTransportState) as u32
    }
}
