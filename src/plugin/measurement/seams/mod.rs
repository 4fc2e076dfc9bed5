//! The true peak where passes begin and end.
//!
//! Within a few dozen frames of a cut the slicer counts only samples, because it lacks those on the other
//! side. The samples at both ends of each pass are kept here. Where two passes meet, the waveform is
//! reconstructed from them, and elsewhere it is estimated. The peaks are laid over the timeline's cells, and
//! taken off again when a later pass plays across the seam.

mod frames;
mod scraps;
mod seam;
mod window;

use crate::assessment::UnknownPeak;
use crate::plugin::shared::event::EDGE_FRAMES;
use frames::FrameSet;
use loudline_analysis::time::{ProgrammeClock, Stretch};
use loudline_analysis::timeline::{Cell, Measurement, Slices, Timeline};
use loudline_engine::dsp::front_end::usable;
use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::level::amplitude_db;
use loudline_engine::meter::slice::{Peaks, Slice, WHOLE};
use loudline_engine::meter::slicer::Edge;
use scraps::Scraps;
pub use scraps::{MAX_SCRAPS, Scrap};
pub use seam::Seam;
use seam::{CellPeak, Likeness, zone};
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use window::{REACH, Window};

/// Seams this near to each other share samples.
const NEAR: i64 = EDGE_FRAMES as i64;

/// The timeline closes holes of a millisecond or two, and names longer ones as gaps itself.
const LONGEST_CLOSED_HOLE_S: f64 = 0.005;

/// The latest unbroken audio. After its tail it may go on.
#[derive(Clone)]
struct Pass {
    frames: Range<i64>,
    has_tail: bool,
    /// The last few cells that it was played over, as they were before.
    replaced: VecDeque<Replaced>,
}

#[derive(Clone, Copy)]
struct Replaced {
    index: i64,
    cell: Cell,
    likeness: Likeness,
}

#[derive(Clone)]
pub struct Seams {
    grid: Grid,
    /// Each seam is listed by the first frame after its cut.
    seams: BTreeMap<i64, Seam>,
    scraps: Scraps,
    /// What the passes before the latest one have played.
    heard: FrameSet,
    pass: Option<Pass>,
    /// Each channel's samples for the next head or tail.
    arriving: Vec<Vec<f32>>,
    /// The true peak that each raised cell has without the seams.
    own_peaks: BTreeMap<i64, f32>,
}

/// What a project saves of the seams. The peaks that they found are in the saved cells.
pub struct SeamsState {
    pub heard: Vec<Range<i64>>,
    pub changed: Vec<(i64, Seam)>,
    pub scraps: Vec<Scrap>,
}

impl Seams {
    /// Begins on whatever a timeline holds, with none of its samples.
    pub fn on(timeline: &Timeline, grid: Grid) -> Self {
        let mut seams =
            Self::restored(SeamsState { heard: Vec::new(), changed: Vec::new(), scraps: Vec::new() }, grid);
        let frame_at = |seconds: f64| (seconds * f64::from(grid.rate_hz())).round() as i64;
        let extent = timeline.extent().unwrap_or_default();
        let Stretch { mut start_s, end_s, .. } = Stretch::of(&extent);
        for gap in timeline.gaps(extent, usize::MAX) {
            seams.heard.add(frame_at(start_s)..frame_at(gap.start_s));
            start_s = gap.end_s;
        }
        seams.heard.add(frame_at(start_s)..frame_at(end_s));
        seams
    }

    pub fn restored(state: SeamsState, grid: Grid) -> Self {
        let (mut heard, mut scraps) = (FrameSet::default(), Scraps::default());
        state.heard.into_iter().for_each(|frames| heard.add(frames));
        state.scraps.into_iter().for_each(|scrap| scraps.keep(scrap));
        let seams = state.changed.into_iter().collect();
        Self { grid, seams, scraps, heard, pass: None, arriving: Vec::new(), own_peaks: BTreeMap::new() }
    }

    pub fn state(&self, timeline: &Timeline) -> SeamsState {
        let mut ended = self.clone();
        ended.end_pass(timeline);
        SeamsState {
            heard: ended.heard.ranges().to_vec(),
            changed: ended.seams.into_iter().filter(|(_, seam)| seam.is_changed).collect(),
            scraps: ended.scraps.all().cloned().collect(),
        }
    }

