//! Carries out the transport rules, and feeds the engine and the taps.

use super::live_levels::LiveLevels;
use super::playhead::Speed;
use super::recorder::Recorder;
use super::render::Render;
use super::slicers::Slicers;
use super::taps::{AudioTap, SpeechTap};
use super::transport::{self, BlockTiming, JITTER_S, Past, Rules, Step};
use crate::plugin::shared::channel_order::Bus;
use crate::plugin::shared::controls::{Controls, Cue};
use crate::plugin::shared::event::{Event, Run, RunKind};
use crate::plugin::shared::generation::{Cause, Generation};
use crate::plugin::shared::parameters::Parameters;
use crate::plugin::shared::rings::Label;
use loudline_analysis::time::HostClock;
use loudline_engine::meter::MAX_CHANNELS;
use loudline_engine::meter::internals::LayoutInternals;
use loudline_engine::meter::slicer::Edge;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// What the audio thread knows of a measurement.
#[derive(Clone, Copy)]
struct TakeState {
    /// The setup that it was measured with, once it holds audio.
    setup_key: Option<u64>,
    /// Where its next pass begins, if the slicer is not there already.
    restart_s: Option<f64>,
    /// The latest point that any pass has ended at.
    furthest_s: f64,
    /// Audio that belongs to it could not be measured, so it is not empty even without a setup.
    has_missed: bool,
}

impl TakeState {
    const EMPTY: Self =
        Self { setup_key: None, restart_s: Some(0.0), furthest_s: f64::MIN, has_missed: false };

    fn at(cue: Cue) -> Self {
        Self {
            setup_key: Some(cue.setup_key),
            restart_s: Some(cue.end_s),
            furthest_s: cue.end_s,
            has_missed: false,
        }
    }
}

/// Why measuring breaks off.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Break {
    Stop,
    Pause,
}

pub struct Measurer {
    parameters: Arc<Parameters>,
    controls: Arc<Controls>,
    recorder: Recorder,
    audio_tap: AudioTap,
    speech_tap: SpeechTap,
    slicers: Option<Slicers>,
    past: Past,
    render: Render,
    generation: Generation,
    take: TakeState,
    /// The state of the measurement that waits while a provisional take is made.
    set_aside: Option<TakeState>,
    /// The tempo of the present block, if its position was worked out from that.
    pub tempo_bpm: Option<f64>,
}

impl Measurer {
    pub(in crate::plugin) fn new(
        parameters: Arc<Parameters>,
        controls: Arc<Controls>,
        recorder: Recorder,
        audio_tap: AudioTap,
        speech_tap: SpeechTap,
    ) -> Self {
        Self {
            parameters,
            controls,
            recorder,
            audio_tap,
            speech_tap,
            slicers: None,
            past: Past::default(),
            render: Render::default(),
            generation: Generation::default(),
            take: TakeState::EMPTY,
            set_aside: None,
            tempo_bpm: None,
        }
    }

    /// This allocates, so it must not run on the audio thread. With a rate or channel count that cannot be
    /// measured, audio just passes.
    pub fn activate(&mut self, bus: Bus) {
        self.interrupt();
        self.past = self.past.reactivated();
        if self.slicers.as_ref().is_some_and(|slicers| slicers.bus == bus) {
            return;
        }
        self.take = self.take_to_return_to();
        self.slicers = Slicers::new(bus, &self.parameters);
        if let Some(slicers) = &self.slicers {
            self.speech_tap.set_rate(bus.rate_hz);
            self.recorder.live = LiveLevels::new(slicers.setup.ballistics);
        }
    }

    /// Drops the engine after a panic, so that the next activation makes a new one.
    pub fn recover(&mut self) {
        self.take = self.take_to_return_to();
        self.slicers = None;
        self.allow_waiting(false);
        self.set_recording(false);
    }

