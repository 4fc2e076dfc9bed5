//! The energies behind Leq(m), RMS and the noise floor, a slice at a time. Nothing here allocates
//! after `new`.

use super::grid::{Grid, TICKS_PER_SLICE};
use super::slice::{Cover, WHOLE};
use super::{Channel, Layout, MAX_CHANNELS};
use crate::dsp::front_end::copy_usable;
use crate::dsp::m_weighting::{MWeighting, PIECE_FRAMES};
use crate::dsp::simd_level;
use crate::meter::internals::LayoutInternals;
use fearless_simd::{Level, dispatch};

/// Silence is anything up to one step of 16 bits, so that it is still known when it has been dithered.
const SILENT_AMPLITUDE: f32 = 1.01 / 32_768.0;
const SHORTEST_SILENCE_S: f64 = 0.01;

/// Powers are the energy of the covered part over the length of a whole slice.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct UngatedSlice {
    pub cover: Cover,
    /// The unweighted power, as the mean of the channels.
    pub power: f32,
    /// The same without each channel's DC. Only a whole slice has it.
    pub ac_power: Option<f32>,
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
    simd: Level,
    grid: Grid,
    filter: MWeighting,
    /// For each channel, the filter's history and then a piece.
    buffers: Vec<Vec<f32>>,
    frame: i64,
    index: i64,
    open: UngatedSlice,
    silent_frames: u32,
    /// The open slice's sum of each channel's samples, and of all their squares.
    sums: [f64; MAX_CHANNELS],
    energy: f64,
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

/// Adds in vector lanes, which the compiler may not do with a plain sum of floats.
#[inline(always)]
fn sum_and_energy(samples: &[f32]) -> [f64; 2] {
    let (mut lanes, (parts, rest)) = ([[0.0; 8]; 2], samples.as_chunks::<8>());
    let mut add = |part: &[f32]| {
        for (lane, &sample) in part.iter().enumerate() {
            lanes[0][lane] += f64::from(sample);
            lanes[1][lane] += f64::from(sample) * f64::from(sample);
        }
    };
    parts.iter().for_each(|part| add(part));
    add(rest);
    lanes.map(|lanes| lanes.iter().sum())
}

impl UngatedMeter {
    pub fn new(grid: Grid, channels: usize) -> Self {
        let filter = MWeighting::new(grid.rate_hz());
        let buffers = vec![vec![0.0; filter.history_frames() + PIECE_FRAMES]; channels];
        let mut meter = Self {
            simd: simd_level(),
            grid,
            filter,
            buffers,
            frame: 0,
            index: 0,
            open: UngatedSlice::default(),
            silent_frames: 0,
            sums: [0.0; MAX_CHANNELS],
            energy: 0.0,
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
                emit(self.index, UngatedSlice { ac_power: self.ac_power(), ..self.open });
                self.begin_slice();
            }
        }
    }

    fn measure_piece(&mut self, layout: &Layout, frames: usize, weightings: Weightings) {
        let history = self.filter.history_frames();
        let shortest_frames = (SHORTEST_SILENCE_S * f64::from(self.grid.rate_hz())) as u32;
        let pieces = || self.buffers.iter().map(|buffer| &buffer[history..][..frames]);
        // Most pieces have sound in every short stretch, and then only their ends need a closer look.
        let stride = shortest_frames as usize / 2;
        for start in (0..frames).step_by(stride) {
            let part = start..frames.min(start + stride);
            let sounds = |&frame: &usize| pieces().any(|piece| piece[frame].abs() > SILENT_AMPLITUDE);
            let first = part.clone().find(sounds).unwrap_or(part.end);
            self.silent_frames = self.silent_frames.saturating_add((first - start) as u32);
            self.open.has_digital_silence |= self.silent_frames >= shortest_frames;
            if let Some(last) = (first..part.end).rfind(sounds) {
                self.silent_frames = (part.end - 1 - last) as u32;
            }
        }
        let mut m_energy = 0.0;
        for ((buffer, &channel), total) in self.buffers.iter_mut().zip(layout.channels()).zip(&mut self.sums)
        {
            let [sum, energy] = dispatch!(self.simd, _ => sum_and_energy(&buffer[history..][..frames]));
            *total += sum;
            self.energy += energy;
            if weightings == Weightings::FlatAndM {
                m_energy += cinema_weight(channel) * self.filter.energy(&buffer[..history + frames]);
            }
            buffer.copy_within(frames..frames + history, 0);
        }
        let slice_frames = self.slice_frames() as f64;
        self.open.power = (self.energy / slice_frames / self.buffers.len() as f64) as f32;
        let m_power = self.open.m_power.filter(|_| weightings == Weightings::FlatAndM);
        self.open.m_power = m_power.map(|so_far| so_far + (m_energy / slice_frames) as f32);
    }

    fn ac_power(&self) -> Option<f32> {
        let frames = self.slice_frames() as f64;
        let of_dc = self.sums.iter().map(|sum| sum * sum / frames).sum::<f64>();
        (self.open.cover == Cover::ALL)
            .then(|| ((self.energy - of_dc).max(0.0) / frames / self.buffers.len() as f64) as f32)
    }

    fn begin_slice(&mut self) {
        self.index = self.grid.tick_at(self.frame).div_euclid(TICKS_PER_SLICE as i64);
        let from = self.offset_in_slice();
        self.sums = [0.0; MAX_CHANNELS];
        self.energy = 0.0;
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