    /// Samples at another rate cannot be joined, so only what was heard and what is in doubt are carried over.
    pub fn change_rate(&mut self, grid: Grid, timeline: &Timeline) {
        if grid == self.grid {
            return;
        }
        let ratio = f64::from(grid.rate_hz()) / f64::from(self.grid.rate_hz());
        let converted = |frame: i64| (frame as f64 * ratio).round() as i64;
        let SeamsState { heard, changed, .. } = self.state(timeline);
        let without_peaks = |seam| Seam { found_peaks: Vec::new(), kept_peaks: Vec::new(), ..seam };
        let state = SeamsState {
            heard: heard
                .iter()
                .map(|frames| converted(frames.start) - 1..converted(frames.end) + 1)
                .collect(),
            changed: changed
                .into_iter()
                .map(|(frame, seam)| (converted(frame), without_peaks(seam)))
                .collect(),
            scraps: Vec::new(),
        };
        *self = Self::restored(state, grid);
    }

    /// Begins a pass. Unless it `joins_neighbours`, nothing is reconstructed across its start.
    pub fn cut(&mut self, frame: i64, before: Edge, joins_neighbours: bool, timeline: &Timeline) {
        self.end_pass(timeline);
        self.arriving.clear();
        let mut kept_peaks = Vec::new();
        if !joins_neighbours {
            kept_peaks = self.forget_all_but_peaks_near(frame);
        }
        let cell = |index| timeline.cell(index);
        let mut seam = self.new_seam(frame, frame - NEAR..frame, frame..frame + REACH, cell);
        seam.has_silence_before = before == Edge::Silence;
        seam.kept_peaks = kept_peaks;
        self.seams.insert(frame, seam);
        self.pass = Some(Pass { frames: frame..frame, has_tail: false, replaced: VecDeque::new() });
    }

    pub fn take_samples(&mut self, channel: usize, samples: &[f32]) {
        self.arriving.resize(self.arriving.len().max(channel + 1), Vec::new());
        self.arriving[channel].extend(samples.iter().copied().map(usable));
    }

    pub fn head(&mut self, measurement: &mut Measurement) {
        let channels = std::mem::take(&mut self.arriving);
        let Some(first_frame) = self.pass.as_ref().map(|pass| pass.frames.start) else { return };
        let scrap = Scrap { first_frame, channels };
        self.play_to(scrap.frames().end);
        self.scraps.keep(scrap);
        self.examine_near(first_frame, measurement);
    }

    pub fn tail(&mut self, frame: i64, after: Edge, measurement: &mut Measurement) {
        let channels = std::mem::take(&mut self.arriving);
        self.play_to(frame);
        let Some(pass) = &mut self.pass else { return };
        pass.has_tail = true;
        let Pass { frames, replaced, .. } = pass.clone();
        let old_cell = |index| match replaced.iter().find(|old| old.index == index) {
            Some(old) => old.cell,
            None => measurement.timeline.cell(index),
        };
        let mut seam = self.new_seam(frame, frame..frame + NEAR, frame - REACH..frame, old_cell);
        seam.has_silence_after = after == Edge::Silence;
        self.remove_seams(frames.start + 1..frame, &mut measurement.timeline);
        self.seams.insert(frame, seam);
        self.scraps
            .keep(Scrap { first_frame: frame - channels.first().map_or(0, Vec::len) as i64, channels });
        self.examine_near(frame, measurement);
        for old in replaced {
            self.compare_beside(frame, old, measurement);
        }
    }

