//! Finds the same stretch of the host's time in two takes, so that no figure is compared with one of other audio.

use super::take::Take;
use loudline_analysis::time::{HostClock, HostMap, LONGEST_SLIP_S, ProgrammeClock, Stretch};
use loudline_analysis::timeline::{Slices, Timeline};
use loudline_engine::meter::grid::SLICES_PER_SECOND;
use std::sync::Arc;

/// Instances that run together can be this far apart, as their host renders some ahead of others.
pub const MOST_LAG_S: f64 = 1.0;

/// With the edges of their slices further apart, a cue beside a line would be counted with it.
pub const OUT_OF_STEP_S: f64 = 0.01;

/// The ends of a stretch may differ by this share of its length, but always by the least slack.
const SLACK_SHARE: f64 = 0.02;
const LEAST_SLACK_S: f64 = 0.01;

/// Why a take has no figures for another's stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    NotPlayed,
    /// It has played parts of the stretch that the other has not.
    PlayedMore,
    OtherLaps,
    OutOfStep,
    NoHostTime,
    HistoryDropped,
}

/// Which of a take's laps stands for a lap of the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LapChoice {
    /// The one that was played at the same time.
    Same,
    Latest,
}

/// What a take has played, and where on the host's time.
#[derive(Clone, PartialEq)]
pub struct Course {
    map: Option<Arc<HostMap>>,
    pub played: Stretch,
}

/// A range of one take, with all that it takes to find that in another.
#[derive(Clone, PartialEq)]
pub struct SharedRange {
    course: Course,
    pub slices: Slices,
    gaps: Vec<Stretch>,
}

fn later(stretch: Stretch, seconds: f64) -> Stretch {
    ProgrammeClock::stretch(stretch.start_s + seconds, stretch.end_s + seconds)
}

fn are_near<C>(a: &[Stretch<C>], b: &[Stretch<C>], slack_s: f64) -> bool {
    let is_near = |(a, b): (&Stretch<C>, &Stretch<C>)| {
        (a.start_s - b.start_s).abs().max((a.end_s - b.end_s).abs()) <= slack_s
    };
    a.len() == b.len() && a.iter().zip(b).all(is_near)
}

pub fn slices_in(seconds: f64) -> i64 {
    (seconds * SLICES_PER_SECOND).round() as i64
}

/// Returns `None` if the edges of the slices would lie more than `slack_s` apart.
pub fn whole_slices(shift_s: f64, slack_s: f64) -> Option<i64> {
    Some(slices_in(shift_s)).filter(|&slices| (shift_s - slices as f64 / SLICES_PER_SECOND).abs() <= slack_s)
}

impl Course {
    pub fn of(take: &Take) -> Self {
        Self { map: take.host_map(), played: take.played() }
    }

    pub fn has_host_time(&self) -> bool {
        self.map.is_some()
    }

    /// Returns the `other` take's time less this one's, if one number holds throughout.
    pub fn steady_shift_s(&self, other: &Self) -> Option<f64> {
        let is_as_long = (self.played.end_s - other.played.end_s).abs() <= MOST_LAG_S;
        let (Some(own), Some(of_other)) = (&self.map, &other.map) else {
            return (self.map.is_none() && other.map.is_none() && is_as_long).then_some(0.0);
        };
        if let ([own], [of_other]) = (own.legs(), of_other.legs()) {
            return Some(own.offset_s? - of_other.offset_s?);
        }
        let both = ProgrammeClock::stretch(0.0, self.played.end_s.min(other.played.end_s));
        let [own, of_other] = [own, of_other].map(|map| places(map, both, LEAST_SLACK_S));
        (is_as_long && are_near(&own, &of_other, LEAST_SLACK_S)).then_some(0.0)
    }

    /// Returns the `other` take's time less this one's, at this one's second `at_s`.
    pub fn shift_at_s(&self, other: &Self, at_s: f64, choice: LapChoice) -> Result<f64, Mismatch> {
        let (Some(own), Some(of_other)) = (&self.map, &other.map) else { return Err(Mismatch::NoHostTime) };
        let moment = ProgrammeClock::stretch(at_s, at_s + 1e-4);
        let place = own.parts(moment).first().and_then(|part| part.on_host()).ok_or(Mismatch::NoHostTime)?;
        let (own_visits, visits) = (own.visits(place, self.played), of_other.visits(place, other.played));
        let laps_since = own_visits.iter().filter(|visit| visit.programme.start_s > moment.end_s).count();
        let visit = if laps_since == 0 || choice == LapChoice::Latest {
            visits.last()
        } else if visits.len() == own_visits.len() {
            visits.iter().nth_back(laps_since)
        } else if visits.is_empty() {
            None
        } else {
            return Err(Mismatch::OtherLaps);
        };
        Ok(visit.ok_or(Mismatch::NotPlayed)?.programme.start_s - at_s)
    }
}

