//! All the detectors of one programme, kept in step with its slices.

use super::levels;
use crate::evidence::Observation;
use loudline_engine::meter::Layout;
use loudline_engine::meter::clock::Clock;
use loudline_engine::meter::internals::LayoutInternals;
use loudline_engine::meter::ungated::{UngatedMeter, Weightings};

pub struct Detectors {
    frame: i64,
    /// Few specs need this, so it runs only while one does.
    ungated: UngatedMeter,
}

impl Detectors {
    pub fn new(clock: Clock, channels: usize) -> Self {
        Self { frame: 0, ungated: UngatedMeter::new(clock, channels) }
    }

    /// Says that the next audio lies at `frame`.
    pub fn restart(&mut self, frame: i64) {
        self.frame = frame;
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
            if self.ungated.frame() != self.frame {
                self.ungated.restart(self.frame);
            }
            self.ungated.process(layout, block, weightings, |index, slice| {
                levels::observations(index, slice).for_each(&mut emit)
            });
        }
        self.frame += layout.frames_in(block).unwrap_or(0) as i64;
    }

    /// Emits what has been seen so far in the unfinished slice.
    pub fn open_slice(&self, mut emit: impl FnMut(Observation)) {
        if self.ungated.frame() == self.frame
            && let Some((index, slice)) = self.ungated.open_slice()
        {
            levels::observations(index, slice).for_each(&mut emit);
        }
    }
}