    /// Notes that the host has stopped processing. The measurement stays.
    pub fn interrupt(&mut self) {
        self.stand_by(Break::Stop);
        self.render.end(&mut self.recorder);
        self.past = self.past.interrupted();
        if let Some(slicers) = &mut self.slicers {
            slicers.unmeasured.restart(0, Edge::Silence);
            self.recorder.live = LiveLevels::new(slicers.setup.ballistics);
            self.recorder.live.publish(
                slicers.unmeasured.running_peaks(),
                self.generation,
                &self.controls.levels,
            );
        }
    }

    /// Records the end of a render, but leaves all ready for its next block.
    pub fn settle_render(&mut self) {
        let is_in_pass = self.recorder.is_recording && self.take.restart_s.is_none();
        let Some(slicers) = self.slicers.as_ref().filter(|_| is_in_pass && self.past.was_offline) else {
            return;
        };
        let is_furthest = slicers.measured_s() + JITTER_S >= self.take.furthest_s;
        self.end_pass(if is_furthest { Edge::Silence } else { Edge::Cut });
        self.recorder.send(Event::Stop { was_offline: true });
    }

    pub fn was_playing(&self) -> bool {
        self.past.was_playing
    }

    /// Measures a block that lies at one place on the host's time.
    pub fn measure(&mut self, audio: &[&[f32]], mut block: BlockTiming) {
        let rules = self.rules();
        let Some(slicers) = &mut self.slicers else { return self.miss(&block) };
        let Some(frames) = slicers.setup.layout.frames_in(audio) else { return self.miss(&block) };
        let ballistics = slicers.setup.ballistics;
        slicers.follow(&self.parameters);
        if slicers.setup.ballistics != ballistics {
            self.recorder.live = LiveLevels::new(slicers.setup.ballistics);
        }
        let mut repeated = 0;
        if self.take.setup_key == Some(slicers.setup_key)
            && !self.past.is_provisional
            && let Some(repeated_s) = transport::repeated_s(&self.past, rules, &block)
        {
            repeated = frames.min(slicers.frame_at(repeated_s) as usize);
            block = block.without_first(slicers.grid.seconds(repeated as i64));
            self.feed_repeat(audio, repeated, repeated_s);
        }
        if repeated < frames {
            self.allow_waiting(block.is_offline);
            self.follow_rules(rules, &block);
            self.feed(audio, repeated..frames);
            self.allow_waiting(false);
        }
    }

    fn allow_waiting(&mut self, may_wait: bool) {
        for patience in
            [&mut self.recorder.patience, &mut self.audio_tap.patience, &mut self.speech_tap.patience]
        {
            patience.may_wait = may_wait;
        }
    }

    /// Takes note of a block whose audio cannot be measured. If it belongs to a measurement, it is a gap there.
    pub fn miss(&mut self, block: &BlockTiming) {
        let rules = self.rules();
        let step = self.step(rules, block);
        let next = self.past.after(rules, block, step);
        if step == Step::StandBy {
            self.stand_by(if rules.paused { Break::Pause } else { Break::Stop });
            return self.move_on_to(next);
        }
        self.choose_measurement(step, next.is_provisional);
        self.render.measure(&mut self.recorder);
        self.end_pass(Edge::Cut);
        self.set_recording(false);
        self.record_pause();
        let on_hosts_time_s =
            next.measured_to_s.filter(|_| rules.follows_host(block)).map(|end_s| end_s - block.length_s);
        let start_s = on_hosts_time_s.or(self.recorder.missed_to_s()).or(self.take_to_return_to().restart_s);
        let start_s = start_s.unwrap_or(0.0);
        self.recorder.miss(HostClock::stretch(start_s, start_s + block.length_s));
        self.take.has_missed = true;
        self.move_on_to(next);
        self.past.has_missed = true;
    }

    /// Decides on a block, and follows any render that it is part of.
    fn step(&mut self, rules: Rules, block: &BlockTiming) -> Step {
        let unpaused = Rules { paused: false, ..rules };
        if block.is_offline && transport::step(&self.past, unpaused, block) != Step::StandBy {
            self.render.follow(block, rules.paused, &mut self.recorder);
        } else {
            self.render.end(&mut self.recorder);
        }
        transport::step(&self.past, rules, block)
    }