/// Returns where a stretch was played, without the scraps that are no longer than `slack_s`.
fn places(map: &HostMap, stretch: Stretch, slack_s: f64) -> Vec<Stretch<HostClock>> {
    let parts = map.parts(stretch).into_iter().filter(|part| part.programme.length_s() > slack_s);
    parts.filter_map(|part| part.on_host()).collect()
}

impl SharedRange {
    /// Returns `None` if the take has played none of the `range`. With no range, it is all that was played.
    pub fn of(take: &Take, range: Option<Slices>) -> Option<Self> {
        let timeline = &take.measurement.timeline;
        let extent = timeline.extent()?;
        let slices =
            range.map_or(extent.clone(), |range| range.start.max(extent.start)..range.end.min(extent.end));
        let gaps = timeline.gaps(slices.clone(), usize::MAX);
        (!slices.is_empty()).then(|| Self { course: Course::of(take), slices, gaps })
    }

    /// Draws the ends in to what `other` has played, if that is only a moment behind or ahead.
    pub fn allow_for_lag(&mut self, other: &Course, choice: LapChoice) {
        let (own, stretch) = (self.course.played, Stretch::of(&self.slices));
        let Ok(shift_s) = self.shift_s(other, choice) else { return };
        let played = later(other.played, -shift_s);
        let mut slices = self.slices.clone();
        if stretch.start_s <= own.start_s
            && (LEAST_SLACK_S..MOST_LAG_S).contains(&(played.start_s - own.start_s))
        {
            slices.start = played.covering_slices().start + 1;
        }
        if (LEAST_SLACK_S..MOST_LAG_S).contains(&(own.end_s - played.end_s)) {
            slices.end = slices.end.min((played.end_s * SLICES_PER_SECOND + 0.01).floor() as i64);
        }
        if !slices.is_empty() {
            self.slices = slices;
        }
    }

    fn shift_s(&self, other: &Course, choice: LapChoice) -> Result<f64, Mismatch> {
        if other.played.length_s() == 0.0 {
            return Err(Mismatch::NotPlayed);
        }
        if let Some(shift_s) = self.course.steady_shift_s(other) {
            return Ok(shift_s);
        }
        let parts = self.course.map.iter().flat_map(|map| map.parts(Stretch::of(&self.slices)));
        let longest = parts.map(|part| part.programme).max_by(|a, b| a.length_s().total_cmp(&b.length_s()));
        let longest = longest.ok_or(Mismatch::NoHostTime)?;
        self.course.shift_at_s(other, longest.start_s.midpoint(longest.end_s), choice)
    }

    /// Returns the slices of the `other` take that hold the same stretch.
    pub fn find_in(
        &self,
        other: &Course,
        timeline: &Timeline,
        choice: LapChoice,
    ) -> Result<Slices, Mismatch> {
        let stretch = Stretch::of(&self.slices);
        let slack_s = (SLACK_SHARE * stretch.length_s()).clamp(LEAST_SLACK_S, LONGEST_SLIP_S);
        let shift_s = self.shift_s(other, choice)?;
        let shift = slices_in(shift_s);
        let slices = self.slices.start + shift..self.slices.end + shift;
        let is_dropped = |place: &Slices| place.start < slices.end && slices.start < place.end;
        if timeline.retired().is_some_and(|retired| retired.places.iter().any(is_dropped)) {
            return Err(Mismatch::HistoryDropped);
        }
        if let (Some(own), Some(of_other)) = (&self.course.map, &other.map) {
            let (own, of_other) =
                (places(own, stretch, slack_s), places(of_other, later(stretch, shift_s), slack_s));
            if !are_near(&own, &of_other, slack_s) {
                return Err(if own.len() > 1 { Mismatch::OtherLaps } else { Mismatch::NotPlayed });
            }
        }
        let is_long = |gap: &Stretch| gap.length_s() > slack_s;
        let own_gaps = self.gaps.iter().filter_map(|gap| gap.shared_with(stretch)).filter(is_long);
        let own_gaps = Vec::from_iter(own_gaps.map(|gap| later(gap, shift_s)));
        let gaps = Vec::from_iter(timeline.gaps(slices.clone(), usize::MAX).into_iter().filter(is_long));
        if !are_near(&own_gaps, &gaps, slack_s) {
            let is_shared = |gap: &Stretch| own_gaps.iter().any(|own| own.holds(*gap));
            return Err(if gaps.iter().all(is_shared) { Mismatch::PlayedMore } else { Mismatch::NotPlayed });
        }
        whole_slices(shift_s, slack_s).map(|_| slices).ok_or(Mismatch::OutOfStep)
    }
}
