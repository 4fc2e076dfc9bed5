//! What the host calls. It works out where each block lies, and hands it to the measurer.

use super::measurer::Measurer;
use super::playhead::Playhead;
use super::transport::{Block, Transport};
use crate::meter::MAX_CHANNELS;
use crate::plugin::shared::channel_order::Bus;
use std::ops::Range;

pub struct Processor {
    measurer: Measurer,
    rate_hz: f64,
    playhead: Playhead,
}

impl Processor {
    pub(in crate::plugin) fn new(measurer: Measurer) -> Self {
        Self { measurer, rate_hz: 48_000.0, playhead: Playhead::new(48_000.0) }
    }

    /// Allocates. With a rate or channel count that cannot be measured, audio just passes.
    pub fn activate(&mut self, bus: Bus) {
        self.interrupt();
        let rate_hz = f64::from(bus.rate_hz.max(1));
        if rate_hz != self.rate_hz {
            self.rate_hz = rate_hz;
            self.playhead = Playhead::new(rate_hz);
        }
        self.measurer.activate(bus);
    }

    /// The host has broken off. The measurement stays.
    pub fn interrupt(&mut self) {
        self.measurer.interrupt();
    }

    pub fn process<C: AsRef<[f32]>>(&mut self, audio: &[C], transport: &Transport) {
        let frames = audio.first().map_or(0, |first| first.as_ref().len());
        if frames > 0 {
            let block = self.place(transport, frames);
            self.measure(audio, 0..frames, block);
        }
    }

    fn place(&mut self, transport: &Transport, frames: usize) -> Block {
        let block = Block::of(transport, self.rate_hz, frames);
        let Some(told) = transport.played_position(self.rate_hz) else { return block };
        let (position, speed) = self.playhead.follow(told, frames, self.measurer.was_playing());
        Block { told_s: Some(position as f64 / self.rate_hz), speed, ..block }
    }

    fn measure<C: AsRef<[f32]>>(&mut self, audio: &[C], frames: Range<usize>, block: Block) {
        let mut channels: [&[f32]; MAX_CHANNELS] = [&[]; MAX_CHANNELS];
        for (part, channel) in channels.iter_mut().zip(audio) {
            *part = channel.as_ref().get(frames.clone()).unwrap_or_default();
        }
        self.measurer.measure(&channels[..audio.len().min(MAX_CHANNELS)], block);
    }
}
