//! The audio thread. Only `activate` allocates; nothing locks, logs or changes a sample.

use super::live_levels::LiveLevels;
use super::recorder::Recorder;
use super::taps::{AudioTap, SpeechTap};
use super::transport::{Follower, JITTER_S, Rules, Step, Transport};
use crate::meter::clock::Clock;
use crate::meter::slicer::{Edge, Slicer};
use crate::plugin::shared::channel_order::{self, ChannelOrder, Layouts};
use crate::plugin::shared::controls::Controls;
use crate::plugin::shared::event::{Event, Setup};
use crate::plugin::shared::generation::Generation;
use crate::plugin::shared::modes::Measure;
use crate::plugin::shared::parameters::{BallisticsChoice, Parameters};
use crate::plugin::shared::rings::Label;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// A position further out than a year is a host's mistake, and would overflow the arithmetic.
const MAX_POSITION_S: f64 = 3.2e7;

/// The parameters behind a [`Setup`], which are quicker to compare.
type Choices = (ChannelOrder, bool, bool, bool, BallisticsChoice);

/// What depends on the host's rate and channels.
struct Bus {
    host_bus: channel_order::Bus,
    clock: Clock,
    layouts: Layouts,
    choices: Option<Choices>,
    setup: Setup,
    setup_key: u64,
    /// One slicer keeps its place in the measurement while the other moves the bars in stand-by.
    measured: Slicer,
    unmeasured: Slicer,
}

pub struct Processor {
    parameters: Arc<Parameters>,
    controls: Arc<Controls>,
    recorder: Recorder,
    audio_tap: AudioTap,
    speech_tap: SpeechTap,
    follower: Follower,
    bus: Option<Bus>,
    generation: Generation,
    /// The setup that this generation was measured with, once it holds audio.
    measured_key: Option<u64>,
    /// Where the next pass begins, if the slicer is not there already.
    restart_s: Option<f64>,
}

impl Processor {
    pub(in crate::plugin) fn new(
        parameters: Arc<Parameters>,
        controls: Arc<Controls>,
        recorder: Recorder,
        audio_tap: AudioTap,
        speech_tap: SpeechTap,
    ) -> Self {
        let (follower, generation) = (Follower::default(), Generation::default());
        Self {
            parameters,
            controls,
            recorder,
            audio_tap,
            speech_tap,
            follower,
            bus: None,
            generation,
            measured_key: None,
            restart_s: Some(0.0),
        }
    }

    /// With a rate or channel count that cannot be measured, audio just passes.
    pub fn activate(&mut self, host_bus: channel_order::Bus) {
        let rate_hz = host_bus.rate_hz;
        self.interrupt();
        self.follower.reactivate();
        if self.bus.as_ref().is_some_and(|bus| bus.host_bus == host_bus) {
            return;
        }
        self.restart_s =
            self.restart_s.or(self.bus.take().map(|bus| bus.clock.seconds(bus.measured.frame())));
        self.bus = Clock::new(rate_hz).ok().zip(Layouts::of(host_bus)).map(|(clock, layouts)| {
            self.speech_tap.set_rate(rate_hz);
            let setup = Setup {
                layout: layouts.pick(ChannelOrder::Wave),
                by_position: false,
                include_lfe: false,
                ballistics: Default::default(),
            };
            let [measured, unmeasured] =
                [(); 2].map(|()| Slicer::new(clock, &setup.layout, &Default::default()));
            Bus { host_bus, clock, layouts, choices: None, setup, setup_key: 0, measured, unmeasured }
        });
    }

    /// The host has broken off, or is about to begin. The measurement stays.
    pub fn interrupt(&mut self) {
        self.stand_by(true);
        self.follower.interrupt();
        if let Some(bus) = &mut self.bus {
            bus.unmeasured.restart(0, Edge::Silence);
            self.recorder.live = LiveLevels::new(bus.setup.ballistics);
            self.recorder.live.publish(
                bus.unmeasured.running_peaks(),
                self.generation,
                &self.controls.levels,
            );
        }
    }

    pub fn process<C: AsRef<[f32]>>(&mut self, block: &[C], transport: &Transport) {
        let Some((clock, frames)) = self.bus.as_ref().and_then(|bus| {
            Some((bus.clock, bus.setup.layout.frames_in(block).filter(|&frames| frames > 0)?))
        }) else {
            return;
        };
        self.notice_commands();
        let rules = Rules {
            measure: self.parameters.measure.value(),
            reset_on: self.parameters.reset_on.value(),
            paused: self.controls.is_paused(),
        };
        self.notice_choices(rules.measure);
        let position = transport
            .position_frames
            .filter(|&frame| transport.playing && clock.seconds(frame).abs() < MAX_POSITION_S);
        let start_s = position.map(|frame| clock.seconds(frame));
        let stop_s = self.follower.measured_to_s();
        match self.follower.step(rules, transport.playing, start_s, clock.seconds(frames as i64)) {
            Step::StandBy => self.stand_by(!transport.playing && !rules.paused),
            step => self.prepare(step, position, stop_s),
        }

        let Some(bus) = &mut self.bus else { return };
        let measuring = self.recorder.is_recording;
        let slicer = if measuring { &mut bus.measured } else { &mut bus.unmeasured };
        slicer.process_planar(block, &mut self.recorder);
        if self.recorder.live.is_due() {
            self.recorder.live.publish(slicer.running_peaks(), self.generation, &self.controls.levels);
            if self.follower.host_has_played {
                self.controls.host_has_played.store(true, Relaxed);
            }
        }
        if measuring && self.parameters.wants_speech(&self.controls) {
            self.speech_tap.process(
                self.generation,
                &bus.setup.layout,
                block,
                slicer.frame() - frames as i64..slicer.frame(),
            );
        }
        if self.controls.wants_audio.load(Relaxed) {
            self.audio_tap.process(
                Label {
                    generation: self.generation,
                    rate_hz: clock.rate_hz(),
                    layout: bus.setup.layout,
                    measuring,
                },
                block,
                frames,
            );
        }
    }

