//! Gathers one slice's samples, so that what a detector sees never depends on a host's block size.

use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::slice::{Cover, WHOLE};
use std::ops::Range;

pub struct SliceBuffer {
    grid: Grid,
    pub index: i64,
    /// The frames of the programme that have been gathered.
    frames: Range<i64>,
    /// Each buffer has room for this many frames from before the slice, and holds `lead_frames` of them.
    lead_room: usize,
    lead_frames: usize,
    buffers: Vec<Vec<f32>>,
}

impl SliceBuffer {
    pub fn new(grid: Grid, channels: usize, lead_room: usize) -> Self {
        let buffers = vec![vec![0.0; lead_room + Self::max_frames(grid)]; channels];
        Self { grid, index: 0, frames: 0..0, lead_room, lead_frames: 0, buffers }
    }

    pub fn max_frames(grid: Grid) -> usize {
        grid.slice_start(1) as usize + 1
    }

    /// Returns where the next audio lies.
    pub fn next_frame(&self) -> i64 {
        self.frames.end
    }

    /// Drops what was gathered, and goes on from `frame`.
    pub fn restart(&mut self, frame: i64) {
        self.index = self.grid.slice_at(frame);
        self.frames = frame..frame;
        self.lead_frames = 0;
    }

    /// Begins the next slice, and keeps the end of this one as its lead.
    pub fn go_on(&mut self) {
        let held = self.held_frames();
        for buffer in &mut self.buffers {
            buffer.copy_within(held..held + self.lead_room, 0);
        }
        let lead_frames = self.lead_room.min(self.lead_frames + held);
        self.restart(self.frames.end);
        self.lead_frames = lead_frames;
    }

    /// Takes as many of the block's `frames` as belong to this slice, and returns how many that was.
    pub fn gather<C: AsRef<[f32]>>(&mut self, block: &[C], frames: Range<usize>) -> usize {
        let count = frames.len().min((self.grid.slice_start(self.index + 1) - self.frames.end) as usize);
        let held = self.held_frames();
        for (buffer, channel) in self.buffers.iter_mut().zip(block) {
            buffer[self.lead_room + held..][..count]
                .copy_from_slice(&channel.as_ref()[frames.start..][..count]);
        }
        self.frames.end += count as i64;
        count
    }

    pub fn is_complete(&self) -> bool {
        self.frames.end == self.grid.slice_start(self.index + 1)
    }

    pub fn channel(&self, channel: usize) -> &[f32] {
        &self.buffers[channel][self.lead_room..][..self.held_frames()]
    }

    /// Returns a channel's samples with their lead, and the frame of the first.
    pub fn with_lead(&self, channel: usize) -> (&[f32], i64) {
        let samples =
            &self.buffers[channel][self.lead_room - self.lead_frames..self.lead_room + self.held_frames()];
        (samples, self.frames.start - self.lead_frames as i64)
    }

    pub fn first_frame(&self) -> i64 {
        self.frames.start
    }

    /// Returns the part of the slice that these of the gathered samples cover.
    pub fn cover_of(&self, samples: Range<usize>) -> Cover {
        let start = self.grid.slice_start(self.index);
        let length = self.grid.slice_start(self.index + 1) - start;
        let offset =
            |sample: usize| ((self.frames.start + sample as i64 - start) * i64::from(WHOLE) / length) as u16;
        Cover { from: offset(samples.start), to: offset(samples.end) }
    }

    pub fn held_frames(&self) -> usize {
        (self.frames.end - self.frames.start) as usize
    }
}
