//! All the detectors of one programme, kept in step with its slices.

use super::clipping::Clipping;
use super::holes::{HoleSizes, Holes};
use super::hum::{Hum, Turns};
use super::profiler::Profiler;
use super::slice_buffer::SliceBuffer;
use super::{levels, offsets};
use crate::evidence::{Observation, Seen, Series, Sign, Trace};
use crate::profile::SLICES_PER_SECOND;
use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::internals::LayoutInternals;
use loudline_engine::meter::slice::Cover;
use loudline_engine::meter::ungated::{UngatedMeter, Weightings};
use loudline_engine::meter::{Layout, MAX_CHANNELS};

/// What the detectors carry from one slice to the next. An unfinished slice is looked at with a copy.
#[derive(Clone, Copy)]
struct Memory {
    profiler: Profiler,
    holes: [Holes; MAX_CHANNELS],
    hum: Hum,
}

pub struct Detectors {
    slice: SliceBuffer,
    clipping: Clipping,
    hole_sizes: HoleSizes,
    turns: Turns,
    memory: Memory,
    /// Few specs need this, so it runs only while one does.
    ungated: UngatedMeter,
}

impl Detectors {
    pub fn new(grid: Grid, channels: usize) -> Self {
        let hole_sizes = HoleSizes::new(grid.rate_hz());
        Self {
            hole_sizes,
            memory: Memory {
                profiler: Profiler::new(grid.rate_hz()),
                holes: Default::default(),
                hum: Hum::default(),
            },
            turns: Turns::new(),
            slice: SliceBuffer::new(grid, channels, hole_sizes.lead_frames()),
            clipping: Clipping::new(grid.rate_hz(), SliceBuffer::max_frames(grid)),
            ungated: UngatedMeter::new(grid, channels),
        }
    }

    /// Says that the next audio lies at `frame`.
    pub fn restart(&mut self, frame: i64) {
        self.slice.restart(frame);
        self.ungated.restart(frame);
        self.memory.profiler.restart();
        self.memory.holes = Default::default();
        self.memory.hum = Hum::default();
        self.splice();
    }

    /// Says that the host has stopped, looped or jumped before the next audio.
    pub fn splice(&mut self) {
        for holes in &mut self.memory.holes {
            holes.cut(self.slice.next_frame(), self.hole_sizes);
        }
    }

    /// Looks at a block, and emits what was seen in each slice that it completes.
    pub fn process<C: AsRef<[f32]>>(
        &mut self,
        layout: &Layout,
        block: &[C],
        weightings: Option<Weightings>,
        mut emit: impl FnMut(Seen),
    ) {
        if let Some(weightings) = weightings {
            if self.ungated.frame() != self.slice.next_frame() {
                self.ungated.restart(self.slice.next_frame());
            }
            self.ungated.process(layout, block, weightings, |index, slice| {
                levels::observations(index, slice).map(Seen::InSlice).for_each(&mut emit)
            });
        }
        let frames = layout.frames_in(block).unwrap_or(0);
        let mut done = 0;
        while done < frames {
            done += self.slice.gather(block, done..frames);
            if self.slice.is_complete() {
                if self.look_at_slice(layout, &mut emit) {
                    self.memory.profiler.emit(block.len(), |second| emit(Seen::InSecond(second)));
                    self.memory.profiler.restart();
                }
                self.slice.go_on();
            }
        }
    }

    /// Emits what has been seen so far in the unfinished slice.
    pub fn open_slice(&mut self, layout: &Layout, mut emit: impl FnMut(Seen)) {
        let memory = self.memory;
        if self.slice.held_frames() > 0 {
            self.look_at_slice(layout, &mut emit);
        }
        self.memory.profiler.emit(layout.channels().len(), |second| emit(Seen::InSecond(second)));
        self.memory = memory;
        if self.ungated.frame() == self.slice.next_frame()
            && let Some((index, slice)) = self.ungated.open_slice()
        {
            levels::observations(index, slice).map(Seen::InSlice).for_each(&mut emit);
        }
    }

    /// Returns true if the slice is the last of its second.
    fn look_at_slice(&mut self, layout: &Layout, mut emit: impl FnMut(Seen)) -> bool {
        let (slice, width) = (&self.slice, layout.channels().len());
        let mut emit_trace = |channel: usize, sign: Sign, trace| {
            let series = Series { sign, channel: Some(channel as u8) };
            emit(Seen::InSlice(Observation { index: slice.index, series, trace }));
        };
        let mut peaks = [0.0; MAX_CHANNELS];
        for (channel, peak) in peaks[..width].iter_mut().enumerate() {
            let (own_peak, flat_tops) = self.clipping.look_at(slice.channel(channel), slice);
            *peak = own_peak;
            if let Some((sign, trace)) = flat_tops {
                emit_trace(channel, sign, trace);
            }
        }
        let [powers, means] = self.memory.profiler.add(slice, layout, &peaks[..width]);
        for (channel, holes) in self.memory.holes[..width].iter_mut().enumerate() {
            holes.search(
                slice,
                channel,
                [powers[channel], peaks[channel]],
                self.hole_sizes,
                |sign, trace| emit_trace(channel, sign, trace),
            );
            if let Some(amount) = offsets::in_a_pause(means[channel], powers[channel]) {
                emit_trace(
                    channel,
                    Sign::PauseOffset,
                    Trace { cover: slice.cover_of(0..slice.held_frames()), amount },
                );
            }
        }
        if let Some((sign, amount)) = self.memory.hum.look_at(slice, &powers[..width], &self.turns) {
            let (series, trace) = (Series::of_all_channels(sign), Trace { cover: Cover::ALL, amount });
            emit(Seen::InSlice(Observation { index: slice.index, series, trace }));
        }
        (slice.index + 1).rem_euclid(SLICES_PER_SECOND as i64) == 0
    }
}
