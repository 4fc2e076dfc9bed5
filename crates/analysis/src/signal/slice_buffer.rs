//! Gathers one slice's samples, so that what a detector sees never depends on a host's block size.

use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::slice::{Cover, WHOLE};
use std::ops::Range;

pub struct SliceBuffer {
    grid: Grid,
    pub index: i64,
    /// The frames of the programme that have been gathered.
    frames: Range<i64>,
    buffers: Vec<Vec<f32>>,
}

impl SliceBuffer {
    pub fn new(grid: Grid, channels: usize) -> Self {
        Self { grid, index: 0, frames: 0..0, buffers: vec![vec![0.0; Self::max_frames(grid)]; channels] }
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
    }

    /// Takes as many of the block's `frames` as belong to this slice, and returns how many that was.
    pub fn gather<C: AsRef<[f32]>>(&mut self, block: &[C], frames: Range<usize>) -> usize {
        let count = frames.len().min((self.grid.slice_start(self.index + 1) - self.frames.end) as usize);
        let held = self.held_frames();
        for (buffer, channel) in self.buffers.iter_mut().zip(block) {
            buffer[held..][..count].copy_from_slice(&channel.as_ref()[frames.start..][..count]);
        }
        self.frames.end += count as i64;
        count
    }

    pub fn is_complete(&self) -> bool {
        self.frames.end == self.grid.slice_start(self.index + 1)
    }

    pub fn channels(&self) -> impl Iterator<Item = &[f32]> {
        self.buffers.iter().map(|buffer| &buffer[..self.held_frames()])
    }

    /// Returns the part of the slice that these of the gathered samples cover.
    pub fn cover_of(&self, samples: Range<usize>) -> Cover {
        let start = self.grid.slice_start(self.index);
        let length = self.grid.slice_start(self.index + 1) - start;
        let offset =
            |sample: usize| ((self.frames.start + sample as i64 - start) * i64::from(WHOLE) / length) as u16;
        Cover { from: offset(samples.start), to: offset(samples.end) }
    }

    fn held_frames(&self) -> usize {
        (self.frames.end - self.frames.start) as usize
    }
}
