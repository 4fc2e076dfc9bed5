//! A CLAP plugin on the audio thread.

use super::callbacks::Handlers;
use crate::host::format::{Block, Change, Processor, Transport};
use clack_extensions::params::PluginParams;
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::events::EventFlags;
use clack_host::events::event_types::{ParamValueEvent, TransportEvent, TransportFlags};
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;
use clack_host::utils::SecondsTime;

pub struct ClapProcessor {
    pub inner: PluginAudioProcessor<Handlers>,
    ports: [AudioPorts; 2],
}

pub fn event(change: Change) -> ParamValueEvent {
    ParamValueEvent::new(0, ClapId::new(change.id), Pckn::match_all(), change.value)
}

impl ClapProcessor {
    pub fn new(stopped: StoppedPluginAudioProcessor<Handlers>) -> Self {
        Self { inner: stopped.into(), ports: [(); 2].map(|()| AudioPorts::with_capacity(24, 1)) }
    }
}

impl Processor for ClapProcessor {
    fn process(&mut self, block: Block) -> u64 {
        let transport = transport_event(&block);
        let changes: Vec<_> = block.changes.iter().copied().map(event).collect();
        let events = InputEvents::from_buffer(&changes);
        let [input_ports, output_ports] = &mut self.ports;
        let inputs = AudioPortBufferType::f32_input_only(block.input.iter_mut().map(InputChannel::variable));
        let inputs = input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels: inputs }]);
        let outputs = AudioPortBufferType::f32_output_only(block.output.iter_mut().map(Vec::as_mut_slice));
        let mut outputs =
            output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels: outputs }]);
        let started = self.inner.as_started_mut().unwrap();
        crate::allocations::during(|| {
            started
                .process(&inputs, &mut outputs, &events, &mut OutputEvents::void(), None, transport.as_ref())
                .unwrap();
        })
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
    let loop_s = block.loop_s.clone().unwrap_or_default();
    Some(TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags,
        song_pos_seconds: SecondsTime::from_float(block.position_frames as f64 / f64::from(block.rate_hz)),
        song_pos_beats: Default::default(),
        tempo: 120.0,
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
