//! A VST3 plugin on the audio thread.

use super::objects::Changes;
use super::sent::SentValues;
use crate::host::buffers::{Bus, Wiring, first_of};
use crate::host::format::{Block, Change, Processor, Transport};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;
use vst3::{ComPtr, ComWrapper};

/// At this tempo a beat is a second.
const TEMPO_BPM: f64 = 60.0;

pub struct Vst3Processor(pub ComPtr<IAudioProcessor>, pub ComWrapper<SentValues>);

pub fn process_mode(is_offline: bool) -> i32 {
    (if is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime }) as _
}

fn buses(buses: &mut [Bus]) -> Vec<AudioBusBuffers> {
    let bus = |bus: &mut Bus| AudioBusBuffers {
        numChannels: bus.channel_count() as i32,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 { channelBuffers32: bus.list() },
    };
    buses.iter_mut().map(bus).collect()
}

fn context(block: &Block) -> Option<ProcessContext> {
    let playing = match block.transport {
        Transport::Playing | Transport::Frozen => kPlaying,
        Transport::Stopped | Transport::PreRoll => 0,
        Transport::PlayingWithNoPosition | Transport::Absent => return None,
    };
    let looping = if block.loop_s.is_some() { kCycleActive | kCycleValid } else { 0 };
    let loop_s = block.loop_s.clone().unwrap_or_default();
    Some(ProcessContext {
        state: (playing | looping | kTempoValid) as _,
        sampleRate: block.rate_hz.into(),
        projectTimeSamples: block.position_frames,
        cycleStartMusic: loop_s.start,
        cycleEndMusic: loop_s.end,
        tempo: TEMPO_BPM,
        // SAFETY: the rest are numbers.
        ..unsafe { std::mem::zeroed() }
    })
}

impl Processor for Vst3Processor {
    fn process(&mut self, block: Block) -> u64 {
        let mut context = context(&block);
        let changes = Changes::of(block.changes);
        let mut wiring = Wiring::new(block.buffers, block.input, block.output);
        let (mut inputs, mut outputs) = (buses(&mut wiring.inputs), buses(&mut wiring.outputs));
        let mut data = ProcessData {
            processMode: process_mode(block.is_offline),
            numSamples: block.input[0].len() as i32,
            symbolicSampleSize: wiring.is_double.into(),
            numInputs: inputs.len() as i32,
            numOutputs: outputs.len() as i32,
            inputs: first_of(&mut inputs),
            outputs: first_of(&mut outputs),
            inputParameterChanges: changes.as_ptr(),
            outputParameterChanges: self.1.as_com_ref().unwrap().as_ptr(),
            processContext: context.as_mut().map_or(std::ptr::null_mut(), std::ptr::from_mut),
            // SAFETY: zeroes are no audio and null pointers.
            ..unsafe { std::mem::zeroed() }
        };
        let allocations =
            // SAFETY: the plugin is active, and all that the data points to outlives the call.
            crate::allocations::during(|| assert_eq!(unsafe { self.0.process(&mut data) }, kResultOk));
        wiring.collect(block.input, block.output);
        allocations
    }

    fn set(&mut self, change: Change) {
        let changes = Changes::of(&[change]);
        let mut data =
            // SAFETY: zeroes are no audio and null pointers.
            ProcessData { inputParameterChanges: changes.as_ptr(), ..unsafe { std::mem::zeroed() } };
        // SAFETY: the plugin is active, and all that the data points to outlives the call.
        assert_eq!(unsafe { self.0.process(&mut data) }, kResultOk);
    }

    fn set_processing(&mut self, is_on: bool) {
        // SAFETY: we hold a reference to the object, and the call takes no pointer.
        assert_eq!(unsafe { self.0.setProcessing(is_on.into()) }, kResultOk);
    }

    fn reset(&mut self) {
        self.set_processing(false);
        self.set_processing(true);
    }

    fn has_infinite_tail(&mut self) -> bool {
        // SAFETY: we hold a reference to the object, and the call takes no pointer.
        unsafe { self.0.getTailSamples() == kInfiniteTail }
    }

    fn edits(&mut self) -> Vec<Change> {
        Vec::new()
    }
}
