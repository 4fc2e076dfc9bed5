//! The energies behind Leq(m), RMS and the noise floor, a slice at a time. Nothing here allocates
//! after `new`.

use super::grid::{Grid, TICKS_PER_SLICE};
use super::slice::{Cover, WHOLE};
use super::{Channel, Layout};
use crate::dsp::front_end::copy_usable;
use crate::dsp::m_weighting::{MWeighting, PIECE_FRAMES};
use crate::meter::internals::LayoutInternals;

/// Silence is anything up to one step of 16 bits, so that it is still known when it has been dithered.
const SILENT_AMPLITUDE: f32 = 1.01 / 32_768.0;
const SHORTEST_SILENCE_S: f64 = 0.01;

/// Powers are the energy of the covered part over the length of a whole slice.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct UngatedSlice {
    pub cover: Cover,
    /// The unweighted power, as the mean of the channels.
    pub power: f32,
    /// The M-weighted power, as the sum of the channels, if it was wanted.
    pub m_power: Option<f32>,
    pub has_digital_silence: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weightings {
    Flat,
    FlatAndM,
}

pub struct UngatedMeter {
    grid: Grid,
    filter: MWeighting,
    /// For each channel, the filter's history and then a piece.
    buffers: Vec<Vec<f32>>,
    frame: i64,
    index: i64,
    open: UngatedSlice,
    silent_frames: u32,
}

/// A cinema plays its surrounds 3 dB lower than its screen channels, and its LFE 10 dB higher.
fn cinema_weight(channel: Channel) -> f64 {
    use Channel::*;
    match channel {
        Mono | Left | Right | Centre | LeftOfCentre | RightOfCentre | Other => 1.0,
        DualMono => 2.0,
        Lfe => 10.0,
        _ => 10_f64.powf(-0.3),
    }
}

impl UngatedMeter {
    pub fn new(grid: Grid, channels: usize) -> Self {
        let filter = MWeighting::new(grid.rate_hz());
        let buffers = vec![vec![0.0; filter.history_frames() + PIECE_FRAMES]; channels];
        let mut meter = Self {
            grid,
            filter,
            buffers,
            frame: 0,
            index: 0,
            open: UngatedSlice::default(),
            silent_frames: 0,
        };
        meter.restart(0);
        meter
    }

    pub fn frame(&self) -> i64 {
        self.frame
    }

    /// Says that the next audio lies at `frame`.
    pub fn restart(&mut self, frame: i64) {
        for buffer in &mut self.buffers {
            buffer.fill(0.0);
        }
        self.silent_frames = 0;
        self.frame = frame;
        self.begin_slice();
    }

    /// Returns the unfinished slice and its index, if it has any audio.
    pub fn open_slice(&self) -> Option<(i64, UngatedSlice)> {
        (self.open.cover.length() > 0).then_some((self.index, self.open))
    }

    pub fn process<C: AsRef<[f32]>>(
        &mut self,
        layout: &Layout,
        block: &[C],
        weightings: Weightings,
        mut emit: impl FnMut(i64, UngatedSlice),
    ) {
        let frames = layout.frames_in(block).unwrap_or(0);
        let history = self.filter.history_frames();
        let mut done = 0;
        while done < frames {
            let end = self.grid.slice_start(self.index + 1);
            let count = (frames - done).min(PIECE_FRAMES).min((end - self.frame) as usize);
            for (buffer, channel) in self.buffers.iter_mut().zip(block) {
                copy_usable(&channel.as_ref()[done..][..count], &mut buffer[history..][..count]);
            }
            self.measure_piece(layout, count, weightings);
            done += count;
            self.frame += count as i64;
            self.open.cover.to = self.offset_in_slice();
            if self.frame == end {
                emit(self.index, self.open);
                self.begin_slice();
            }
        }
    }

    fn measure_piece(&mut self, layout: &Layout, frames: usize, weightings: Weightings) {
        let history = self.filter.history_frames();
        let (mut energy, mut m_energy) = (0.0, 0.0);
        let mut loudest = [0.0_f32; PIECE_FRAMES];
        for (buffer, &channel) in self.buffers.iter_mut().zip(layout.channels()) {
            for (loudest, &sample) in loudest.iter_mut().zip(&buffer[history..][..frames]) {
                *loudest = loudest.max(sample.abs());
                energy += f64::from(sample).powi(2);
            }
            if weightings == Weightings::FlatAndM {
                m_energy += cinema_weight(channel) * self.filter.energy(&buffer[..history + frames]);
            }
            buffer.copy_within(frames..frames + history, 0);
        }
        let shortest_frames = (SHORTEST_SILENCE_S * f64::from(self.grid.rate_hz())) as u32;
        for &amplitude in &loudest[..frames] {
            let is_silent = amplitude <= SILENT_AMPLITUDE;
            self.silent_frames = if is_silent { self.silent_frames.saturating_add(1) } else { 0 };
            self.open.has_digital_silence |= self.silent_frames >= shortest_frames;
        }
        let slice_frames = self.slice_frames() as f64;
        self.open.power += (energy / slice_frames / self.buffers.len() as f64) as f32;
        let m_power = self.open.m_power.filter(|_| weightings == Weightings::FlatAndM);
        self.open.m_power = m_power.map(|so_far| so_far + (m_energy / slice_frames) as f32);
    }

    fn begin_slice(&mut self) {
        self.index = self.grid.tick_at(self.frame).div_euclid(TICKS_PER_SLICE as i64);
        let from = self.offset_in_slice();
        self.open =
            UngatedSlice { cover: Cover { from, to: from }, m_power: Some(0.0), ..Default::default() };
    }

    fn slice_frames(&self) -> i64 {
        self.grid.slice_start(self.index + 1) - self.grid.slice_start(self.index)
    }

    fn offset_in_slice(&self) -> u16 {
        ((self.frame - self.grid.slice_start(self.index)) * i64::from(WHOLE) / self.slice_frames()) as u16
    }
}
