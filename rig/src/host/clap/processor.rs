//! A CLAP plugin on the audio thread.

use super::callbacks::Handlers;
use crate::host::buffers::{Bus, Wiring, first_of};
use crate::host::format::{Block, Change, Processor, Transport};
use clack_extensions::params::PluginParams;
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::EventFlags;
use clack_host::events::event_types::{ParamValueEvent, TransportEvent, TransportFlags};
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;
use clack_host::utils::{BeatTime, SecondsTime};
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process};
use std::ptr::{null, null_mut};

pub struct ClapProcessor {
    pub inner: PluginAudioProcessor<Handlers>,
    /// It has room from the start, so that the plugin is not blamed for its growing.
    sent_out: EventBuffer,
}

pub fn event(change: Change) -> ParamValueEvent {
    ParamValueEvent::new(0, ClapId::new(change.id), Pckn::match_all(), change.value)
}

impl ClapProcessor {
    pub fn new(stopped: StoppedPluginAudioProcessor<Handlers>) -> Self {
        Self { inner: stopped.into(), sent_out: EventBuffer::with_capacity(32) }
    }
}

fn ports(buses: &mut [Bus], is_double: bool) -> Vec<clap_audio_buffer> {
    let port = |bus: &mut Bus| clap_audio_buffer {
        data32: if is_double { null_mut() } else { bus.list() },
        data64: if is_double { bus.list().cast() } else { null_mut() },
        channel_count: bus.channel_count() as u32,
        latency: 0,
        constant_mask: 0,
    };
    buses.iter_mut().map(port).collect()
}

impl Processor for ClapProcessor {
    fn process(&mut self, block: Block) -> u64 {
        let transport = transport_event(&block);
        let changes: Vec<_> = block.changes.iter().copied().map(event).collect();
        let events = InputEvents::from_buffer(&changes);
        let mut events_out = OutputEvents::from_buffer(&mut self.sent_out);
        let mut wiring = Wiring::new(block.buffers, block.input, block.output);
        let mut inputs = ports(&mut wiring.inputs, wiring.is_double);
        let mut outputs = ports(&mut wiring.outputs, wiring.is_double);
        let raw = clap_process {
            steady_time: -1,
            frames_count: block.input[0].len() as u32,
            transport: transport.as_ref().map_or(null(), |transport| transport.as_raw()),
            audio_inputs_count: inputs.len() as u32,
            audio_outputs_count: outputs.len() as u32,
            audio_inputs: first_of(&mut inputs),
            audio_outputs: first_of(&mut outputs),
            in_events: events.as_raw(),
            // SAFETY: the list is used only through its own function.
            out_events: unsafe { events_out.as_raw_mut() },
        };
        let plugin = self.inner.plugin_handle().as_raw_ptr();
        // SAFETY: the plugin is active, and every pointer outlives the call.
        let process = || assert_ne!(unsafe { (*plugin).process.unwrap()(plugin, &raw) }, CLAP_PROCESS_ERROR);
        let allocations = crate::allocations::during(process);
        wiring.collect(block.input, block.output);
        allocations
    }

    fn set(&mut self, change: Change) {
        let mut handle = self.inner.plugin_handle();
        let params: PluginParams = handle.get_extension().unwrap();
        params.flush_active(
            &mut handle,
            &InputEvents::from_buffer(&[event(change)]),
            &mut OutputEvents::void(),
        );
    }

    fn set_processing(&mut self, is_on: bool) {
        if is_on {
            self.inner.ensure_processing_started().unwrap();
        } else {
            self.inner.ensure_processing_stopped();
        }
    }

    fn reset(&mut self) {
        self.inner.reset();
    }

    fn has_infinite_tail(&mut self) -> bool {
        let handle = self.inner.plugin_handle();
        handle.get_extension::<PluginTail>().unwrap().get(&handle) == TailLength::Infinite
    }

    fn edits(&mut self) -> Vec<Change> {
        let values = self.sent_out.iter().filter_map(|event| event.as_event::<ParamValueEvent>());
        values.map(|event| Change { id: event.param_id().unwrap().get(), value: event.value() }).collect()
    }
}

fn transport_event(block: &Block) -> Option<TransportEvent> {
    let mut flags = match block.transport {
        Transport::Playing | Transport::Frozen => {
            TransportFlags::IS_PLAYING | TransportFlags::HAS_SECONDS_TIMELINE
        }
        Transport::PlayingWithNoPosition => TransportFlags::IS_PLAYING,
        Transport::PreRoll => {
            TransportFlags::IS_PLAYING
                | TransportFlags::HAS_SECONDS_TIMELINE
                | TransportFlags::IS_WITHIN_PRE_ROLL
        }
        Transport::Stopped => TransportFlags::HAS_SECONDS_TIMELINE,
        Transport::Absent => return None,
    };
    flags.set(TransportFlags::IS_LOOP_ACTIVE, block.loop_s.is_some());
    if block.beats.is_some() {
        flags.remove(TransportFlags::HAS_SECONDS_TIMELINE);
        flags.insert(TransportFlags::HAS_BEATS_TIMELINE | TransportFlags::HAS_TEMPO);
    }
    let loop_s = block.loop_s.clone().unwrap_or_default();
    Some(TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags,
        song_pos_seconds: SecondsTime::from_float(block.position_frames as f64 / f64::from(block.rate_hz)),
        song_pos_beats: BeatTime::from_float(block.beats.map_or(0.0, |beats| beats.position)),
        tempo: block.beats.map_or(120.0, |beats| beats.tempo_bpm),
        tempo_inc: 0.0,
        loop_start_beats: Default::default(),
        loop_end_beats: Default::default(),
        loop_start_seconds: SecondsTime::from_float(loop_s.start),
        loop_end_seconds: SecondsTime::from_float(loop_s.end),
        bar_start: Default::default(),
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    })
}
