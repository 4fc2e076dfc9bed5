//! The latest laps of a loop. They are kept beside the takes, since a lap may replace or reset the one before.

use crate::plugin::shared::event::Event;
use loudline_analysis::time::{HostClock, Stretch};
use loudline_engine::meter::integrator::Integrator;
use loudline_engine::meter::level::amplitude_db;
use loudline_engine::meter::options::Options;
use loudline_engine::meter::slice::{Cover, Slice, seconds_at};

/// A host that goes on within this of where it was is still in the same lap.
pub const SAME_LAP_S: f64 = 0.501;

/// A new lap takes the place of the last on show once it is this long, or half as long as that one.
const SETTLED_S: f64 = 3.0;

/// A lap keeps its latest hour.
const MAX_SLICES: usize = 36_000;

const ROUNDING_S: f64 = 0.001;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LapFigures {
    pub integrated_lufs: Option<f64>,
    pub true_peak_dbtp: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LapComparison {
    /// What both laps have played, and the figures of each there.
    pub shared: Stretch<HostClock>,
    pub this: LapFigures,
    pub last: LapFigures,
}

#[derive(Clone, Copy)]
struct LapSlice {
    place: Stretch<HostClock>,
    /// Only a whole slice has a power that can be gated.
    power: Option<f32>,
    true_peak: f32,
}

#[derive(Default)]
struct Lap(Vec<LapSlice>);

#[derive(Default)]
pub struct Laps {
    /// The open lap, and the two before it.
    laps: [Lap; 3],
    /// Where the open leg began in the measurement, and how far the host's time is ahead of that.
    leg: Option<(f64, f64)>,
    /// The true peak of the latest slice, and what that was when the leg began.
    latest_peak: f32,
    peak_before_leg: f32,
    /// The host has stopped since the last slice, so a jump is the user's and no loop's.
    has_stopped: bool,
}

impl Lap {
    fn place(&self) -> Option<Stretch<HostClock>> {
        Some(self.0.first()?.place.hull(self.0.last()?.place))
    }

    /// Returns the slices that reach into `place`.
    fn within(&self, place: Stretch<HostClock>) -> &[LapSlice] {
        let first = self.0.partition_point(|slice| slice.place.end_s <= place.start_s + ROUNDING_S);
        let end = self.0.partition_point(|slice| slice.place.start_s < place.end_s - ROUNDING_S);
        &self.0[first..end.max(first)]
    }

    /// Returns true if the highest peak within `place` may lie beyond its end, in a slice that straddles that.
    fn may_peak_beyond(&self, place: Stretch<HostClock>) -> bool {
        let Some((last, others)) = self.within(place).split_last() else { return false };
        last.place.end_s > place.end_s + ROUNDING_S && last.true_peak > highest_peak(others)
    }

    fn figures(&self, place: Stretch<HostClock>) -> LapFigures {
        let slices = self.within(place);
        let mut integrator = Integrator::new(&Options::default());
        for power in slices.iter().filter_map(|slice| slice.power) {
            integrator.push(power);
        }
        LapFigures {
            integrated_lufs: integrator.gates.blocks.integrated_lufs(),
            true_peak_dbtp: amplitude_db(highest_peak(slices)),
        }
    }

    fn compared_with(&self, last: &Self) -> Option<LapComparison> {
        let (own, of_last) = (self.place()?, last.place()?);
        let mut shared = own.shared_with(of_last)?;
        // The laps' slices are not in step, so the comparison ends where that makes no difference to the peaks.
        for slice in self.within(shared).iter().rev().take(10) {
            if !self.may_peak_beyond(shared) && !last.may_peak_beyond(shared) {
                break;
            }
            shared.end_s = slice.place.start_s;
        }
        (shared.length_s() >= 0.5).then(|| LapComparison {
            shared,
            this: self.figures(shared),
            last: last.figures(shared),
        })
    }
}

fn highest_peak(slices: &[LapSlice]) -> f32 {
    slices.iter().map(|slice| slice.true_peak).fold(0.0, f32::max)
}

impl Laps {
    pub fn note(&mut self, event: &Event) {
        match event {
            &Event::Leg { start_s, offset_s } => self.begin_leg(start_s, offset_s),
            Event::Slice(slice, _) => self.add(slice),
            Event::Stop { .. } => self.has_stopped = true,
            _ => {}
        }
    }

    fn begin_leg(&mut self, start_s: f64, offset_s: Option<f64>) {
        self.leg = offset_s.map(|offset_s| (start_s, offset_s));
        self.peak_before_leg = self.latest_peak;
        let (Some(offset_s), Some(open)) = (offset_s, self.laps[0].place()) else { return };
        if (start_s + offset_s - open.end_s).abs() > SAME_LAP_S {
            self.laps.rotate_right(1);
            self.laps[0] = Lap::default();
            if self.has_stopped {
                self.laps.fill_with(Lap::default);
            }
        }
    }

    fn add(&mut self, slice: &Slice) {
        self.latest_peak = slice.peaks.true_peak;
        self.has_stopped = false;
        let Some((leg_start_s, offset_s)) = self.leg else { return };
        let [start_s, end_s] =
            [slice.cover.from, slice.cover.to].map(|offset| seconds_at(slice.index, offset));
        let place = HostClock::stretch(start_s.max(leg_start_s) + offset_s, end_s + offset_s);
        let lap = &mut self.laps[0].0;
        // An unfinished slice comes again when it is finished, and a host may repeat what it rendered ahead.
        while lap.pop_if(|old| old.place.start_s > place.start_s - ROUNDING_S).is_some() {}
        let is_shared_with_last_leg = start_s < leg_start_s - ROUNDING_S;
        if let Some(before) = lap.last_mut().filter(|_| !is_shared_with_last_leg) {
            before.true_peak = before.true_peak.max(slice.late_true_peak);
        }
        let has_own_peak = !is_shared_with_last_leg || slice.peaks.true_peak > self.peak_before_leg;
        if lap.len() == MAX_SLICES {
            lap.drain(..MAX_SLICES / 10);
        }
        lap.push(LapSlice {
            place,
            power: (slice.cover == Cover::ALL && !is_shared_with_last_leg).then_some(slice.power),
            true_peak: if has_own_peak { slice.peaks.true_peak } else { 0.0 },
        });
    }

    /// Compares the latest two laps, if they played any of the same time.
    pub fn comparison(&self) -> Option<LapComparison> {
        let [open, last, before_last] = &self.laps;
        let length_s = |lap: &Lap| lap.place().map_or(0.0, Stretch::length_s);
        if length_s(open) < SETTLED_S.min(length_s(last) / 2.0) {
            return last.compared_with(before_last);
        }
        open.compared_with(last)
    }
}
