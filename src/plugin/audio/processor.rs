//! What the host calls. It works out where each block lies, and hands it to the measurer.

use super::beats::BeatClock;
use super::loop_wrap::{HeldAudio, HeldPart, Wrap};
use super::measurer::Measurer;
use super::playhead::Playhead;
use super::position::Transport;
use super::transport::BlockTiming;
use crate::plugin::shared::channel_order::Bus;
use loudline_engine::meter::MAX_CHANNELS;
use std::ops::Range;

pub struct Processor {
    measurer: Measurer,
    rate_hz: f64,
    playhead: Playhead,
    beat_clock: BeatClock,
    held_part: Option<HeldPart>,
    held_audio: HeldAudio,
}

impl Processor {
    pub(in crate::plugin) fn new(measurer: Measurer) -> Self {
        Self {
            measurer,
            rate_hz: 48_000.0,
            playhead: Playhead::new(48_000.0),
            beat_clock: BeatClock::default(),
            held_part: None,
            held_audio: HeldAudio::default(),
        }
    }

    /// This allocates, so it must not run on the audio thread. At a rate or a width that cannot be measured, all
    /// audio is missed.
    pub fn activate(&mut self, bus: Bus) {
        self.interrupt();
        let rate_hz = f64::from(bus.rate_hz.max(1));
        if rate_hz != self.rate_hz {
            self.rate_hz = rate_hz;
            self.playhead = Playhead::new(rate_hz);
            self.beat_clock = BeatClock::default();
        }
        self.held_audio = HeldAudio::for_channels(bus.channels);
        self.measurer.activate(bus);
    }

    /// Drops all that a panic may have left half done. Activation must follow.
    pub fn recover(&mut self) {
        self.held_part = None;
        self.playhead = Playhead::new(self.rate_hz);
        self.measurer.recover();
    }

    /// Notes that the host has stopped processing. The measurement stays.
    pub fn interrupt(&mut self) {
        self.measure_held_part(None);
        self.measurer.interrupt();
    }

    /// Hands over all that a render has sent so far, as if it had ended. It may still go on.
    pub fn settle_render(&mut self) {
        // Only the next block shows where a held part belongs.
        if self.held_part.is_none() {
            self.measurer.settle_render();
        }
    }

    pub fn process<C: AsRef<[f32]>>(&mut self, audio: &[C], transport: &Transport) {
        let frames = audio.first().map_or(0, |first| first.as_ref().len());
        if frames == 0 {
            return;
        }
        let mut transport = self.begin_block(transport, frames);
        let mut done = 0;
        while let Some(wrap) = self.wrap_inside(&transport, frames - done) {
            self.measure(audio, done..done + wrap.frames_before, &transport);
            done += wrap.frames_before;
            let wraps_again = (frames - done) as i64 >= wrap.looped.end - wrap.looped.start;
            if !wraps_again && self.held_audio.hold(audio, done..frames) {
                self.held_part = Some(HeldPart { frames: frames - done, wrap, transport });
                return;
            }
            transport.position_frames = Some(wrap.stated_start(&transport));
        }
        self.measure(audio, done..frames, &transport);
    }

    /// Takes note of a block that the host has sent with no usable audio.
    pub fn miss(&mut self, frames: usize, transport: &Transport) {
        let mut transport = self.begin_block(transport, frames);
        let mut left = frames;
        if let Some(wrap) = self.wrap_inside(&transport, frames) {
            let block = self.place(&transport, wrap.frames_before);
            self.measurer.miss(&block);
            left -= wrap.frames_before;
            transport.position_frames = Some(wrap.stated_start(&transport));
        }
        let block = self.place(&transport, left);
        self.measurer.miss(&block);
    }

    /// Finishes with the block before, and returns this one's transport in frames.
    fn begin_block(&mut self, transport: &Transport, frames: usize) -> Transport {
        let mut transport = transport.clone();
        let tempo_bpm = self.beat_clock.complete(&mut transport, frames, self.rate_hz);
        self.measure_held_part(transport.played_position(self.rate_hz));
        self.measurer.notice_commands();
        self.measurer.tempo_bpm = tempo_bpm;
        transport
    }

    fn wrap_inside(&self, transport: &Transport, frames: usize) -> Option<Wrap> {
        transport.loop_frames.as_ref()?;
        let stated = transport.played_position(self.rate_hz)?;
        // Following a copy leaves the playhead ready for the parts of this block.
        let mut trial = self.playhead;
        let (start, _) = trial.follow(stated, frames, self.measurer.was_playing());
        Wrap::inside(start, frames, transport)
    }

    fn measure_held_part(&mut self, next_position: Option<i64>) {
        let Some(part) = self.held_part.take() else { return };
        let start = part.start(next_position, self.playhead.tolerance_frames());
        let audio = std::mem::take(&mut self.held_audio);
        self.measure(
            audio.channels(),
            0..part.frames,
            &Transport { position_frames: Some(start), ..part.transport },
        );
        self.held_audio = audio;
    }

    fn place(&mut self, transport: &Transport, frames: usize) -> BlockTiming {
        let block = BlockTiming::of(transport, self.rate_hz, frames);
        let Some(stated) = transport.played_position(self.rate_hz) else { return block };
        let (position, speed) = self.playhead.follow(stated, frames, self.measurer.was_playing());
        BlockTiming { stated_s: Some(position as f64 / self.rate_hz), speed, ..block }
    }

    fn measure<C: AsRef<[f32]>>(&mut self, audio: &[C], frames: Range<usize>, transport: &Transport) {
        let block = self.place(transport, frames.len());
        let mut channels: [&[f32]; MAX_CHANNELS] = [&[]; MAX_CHANNELS];
        for (part, channel) in channels.iter_mut().zip(audio) {
            *part = channel.as_ref().get(frames.clone()).unwrap_or_default();
        }
        self.measurer.measure(&channels[..audio.len().min(MAX_CHANNELS)], block);
    }
}
