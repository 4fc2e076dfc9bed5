//! All the detectors of one programme, kept in step with its slices.

use super::clipping::Clipping;
use super::levels;
use super::slice_buffer::SliceBuffer;
use crate::evidence::{Observation, Series, Sign};
use loudline_engine::meter::Layout;
use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::internals::LayoutInternals;
use loudline_engine::meter::ungated::{UngatedMeter, Weightings};

pub struct Detectors {
    slice: SliceBuffer,
    clipping: Clipping,
    /// Few specs need this, so it runs only while one does.
    ungated: UngatedMeter,
}

impl Detectors {
    pub fn new(grid: Grid, channels: usize) -> Self {
        Self {
            slice: SliceBuffer::new(grid, channels),
            clipping: Clipping::new(grid.rate_hz(), SliceBuffer::max_frames(grid)),
            ungated: UngatedMeter::new(grid, channels),
        }
    }

    /// Says that the next audio lies at `frame`.
    pub fn restart(&mut self, frame: i64) {
        self.slice.restart(frame);
        self.ungated.restart(frame);
    }

    /// Looks at a block, and emits what was seen in each slice that it completes.
    pub fn process<C: AsRef<[f32]>>(
        &mut self,
        layout: &Layout,
        block: &[C],
        weightings: Option<Weightings>,
        mut emit: impl FnMut(Observation),
    ) {
        if let Some(weightings) = weightings {
            if self.ungated.frame() != self.slice.next_frame() {
                self.ungated.restart(self.slice.next_frame());
            }
            self.ungated.process(layout, block, weightings, |index, slice| {
                levels::observations(index, slice).for_each(&mut emit)
            });
        }
        let frames = layout.frames_in(block).unwrap_or(0);
        let mut done = 0;
        while done < frames {
            done += self.slice.gather(block, done..frames);
            if self.slice.is_complete() {
                self.look_at_slice(&mut emit);
                self.slice.restart(self.slice.next_frame());
            }
        }
    }

    /// Emits what has been seen so far in the unfinished slice.
    pub fn open_slice(&mut self, mut emit: impl FnMut(Observation)) {
        self.look_at_slice(&mut emit);
        if self.ungated.frame() == self.slice.next_frame()
            && let Some((index, slice)) = self.ungated.open_slice()
        {
            levels::observations(index, slice).for_each(&mut emit);
        }
    }

    fn look_at_slice(&mut self, mut emit: impl FnMut(Observation)) {
        for (channel, samples) in (0..).zip(self.slice.channels()) {
            if let Some(trace) = self.clipping.look_at(samples, &self.slice) {
                emit(Observation {
                    index: self.slice.index,
                    series: Series { sign: Sign::FlatTops, channel: Some(channel) },
                    trace,
                });
            }
        }
    }
}
