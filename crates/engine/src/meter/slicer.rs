//! Turns audio into ticks and slices.

use super::grid::{Grid, TICKS_PER_SLICE};
use super::level::Power;
use super::options::Options;
use super::slice::{Cover, Peaks, Slice, WHOLE};
use super::windows::Windows;
use super::{Layout, MAX_CHANNELS};
use crate::dsp::front_end::{FrontEnd, MAX_PIECE, PEAK_DELAY, Totals};
use crate::meter::internals::OptionsInternals;

const TICKS: i64 = TICKS_PER_SLICE as i64;

/// What lies beyond the first or last frame of a run of audio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// Nothing: the programme starts or ends here.
    Silence,
    /// More audio, which is not being measured.
    Cut,
}

pub trait Sink {
    fn tick(&mut self, _power: Power) {}

    fn slice(&mut self, slice: &Slice, channels: &[Peaks]);
}

/// A slice that is not finished, as far as it has come.
pub struct OpenSlice {
    pub slice: Slice,
    pub channels: [Peaks; MAX_CHANNELS],
}

pub struct Slicer {
    grid: Grid,
    options: Options,
    channels: usize,
    weights: [f64; MAX_CHANNELS],
    front_end: FrontEnd,
    totals: [Totals; MAX_CHANNELS],
    /// Each channel's share of the open slice's `late_true_peak`.
    late_peaks: [f32; MAX_CHANNELS],
    windows: Windows,
    /// The position of the next frame, and of the first of this run.
    frame: i64,
    run_start: i64,
    tick: i64,
    tick_end: i64,
    piece_end: i64,
    /// Up to this position the true peak is still working on the previous slice.
    late_end: i64,
    open: Slice,
    open_power: Power,
}

impl Slicer {
    pub fn new(grid: Grid, layout: &Layout, options: &Options) -> Self {
        let channels = layout.channels().len();
        let mut slicer = Self {
            grid,
            options: *options,
            channels,
            weights: [0.0; MAX_CHANNELS],
            front_end: FrontEnd::new(grid.rate_hz(), channels),
            totals: [Totals::default(); MAX_CHANNELS],
            late_peaks: [0.0; MAX_CHANNELS],
            windows: Windows::new(options.ballistics),
            frame: 0,
            run_start: 0,
            tick: 0,
            tick_end: 0,
            piece_end: 0,
            late_end: 0,
            open: Slice::default(),
            open_power: Power::ZERO,
        };
        slicer.configure(layout, options);
        slicer.restart(0, Edge::Silence);
        slicer
    }

    /// Takes other weights for the same number of channels, and other ballistics from the next restart.
    pub fn configure(&mut self, layout: &Layout, options: &Options) {
        self.options = *options;
        for (weight, &channel) in self.weights.iter_mut().zip(layout.channels()) {
            *weight = options.weight(channel);
        }
    }

    /// Forgets all audio and begins a run at `frame`.
    pub fn restart(&mut self, frame: i64, edge: Edge) {
        self.front_end.clear();
        if edge == Edge::Cut {
            self.front_end.cut();
        }
        self.totals = [Totals::default(); MAX_CHANNELS];
        self.windows = Windows::new(self.options.ballistics);
        self.frame = frame;
        self.run_start = frame;
        self.tick = self.grid.tick_at(frame);
        self.tick_end = self.grid.tick_start(self.tick + 1);
        self.begin_slice();
        self.late_end = frame;
        self.plan_piece();
    }

    /// Goes on with the run, with audio that does not follow from the last frame.
    pub fn splice(&mut self) {
        self.front_end.cut();
    }

    pub fn frame(&self) -> i64 {
        self.frame
    }

    pub fn windows(&self) -> &Windows {
        &self.windows
    }

    /// Returns the kind of edge that a run would have if it began after the audio so far.
    pub fn edge_behind(&self) -> Edge {
        if self.front_end.is_silent() { Edge::Silence } else { Edge::Cut }
    }

    /// Returns each channel's peaks in the open slice, without the frames still pending.
    pub fn running_peaks(&self) -> impl Iterator<Item = Peaks> {
        self.totals[..self.channels].iter().zip(self.late_peaks).map(|(totals, late)| peaks(totals, late))
    }

    pub fn process_planar<C: AsRef<[f32]>>(&mut self, channels: &[C], sink: &mut impl Sink) {
        let frames = channels.first().map_or(0, |first| first.as_ref().len());
        self.process(
            frames,
            |channel, first, out| out.copy_from_slice(&channels[channel].as_ref()[first..][..out.len()]),
            sink,
        );
    }

    /// `fill` writes a channel's samples, given its number and the first frame wanted.
    #[inline]
    pub fn process(
        &mut self,
        frames: usize,
        mut fill: impl FnMut(usize, usize, &mut [f32]),
        sink: &mut impl Sink,
    ) {
        let mut done = 0;
        while done < frames {
            let count = (frames - done).min((self.piece_end - self.frame) as usize);
            self.front_end.take_in(count, |channel, out| fill(channel, done, out));
            done += count;
            self.frame += count as i64;
            if self.frame == self.piece_end {
                self.end_piece(sink);
            }
        }
    }

    /// Returns the unfinished slice, which stays open.
    pub fn open_slice(&self, end: Edge) -> OpenSlice {
        let mut totals = self.totals;
        let unusable = self.front_end.preview(&mut totals[..self.channels], end == Edge::Silence);
        let mut slice = self.open;
        slice.unusable_at = slice.unusable_at.or(self.place_in_piece(self.front_end.pending(), unusable));
        slice.cover.to = self.offset_in_slice(self.frame);
        let partial = self.weighted_power(&totals);
        slice.power = ((self.open_power + partial) / TICKS as f64).0 as f32;
        let share = (self.frame - self.grid.tick_start(self.tick)) as f64 / self.grid.frames_per_tick();
        if share > 0.0 {
            raise_maxima(&mut slice, self.windows.including(partial, share));
        }
        let channels = gather_peaks(&mut slice, &totals[..self.channels], &self.late_peaks);
        OpenSlice { slice, channels }
    }