    /// Stores a slice in the timeline, under the seams' peaks. Returns the old peaks if that lowered one.
    pub fn put(&mut self, slice: &Slice, measurement: &mut Measurement) -> Option<Peaks> {
        let cell = measurement.timeline.cell(slice.index);
        // A slice also brings the last peaks of the one before.
        let touched = slice.index - 1..slice.index + 1;
        self.lower(touched.clone(), &mut measurement.timeline);
        let gone = measurement.timeline.put(slice);
        self.raise(touched, &mut measurement.timeline);
        let Some(pass) = &mut self.pass else { return gone };
        // An unfinished slice is put again once it is finished, and is then compared with the same old cell.
        let cell = pass.replaced.pop_back_if(|old| old.index == slice.index).map_or(cell, |old| old.cell);
        let is_settling = slice.index <= self.grid.slice_at(pass.frames.start) + 1;
        let old = Replaced { index: slice.index, cell, likeness: Likeness::of(&cell, slice, is_settling) };
        pass.replaced.push_back(old);
        if pass.replaced.len() > 3 {
            pass.replaced.pop_front();
        }
        let first_frame = pass.frames.start;
        if slice.cover.to == WHOLE {
            let end_frame = self.grid.slice_start(slice.index + 1);
            self.play_to(end_frame);
            // Seams nearer to the end wait for the tail, which may have to take on their doubt.
            self.remove_seams(first_frame + 1..end_frame - 2 * NEAR, &mut measurement.timeline);
        }
        self.compare_beside(first_frame, old, measurement);
        gone
    }

    /// Returns the places where the true peak may be higher than the cells say.
    pub fn unknown_peaks(&self) -> Vec<UnknownPeak> {
        let mut heard = self.heard.clone();
        heard.add(self.pass.as_ref().map_or(0..0, |pass| pass.frames.clone()));
        let is_closed = |hole: &Range<i64>| self.grid.seconds(hole.end - hole.start) < LONGEST_CLOSED_HOLE_S;
        let in_holes = heard.holes().filter(is_closed).map(|hole| (hole.start, None));
        let at_seams = self
            .seams
            .iter()
            .filter_map(|(&frame, seam)| Some((frame, Some(amplitude_db(seam.most_true_peak?)?))));
        let mut places: Vec<_> = in_holes.chain(at_seams).collect();
        places.sort_by_key(|&(frame, _)| frame);
        places
            .into_iter()
            .map(|(frame, most_dbtp)| UnknownPeak {
                at: ProgrammeClock::time(self.grid.seconds(frame)),
                most_dbtp,
            })
            .collect()
    }

    fn cells_of(&self, frames: Range<i64>) -> Slices {
        self.grid.slice_at(frames.start)..self.grid.slice_at(frames.end - 1) + 1
    }

    /// Makes the seam between the `older` frames that stay and the `newer` ones that the latest pass plays.
    fn new_seam(
        &self,
        frame: i64,
        older: Range<i64>,
        newer: Range<i64>,
        old_cell: impl Fn(i64) -> Cell,
    ) -> Seam {
        let old_peak =
            |frames| self.cells_of(frames).map(|index| old_cell(index).peaks.true_peak).fold(0.0, f32::max);
        let mut neighbours = self.seams.range(frame - NEAR..=frame + NEAR);
        let earlier = self.seams.get(&frame).cloned().unwrap_or_default();
        Seam {
            // A lap of a loop repeats the lap before, and yet has not been measured across the loop's ends.
            is_changed: !self.heard.holds(newer.clone()) || neighbours.any(|(_, seam)| seam.is_changed),
            older_peak: old_peak(older),
            replaced_peak: old_peak(newer),
            found_peaks: earlier.found_peaks,
            ..Seam::default()
        }
    }

    /// Notes whether the audio beside a seam is what it was. If so, the old peak there still holds.
    fn compare_beside(&mut self, frame: i64, old: Replaced, measurement: &mut Measurement) {
        let in_zone = self.cells_of(zone(frame));
        let is_beside = (in_zone.start - 1..in_zone.end + 1).contains(&old.index);
        let Some(seam) = self.seams.get_mut(&frame).filter(|seam| is_beside && !seam.is_exact) else {
            return;
        };
        match old.likeness {
            Likeness::Same if in_zone.contains(&old.index) => {
                seam.kept_peaks.push(CellPeak { index: old.index, true_peak: old.cell.peaks.true_peak });
            }
            Likeness::Changed => seam.is_changed = true,
            Likeness::Same | Likeness::Unknown => return,
        }
        self.examine(frame, measurement);
    }

    fn play_to(&mut self, end_frame: i64) {
        if let Some(pass) = self.pass.as_mut().filter(|pass| pass.frames.end < end_frame) {
            self.scraps.remove(pass.frames.end..end_frame);
            pass.frames.end = end_frame;
            pass.has_tail = false;
        }
    }

