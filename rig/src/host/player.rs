//! The host's audio thread.

use super::buffers::Buffers;
use super::format::{Beats, Block, Change, Processor, Transport};
use crate::signal::Audio;
use std::ops::Range;
use std::time::{Duration, Instant};

#[derive(Default)]
pub struct Player {
    pub rate_hz: u32,
    pub channels: usize,
    pub position_frames: i64,
    /// 0 stands for 512.
    pub block_frames: usize,
    /// By how much the position outruns the audio: 0.1 for varispeed at 110 %.
    pub speed_up: f64,
    pub buffers: Buffers,
    /// In CLAP the host gives only this, which moves on at its tempo.
    pub beats: Option<Beats>,
    /// The host rounds its position down to ticks of this length, unless that is 0.
    pub tick_frames: f64,
    pub loop_s: Option<Range<f64>>,
    /// The position wraps at the loop's end, in the middle of a block if it falls there.
    pub wraps_unsplit: bool,
    /// Marks each VST3 block as offline.
    pub is_offline: bool,
    /// The allocations and frees inside `process`, where the counting allocator is installed.
    pub allocations: u64,
    pub(super) processor: Option<Box<dyn Processor>>,
    changes: Vec<Change>,
    input: Audio,
    /// What the last block gave back.
    pub output: Audio,
}

impl Player {
    pub fn start(&mut self, mut processor: Box<dyn Processor>, rate_hz: u32, channels: usize) {
        processor.set_processing(true);
        self.processor = Some(processor);
        self.rate_hz = rate_hz;
        self.channels = channels;
        self.input = vec![Vec::new(); channels];
        self.output = vec![Vec::new(); channels];
    }

    /// Sends a parameter's change with the next block.
    pub fn send(&mut self, change: Change) {
        self.changes.push(change);
    }

    pub fn is_active(&self) -> bool {
        self.processor.is_some()
    }

    pub fn processor(&mut self) -> &mut dyn Processor {
        self.processor.as_deref_mut().expect("the plugin is not active")
    }

    /// Sends the audio in blocks. Panics if a bit of it comes back changed.
    pub fn run(&mut self, audio: &Audio, transport: Transport) {
        let (frames, step) = (audio[0].len(), if self.block_frames == 0 { 512 } else { self.block_frames });
        for start in (0..frames.max(1)).step_by(step) {
            let block = start..frames.min(start + step);
            self.process(audio, block.clone(), transport);
            let is_same = |(sent, back): (&Vec<f32>, &Vec<f32>)| {
                sent[block.clone()]
                    .iter()
                    .zip(back)
                    .fold(0, |bits, (a, b)| bits | (a.to_bits() ^ b.to_bits()))
                    == 0
            };
            assert!(audio.iter().zip(&self.output).all(is_same), "the plugin changed the audio");
        }
    }

    /// Sends one block, and gives the time that the plugin took.
    pub fn process(&mut self, audio: &Audio, block: Range<usize>, transport: Transport) -> Duration {
        for ((input, output), channel) in self.input.iter_mut().zip(&mut self.output).zip(audio) {
            input.clear();
            input.extend_from_slice(&channel[block.clone()]);
            output.resize(block.len(), 0.0);
        }
        let position_frames = if self.tick_frames > 0.0 {
            ((self.position_frames as f64 / self.tick_frames).floor() * self.tick_frames).round() as i64
        } else {
            self.position_frames
        };
        let start = Instant::now();
        self.allocations += self.processor.as_mut().unwrap().process(Block {
            input: &mut self.input,
            output: &mut self.output,
            buffers: self.buffers,
            beats: self.beats,
            changes: &self.changes,
            transport,
            position_frames,
            loop_s: self.loop_s.clone(),
            rate_hz: self.rate_hz,
            is_offline: self.is_offline,
        });
        let taken = start.elapsed();
        self.changes.clear();
        if !matches!(transport, Transport::Stopped | Transport::Frozen) {
            let step = (block.len() as f64 * (1.0 + self.speed_up)).round() as i64;
            self.position_frames = self.position_frames.saturating_add(step);
            self.wrap_position();
            if let Some(beats) = &mut self.beats {
                beats.position += block.len() as f64 / f64::from(self.rate_hz) * beats.tempo_bpm / 60.0;
            }
        }
        taken
    }

    fn wrap_position(&mut self) {
        let Some(loop_s) = self.loop_s.as_ref().filter(|_| self.wraps_unsplit) else { return };
        let [start, end] = [loop_s.start, loop_s.end].map(|s| (s * f64::from(self.rate_hz)).round() as i64);
        if self.position_frames >= end {
            self.position_frames = start + (self.position_frames - end) % (end - start);
        }
    }
}