    fn end_piece(&mut self, sink: &mut impl Sink) {
        let frames = self.front_end.pending();
        let unusable = self.front_end.measure(&mut self.totals[..self.channels]);
        if unusable.is_some() && self.open.unusable_at.is_none() {
            self.open.unusable_at = self.place_in_piece(frames, unusable);
        }
        if self.frame == self.late_end {
            for (late, totals) in self.late_peaks.iter_mut().zip(&mut self.totals[..self.channels]) {
                *late = std::mem::take(&mut totals.true_peak);
                totals.known_peak = 0.0;
                self.open.late_true_peak = self.open.late_true_peak.max(*late);
            }
        }
        if self.frame == self.tick_end {
            self.end_tick(sink);
        }
        self.plan_piece();
    }

    fn end_tick(&mut self, sink: &mut impl Sink) {
        let power = self.weighted_power(&self.totals);
        self.open_power += power;
        // A run that starts inside a tick has only part of that tick's energy.
        if self.grid.tick_start(self.tick) >= self.run_start {
            self.windows.push(power);
            raise_maxima(&mut self.open, [self.windows.momentary(), self.windows.short_term()]);
            sink.tick(power);
        }
        for totals in &mut self.totals[..self.channels] {
            totals.energy = 0.0;
        }
        self.tick += 1;
        self.tick_end = self.grid.tick_start(self.tick + 1);
        if self.tick % TICKS == 0 {
            let mut slice = self.open;
            slice.power = (self.open_power / TICKS as f64).0 as f32;
            let channels = gather_peaks(&mut slice, &self.totals[..self.channels], &self.late_peaks);
            sink.slice(&slice, &channels[..self.channels]);
            for totals in &mut self.totals[..self.channels] {
                // The next frames still bring peaks of this slice, which matter only if they are higher.
                *totals = Totals { known_peak: peaks(totals, 0.0).true_peak, ..Totals::default() };
            }
            self.begin_slice();
        }
    }

    fn begin_slice(&mut self) {
        self.open = Slice { index: self.tick.div_euclid(TICKS), ..Slice::default() };
        self.open.cover = Cover { from: self.offset_in_slice(self.frame), to: WHOLE };
        self.open_power = Power::ZERO;
        self.late_peaks = [0.0; MAX_CHANNELS];
        self.late_end = self.frame + PEAK_DELAY as i64;
    }

    fn plan_piece(&mut self) {
        self.piece_end = self.tick_end.min(self.frame + MAX_PIECE as i64);
        if self.late_end > self.frame {
            self.piece_end = self.piece_end.min(self.late_end);
        }
    }

    fn weighted_power(&self, totals: &[Totals; MAX_CHANNELS]) -> Power {
        let energy: f64 = totals[..self.channels]
            .iter()
            .zip(self.weights)
            .map(|(totals, weight)| totals.energy * weight)
            .sum();
        Power(energy / self.grid.frames_per_tick())
    }

    fn place_in_piece(&self, piece_frames: usize, frame: Option<usize>) -> Option<u16> {
        frame.map(|frame| self.offset_in_slice(self.frame - (piece_frames - frame) as i64))
    }

    /// Only the slice's own edges map to 0 and [`WHOLE`], however high the rate.
    fn offset_in_slice(&self, frame: i64) -> u16 {
        let start = self.grid.slice_start(self.open.index);
        let length = self.grid.slice_start(self.open.index + 1) - start;
        let offset = ((frame - start) * i64::from(WHOLE) + length / 2) / length;
        offset.clamp(i64::from(frame > start), i64::from(WHOLE) - 1) as u16
    }
}

#[inline]
fn raise_maxima(slice: &mut Slice, [momentary, short_term]: [Option<Power>; 2]) {
    slice.max_momentary = slice.max_momentary.max(momentary.unwrap_or_default().0 as f32);
    slice.max_short_term = slice.max_short_term.max(short_term.unwrap_or_default().0 as f32);
}

fn peaks(totals: &Totals, late: f32) -> Peaks {
    Peaks { true_peak: totals.true_peak.max(totals.sample_peak).max(late), sample_peak: totals.sample_peak }
}

/// Sets the slice's peaks, and gives each channel's with the late ones counted in.
fn gather_peaks(slice: &mut Slice, totals: &[Totals], late_peaks: &[f32]) -> [Peaks; MAX_CHANNELS] {
    let mut channels = [Peaks::default(); MAX_CHANNELS];
    for ((channel, totals), &late) in channels.iter_mut().zip(totals).zip(late_peaks) {
        slice.peaks = slice.peaks.max(peaks(totals, 0.0));
        *channel = peaks(totals, late);
    }
    channels
}

/// The true peak of the last 3 s, for the peak to short-term loudness ratio.
#[derive(Clone, Default)]
pub struct RecentPeak {
    slices: [f32; super::grid::SHORT_TERM_SLICES],
    next: usize,
}

impl RecentPeak {
    pub fn push(&mut self, slice: &Slice) {
        self.slices[self.next] = slice.peaks.true_peak.max(slice.late_true_peak);
        self.next = (self.next + 1) % self.slices.len();
    }

    pub fn including(&self, open_peak: f32) -> f32 {
        self.slices.iter().copied().fold(open_peak, f32::max)
    }
}