    fn rules(&self) -> Rules {
        Rules {
            measure: self.parameters.measure.value(),
            reset_on: self.parameters.reset_on.value(),
            paused: self.parameters.pause.value(),
        }
    }

    /// Follows a reset, an undo or a loaded state. Audio that is measured after this belongs to the result.
    pub fn notice_commands(&mut self) {
        let generation = self.controls.generation();
        if generation != self.generation {
            let cue = self.controls.cue(generation);
            self.enter(generation, cue.map_or(TakeState::EMPTY, TakeState::at));
            self.past = self.past.commanded(cue);
            self.set_aside = None;
        }
    }

    fn follow_rules(&mut self, rules: Rules, block: &BlockTiming) {
        let step = self.step(rules, block);
        let next = self.past.after(rules, block, step);
        if step == Step::StandBy {
            self.stand_by(if rules.paused { Break::Pause } else { Break::Stop });
        } else {
            self.choose_measurement(step, next.is_provisional);
            self.recorder.end_miss();
            self.render.measure(&mut self.recorder);
            self.record_pause();
            self.place_slicer(step, block);
            if let Some(slicers) = &self.slicers {
                self.recorder.record_leg(slicers.measured_s(), self.past.start_of(block));
            }
            if let Some(tempo_bpm) = self.tempo_bpm {
                self.recorder.record_tempo(tempo_bpm);
            }
            self.extend_run(next.measured_to_s.filter(|_| rules.follows_host(block)), block);
        }
        self.move_on_to(next);
    }

    fn move_on_to(&mut self, next: Past) {
        if next.has_played && !self.past.has_played {
            self.controls.host_has_played.store(true, Relaxed);
        }
        self.past = next;
    }

    fn record_pause(&mut self) {
        if let Some(span) = self.past.paused.filter(|_| self.take.setup_key.is_some()) {
            self.recorder.send(Event::Played(Run { span, kind: RunKind::Paused }));
        }
    }

    fn set_recording(&mut self, is_recording: bool) {
        self.recorder.is_recording = is_recording;
        // A thread that sees the stop must also find the last slice in the ring.
        self.controls.levels.measuring.store(is_recording, std::sync::atomic::Ordering::Release);
    }

    /// Moves to another measurement, if the block does not belong to this one.
    fn choose_measurement(&mut self, step: Step, is_provisional: bool) {
        let setup_key = self.slicers.as_ref().map(|slicers| slicers.setup_key);
        if is_provisional && !self.past.is_provisional {
            self.stand_by(Break::Stop);
            self.set_aside = Some(self.take_to_return_to()).filter(|take| take.setup_key.is_some());
            return self.begin(Cause::Provisional, TakeState::EMPTY);
        }
        if !is_provisional && self.past.is_provisional {
            match self.set_aside.take() {
                Some(take) => self.begin(Cause::Return, take),
                None => self.begin(Cause::Rule, TakeState::EMPTY),
            }
        }
        let is_empty = self.take.setup_key.is_none() && !self.take.has_missed;
        let has_other_setup = self.take.setup_key.zip(setup_key).is_some_and(|(old, new)| old != new);
        if !is_empty && (step == Step::Afresh || has_other_setup) {
            self.begin(if is_provisional { Cause::Provisional } else { Cause::Rule }, TakeState::EMPTY);
        }
    }

    fn begin(&mut self, cause: Cause, take: TakeState) {
        self.end_pass(Edge::Cut);
        self.recorder.end_miss();
        match self.controls.follow(self.generation, cause) {
            Some(generation) => self.enter(generation, take),
            // A command has just come in. It wins, and the next block will notice it.
            None => self.take = TakeState::EMPTY,
        }
    }

    fn enter(&mut self, generation: Generation, take: TakeState) {
        self.generation = generation;
        self.take = take;
        self.recorder.send(Event::Begin(generation));
    }

    fn take_to_return_to(&self) -> TakeState {
        TakeState {
            restart_s: self.take.restart_s.or(self.slicers.as_ref().map(Slicers::measured_s)),
            ..self.take
        }
    }

