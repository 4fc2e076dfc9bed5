//! Keeps the first and the last samples of unbroken audio, from which the takes find the peaks at a cut.

use super::recorder::Recorder;
use crate::plugin::shared::event::{EDGE_FRAMES, Event};
use loudline_engine::meter::slicer::Edge;
use std::ops::Range;

pub struct Edges {
    /// Each channel's latest samples, with the newest at the end.
    latest: Box<[[f32; EDGE_FRAMES]]>,
    /// How many frames have come since the cut.
    frames: usize,
}

impl Edges {
    /// This allocates, so it must not run on the audio thread.
    pub fn new(channels: usize) -> Self {
        Self { latest: vec![[0.0; EDGE_FRAMES]; channels].into(), frames: 0 }
    }

    pub fn cut(&mut self) {
        self.frames = 0;
    }

    pub fn take_in(&mut self, channels: &[&[f32]], frames: usize, recorder: &mut Recorder) {
        let head_frames = frames.min(EDGE_FRAMES - self.frames);
        if head_frames > 0 {
            self.push(channels, 0..head_frames);
            if self.frames == EDGE_FRAMES {
                self.record(Event::Head, recorder);
            }
        }
        self.push(channels, head_frames.max(frames.saturating_sub(EDGE_FRAMES))..frames);
    }

    pub fn record_tail(&self, frame: i64, after: Edge, recorder: &mut Recorder) {
        self.record(Event::Tail { frame, after }, recorder);
    }

    fn record(&self, end: Event, recorder: &mut Recorder) {
        recorder.record_edge(self.latest.iter().map(|latest| &latest[EDGE_FRAMES - self.frames..]), end);
    }

    fn push(&mut self, channels: &[&[f32]], frames: Range<usize>) {
        let count = frames.len();
        for (latest, channel) in self.latest.iter_mut().zip(channels) {
            latest.copy_within(count.., 0);
            latest[EDGE_FRAMES - count..].copy_from_slice(&channel[frames.clone()]);
        }
        self.frames = EDGE_FRAMES.min(self.frames + count);
    }
}