    fn notice_commands(&mut self) {
        let generation = self.controls.generation();
        if generation != self.generation {
            self.begin(generation, false);
            if let Some(cue) = self.controls.cue(generation) {
                (self.measured_key, self.restart_s) = (Some(cue.setup_key), Some(cue.end_s));
                self.follower.resume(cue.host_stop_s);
            }
            self.follower.host_has_played |= self.controls.host_has_played.load(Relaxed);
        }
    }

    fn notice_choices(&mut self, measure: Measure) {
        let (Some(bus), parameters) = (&mut self.bus, &self.parameters) else { return };
        let choices = (
            parameters.channel_order.value(),
            parameters.dual_mono.value(),
            measure == Measure::Timeline,
            parameters.include_lfe.value(),
            parameters.ballistics.value(),
        );
        if bus.choices.replace(choices) != Some(choices) {
            let (_, _, by_position, include_lfe, ballistics) = choices;
            let setup = Setup {
                layout: parameters.layout(&bus.layouts),
                by_position,
                include_lfe,
                ballistics: ballistics.ballistics(),
            };
            if setup.ballistics != bus.setup.ballistics {
                self.recorder.live = LiveLevels::new(setup.ballistics);
            }
            (bus.setup, bus.setup_key) = (setup, setup.key());
            bus.unmeasured.configure(&setup.layout, &setup.applied_to(Default::default()));
        }
    }

    fn begin(&mut self, generation: Generation, automatic: bool) {
        (self.generation, self.measured_key, self.restart_s) = (generation, None, Some(0.0));
        self.recorder.tell(Event::Begin { generation, automatic });
    }

    /// Puts the measuring slicer where this block belongs.
    fn prepare(&mut self, step: Step, position: Option<i64>, stop_s: Option<f64>) {
        let Some(bus) = &self.bus else { return };
        let wanted = position.filter(|_| bus.setup.by_position);
        let seeks =
            wanted.is_some_and(|frame| bus.clock.seconds(frame - bus.measured.frame()).abs() > JITTER_S);
        let afresh = self.measured_key.is_some_and(|key| step == Step::Afresh || key != bus.setup_key);
        if self.recorder.is_recording && self.restart_s.is_none() {
            if afresh || seeks {
                self.end_pass(Edge::Cut, stop_s);
            } else if step == Step::Continue {
                return;
            }
        }
        if afresh && let Some(generation) = self.controls.follow(self.generation) {
            self.begin(generation, true);
        }

        let Some(bus) = &mut self.bus else { return };
        let (clock, setup) = (bus.clock, bus.setup);
        let restart = self.restart_s.take().map(|s| (s * f64::from(clock.rate_hz())).round() as i64);
        if let Some(frame) = wanted.filter(|_| seeks || restart.is_some()).or(restart) {
            let before = if self.recorder.is_recording { &bus.measured } else { &bus.unmeasured };
            let edge = match frame {
                1.. => Edge::Cut,
                _ if setup.by_position => Edge::Silence,
                _ => before.edge_behind(),
            };
            bus.measured.configure(&setup.layout, &setup.applied_to(Default::default()));
            bus.measured.restart(frame, edge);
            self.recorder.tell(Event::Pass { setup, rate_hz: clock.rate_hz() });
        } else if step != Step::Continue && wanted.is_none() {
            bus.measured.splice();
        }
        self.recorder
            .tell(Event::HostOffset(position.map(|frame| clock.seconds(frame - bus.measured.frame()))));
        (self.measured_key, self.recorder.is_recording) = (Some(bus.setup_key), true);
        self.controls.levels.measuring.store(true, Relaxed);
    }

    /// After a stop comes silence, as in a bounce that ends there. After a pause, or in the
    /// middle of a timeline, the programme goes on unmeasured.
    fn stand_by(&mut self, is_stop: bool) {
        if !std::mem::take(&mut self.recorder.is_recording) {
            return;
        }
        self.controls.levels.measuring.store(false, Relaxed);
        let Some(bus) = &mut self.bus else { return };
        bus.unmeasured.restart(0, bus.measured.edge_behind());
        let edge = if is_stop && !bus.setup.by_position { Edge::Silence } else { Edge::Cut };
        if self.restart_s.is_none() {
            self.end_pass(edge, self.follower.measured_to_s());
            self.recorder.tell(Event::Stop);
        }
    }

    /// Tells of the unfinished slice. If the pass goes on after all, the finished one replaces it.
    fn end_pass(&mut self, edge: Edge, stop_s: Option<f64>) {
        let Some(bus) = &self.bus else { return };
        let open = bus.measured.open_slice(edge);
        self.recorder.record(&open.slice, &open.channels[..bus.setup.layout.channels().len()]);
        self.recorder.tell(Event::HostOffset(stop_s.map(|s| s - bus.clock.seconds(bus.measured.frame()))));
        self.speech_tap.flush();
        self.audio_tap.flush();
    }
}