    /// Puts the measuring slicer where this block belongs.
    fn place_slicer(&mut self, step: Step, block: &BlockTiming) {
        let Some(slicers) = &self.slicers else { return };
        let start_s = self.past.start_of(block);
        // Under varispeed, following the position would cut the audio into scraps.
        let wanted_s =
            start_s.filter(|_| slicers.setup.by_position && !matches!(block.speed, Speed::Off { .. }));
        let seeks = wanted_s.is_some_and(|s| slicers.frame_at(s) != slicers.measured.frame());
        if self.recorder.is_recording && self.take.restart_s.is_none() && step == Step::Continue && !seeks {
            return;
        }
        let splices = step != Step::Continue && wanted_s.is_none();
        if seeks || splices {
            self.end_pass(Edge::Cut);
        }
        self.recorder.end_run();
        let restart_s = match self.take.restart_s.take() {
            Some(restart_s) => wanted_s.or(Some(restart_s)),
            None => wanted_s.filter(|_| seeks),
        };
        let edge = self.edge_before(restart_s.unwrap_or(0.0), block);
        let Some(slicers) = &mut self.slicers else { return };
        let setup = slicers.setup;
        if let Some(restart_s) = restart_s {
            slicers.measured.configure(&setup.layout, &setup.applied_to(Default::default()));
            slicers.measured.restart(slicers.frame_at(restart_s), Edge::Cut);
            slicers.detectors.restart(slicers.measured.frame());
            self.recorder.send(Event::Pass { setup, rate_hz: slicers.grid.rate_hz() });
        } else if splices {
            slicers.measured.splice();
        }
        slicers.detectors.splice();
        if restart_s.is_some() || splices {
            slicers.edges.cut();
            self.audio_tap.cut();
            self.recorder.send(Event::Cut {
                frame: slicers.measured.frame(),
                before: if restart_s.is_some() { edge } else { Edge::Cut },
                joins_neighbours: setup.by_position || !splices,
            });
        }
        self.take.setup_key = Some(slicers.setup_key);
        self.set_recording(true);
    }

    /// A render begins as its file does. Play in real time may begin in the middle of the programme.
    fn edge_before(&self, restart_s: f64, block: &BlockTiming) -> Edge {
        let Some(slicers) = &self.slicers else { return Edge::Cut };
        let is_first = self.take.setup_key.is_none();
        let is_at_zero = self.past.start_of(block).is_none_or(|s| s <= JITTER_S);
        if slicers.setup.by_position && restart_s <= 0.0 {
            Edge::Silence
        } else if !is_first || !(is_at_zero || block.is_offline) {
            Edge::Cut
        } else if self.recorder.is_recording {
            slicers.measured.edge_behind()
        } else {
            slicers.unmeasured.edge_behind()
        }
    }

    /// Counts a block that ends at the host's `end_s` into the run.
    fn extend_run(&mut self, end_s: Option<f64>, block: &BlockTiming) {
        let length_s = block.length_s;
        let (Some(end_s), Some(slicers)) = (end_s, &self.slicers) else { return self.recorder.end_run() };
        let mut run = Run { span: HostClock::stretch(end_s - length_s, end_s), kind: RunKind::Measured };
        if let Speed::Off { from_frame } = block.speed {
            let start_s = slicers.grid.seconds(from_frame);
            let filed_to_s = if slicers.setup.by_position { slicers.measured_s() + length_s } else { end_s };
            let filed = HostClock::stretch(start_s, filed_to_s.max(start_s));
            run = Run { span: run.span.hull(filed), kind: RunKind::OffSpeed };
        }
        match self.recorder.run {
            Some(so_far) if so_far.kind == run.kind => run.span = so_far.span.hull(run.span),
            Some(so_far) if block.speed == Speed::NormalAfterAll => {
                run.span = so_far.span.hull(run.span);
                self.recorder.end_run();
            }
            _ => self.recorder.end_run(),
        }
        self.recorder.run = Some(run);
    }