    /// A pass has no tail if a reset or a save comes in the middle of it. Its end is then in doubt.
    fn end_pass(&mut self, timeline: &Timeline) {
        let Some(Pass { frames, has_tail, replaced }) = self.pass.take() else { return };
        if !has_tail && self.heard.holds(frames.end..frames.end + 1) {
            let next = self.grid.slice_at(frames.end);
            let [newer_peak, older_peak] = [next - 1, next].map(|index| timeline.cell(index).peaks.true_peak);
            let most_true_peak = match replaced.back() {
                Some(old) if old.likeness == Likeness::Same => old.cell.peaks.true_peak,
                _ => seam::most_true_peak(older_peak, newer_peak),
            };
            let seam = Seam {
                is_changed: true,
                older_peak,
                most_true_peak: Some(most_true_peak),
                ..Seam::default()
            };
            self.seams.entry(frames.end).or_insert(seam);
        }
        self.heard.add(frames);
    }

    /// Leaves the older peaks in their cells for good, and gives those whose cells may still be written.
    fn forget_all_but_peaks_near(&mut self, frame: i64) -> Vec<CellPeak> {
        let first_open = self.grid.slice_at(frame) - 1;
        let seams = std::mem::take(&mut self.seams);
        let open_peak = |index| CellPeak {
            index,
            true_peak: seams.values().map(|seam| seam.peak_in(index)).fold(0.0, f32::max),
        };
        self.scraps = Scraps::default();
        self.heard = FrameSet::default();
        self.own_peaks.clear();
        vec![open_peak(first_open), open_peak(first_open + 1)]
    }

    fn remove_seams(&mut self, frames: Range<i64>, timeline: &mut Timeline) {
        if frames.is_empty() {
            return;
        }
        while let Some(frame) = self.seams.range(frames.clone()).next().map(|(&frame, _)| frame) {
            self.seams.remove(&frame);
            self.lay_over(frame, timeline);
        }
    }

    fn examine_near(&mut self, frame: i64, measurement: &mut Measurement) {
        let near: Vec<i64> =
            self.seams.range(frame - 2 * NEAR..=frame + 2 * NEAR).map(|(&frame, _)| frame).collect();
        for frame in near {
            self.examine(frame, measurement);
        }
    }

    fn examine(&mut self, frame: i64, measurement: &mut Measurement) {
        let in_pass = self.pass.as_ref().map_or(0..0, |pass| pass.frames.clone());
        let Some(seam) = self.seams.get_mut(&frame) else { return };
        let was_heard = |at: i64| in_pass.contains(&at) || self.heard.holds(at..at + 1);
        let is_silent = |at: i64| {
            !was_heard(at) && if at < frame { seam.has_silence_before } else { seam.has_silence_after }
        };
        let window = Window::around(frame, &self.scraps, is_silent);
        for (channel, true_peak) in seam.examine(frame, &window, self.grid, was_heard).into_iter().enumerate()
        {
            measurement.raise_channel(channel, Peaks { true_peak, sample_peak: 0.0 });
        }
        self.lay_over(frame, &mut measurement.timeline);
    }

    /// Renews the peaks of the cells around a seam.
    fn lay_over(&mut self, frame: i64, timeline: &mut Timeline) {
        let cells = self.cells_of(zone(frame));
        self.lower(cells.clone(), timeline);
        self.raise(cells, timeline);
    }

    fn lower(&mut self, cells: Slices, timeline: &mut Timeline) {
        for (index, own_peak) in self.own_peaks.extract_if(cells, |_, _| true) {
            timeline.set_true_peak(index, own_peak);
        }
    }

    fn raise(&mut self, cells: Slices, timeline: &mut Timeline) {
        for index in cells {
            let frames = self.grid.slice_start(index) - REACH..=self.grid.slice_start(index + 1) + REACH;
            let peak = self.seams.range(frames).map(|(_, seam)| seam.peak_in(index)).fold(0.0, f32::max);
            if peak == 0.0 {
                continue;
            }
            let cell = timeline.cell(index);
            if cell.is_played() && peak > cell.peaks.true_peak {
                self.own_peaks.insert(index, cell.peaks.true_peak);
                timeline.set_true_peak(index, peak);
            }
        }
    }
}