    /// Audio that is played again adds nothing to the loudness. It may have been edited, so its peaks count.
    fn feed_repeat(&mut self, audio: &[&[f32]], frames: usize, behind_s: f64) {
        if let Some(slicers) = self.slicers.as_mut().filter(|_| !self.past.is_repeating) {
            slicers.unmeasured.restart(0, Edge::Cut);
            self.recorder.unrecorded = Default::default();
            self.past.is_repeating = true;
        }
        self.feed(audio, 0..frames);
        let Some(slicers) = &self.slicers else { return };
        let index = slicers.grid.slice_at(slicers.frame_at(slicers.measured_s() - behind_s));
        // The slice that is still open will be replaced when it is finished.
        let last_finished = slicers.grid.slice_at(slicers.measured.frame()) - 1;
        let open = slicers.unmeasured.open_slice(Edge::Cut);
        self.recorder.record_repeated(index.min(last_finished), &open.channels[..audio.len()]);
    }

    fn feed(&mut self, audio: &[&[f32]], frames: Range<usize>) {
        let Some(slicers) = &mut self.slicers else { return };
        let mut channels: [&[f32]; MAX_CHANNELS] = [&[]; MAX_CHANNELS];
        for (part, channel) in channels.iter_mut().zip(audio) {
            *part = &channel[frames.clone()];
        }
        let channels = &channels[..audio.len()];
        let measuring = self.recorder.is_recording;
        let (layout, needs) = (slicers.setup.layout, self.parameters.needs(&self.controls));

        if measuring {
            slicers.detectors.process(&layout, channels, needs.weightings(), |seen| {
                self.recorder.record_observation(seen)
            });
            slicers.edges.take_in(channels, frames.len(), &mut self.recorder);
        }
        let slicer = if measuring { &mut slicers.measured } else { &mut slicers.unmeasured };
        let first_frame = slicer.frame();
        slicer.process_planar(channels, &mut self.recorder);
        if self.recorder.live.is_due() {
            self.recorder.live.publish(slicer.running_peaks(), self.generation, &self.controls.levels);
        }
        if measuring && needs.speech {
            self.speech_tap.process(self.generation, &layout, channels, first_frame..slicer.frame());
        }
        if self.controls.wants_audio.load(Relaxed) {
            let label =
                Label { generation: self.generation, rate_hz: slicers.bus.rate_hz, layout, measuring };
            self.audio_tap.process(label, channels, first_frame, frames.len());
        }
    }

    /// The end of a render is the end of its file, and rings into silence. At any other break the
    /// programme goes on unheard, and the ringing would be a peak that it never had.
    fn stand_by(&mut self, cause: Break) {
        if self.recorder.end_miss() {
            self.recorder.send(Event::Stop { was_offline: self.past.was_offline });
        }
        let Some(slicers) = self.slicers.as_mut().filter(|_| self.recorder.is_recording) else { return };
        slicers.unmeasured.restart(0, slicers.measured.edge_behind());
        let is_furthest = slicers.measured_s() + JITTER_S >= self.take.furthest_s;
        let was_offline = self.past.was_offline;
        self.end_pass(if cause == Break::Stop && was_offline && is_furthest {
            Edge::Silence
        } else {
            Edge::Cut
        });
        if self.take.restart_s.is_none() {
            self.recorder.send(Event::Stop { was_offline });
        }
        self.set_recording(false);
    }

    /// Records the unfinished slice. If the pass goes on after all, the finished one replaces it.
    fn end_pass(&mut self, edge: Edge) {
        let is_in_pass = self.recorder.is_recording && self.take.restart_s.is_none();
        let Some(slicers) = self.slicers.as_mut().filter(|_| is_in_pass) else { return };

        slicers.detectors.open_slice(&slicers.setup.layout, |seen| self.recorder.record_observation(seen));
        let open = slicers.measured.open_slice(Edge::Cut);
        self.recorder.record(&open.slice, &open.channels[..slicers.bus.channels]);
        slicers.edges.record_tail(slicers.measured.frame(), edge, &mut self.recorder);
        self.recorder.end_run();
        self.take.furthest_s = self.take.furthest_s.max(slicers.measured_s());
        self.speech_tap.flush();
        self.audio_tap.flush();
    }
}
