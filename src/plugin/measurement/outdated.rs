//! The parts of a timeline that were measured before a change, such as a moved fader, that a replay has shown.
//!
//! The last 10 s at each end of a replay are compared, slice by slice. The table has the shares of 400 random
//! replays, of 2 to 25 s, that marked anything. The thresholds were set on other recordings.
//!
//! | Between the passes | An orchestra | A film's trailer |
//! |---|---|---|
//! | The master's fader moved by 0.5 dB | 100 % | 100 % |
//! | A speech stem's moved by 3 dB | 84 % | 74 % |
//! | A scene changed by 3 dB, with 0.3 s to spare; or new dither | 0 % | 0 % |
//! | A room's response drawn afresh | 0.3 % | 0 % |
//! | A hall's | 1.8 % | 0.1 % |

use super::spans::Spans;
use loudline_analysis::time::{HostClock, Stretch};
use loudline_analysis::timeline::{EDGE_SLICES, ReplayEdge, ReplayedPower, Timeline};
use loudline_engine::meter::gating::ABSOLUTE_GATE;
use loudline_engine::meter::level::Power;
use loudline_engine::meter::slice::{Cover, Slice, seconds_at};
use std::collections::VecDeque;

/// What passes leave between them is not marked, if it is shorter than one gating block.
const SHORTEST_S: f64 = 0.4;

#[derive(Clone, Default)]
pub struct Outdated {
    /// What was outdated before the latest pass.
    marks: Spans,
    /// What would be outdated, had the user not said that it is unchanged.
    vouched: Spans,
    pass: Option<Pass>,
}

#[derive(Clone)]
struct Pass {
    played: Stretch<HostClock>,
    /// The slices that it replaced at each end, from that end inwards.
    head: Vec<Replaced>,
    tail: VecDeque<Replaced>,
    /// It has reached audio that was not played before, so its head is complete.
    has_left_old_audio: bool,
    has_stopped: bool,
}

#[derive(Clone, Copy)]
struct Replaced {
    power: ReplayedPower,
    was_outdated: bool,
}

impl Outdated {
    pub fn restored(marks: Spans, vouched: Spans) -> Self {
        Self { marks, vouched, pass: None }
    }

    pub fn begin_pass(&mut self, timeline: &Timeline) {
        *self = Self::restored(self.marks_if_stopped(timeline), self.vouched_if_stopped(timeline));
    }

    /// Takes the user's word that what is marked has not changed. It holds until a replay shows another change.
    pub fn vouch(&mut self, timeline: &Timeline) {
        self.begin_pass(timeline);
        for &mark in std::mem::take(&mut self.marks).all() {
            self.vouched.add(mark);
        }
    }

    pub fn vouched_if_stopped(&self, timeline: &Timeline) -> Spans {
        let (mut vouched, marks) = (self.vouched.clone(), self.marks_if_stopped(timeline));
        for &gone in marks.all().iter().chain(self.pass.as_ref().map(|pass| &pass.played)) {
            vouched.remove(gone);
        }
        Spans::from_iter(vouched.all().iter().copied().filter(|left| left.length_s() >= SHORTEST_S))
    }

    pub fn note_stop(&mut self) {
        if let Some(pass) = &mut self.pass {
            pass.has_stopped = true;
        }
    }

    /// Compares a slice with what it replaces. The `timeline` must not hold it yet.
    pub fn note_slice(&mut self, slice: &Slice, timeline: &Timeline) {
        let [start_s, end_s] =
            [slice.cover.from, slice.cover.to].map(|offset| seconds_at(slice.index, offset));
        let played = HostClock::stretch(start_s, end_s);
        let pass = self.pass.get_or_insert_with(|| Pass {
            played,
            head: Vec::new(),
            tail: VecDeque::new(),
            has_left_old_audio: false,
            has_stopped: false,
        });
        pass.played = pass.played.hull(played);
        pass.has_stopped = false;
        if slice.cover != Cover::ALL {
            return;
        }
        let old = timeline.cell(slice.index);
        if !old.is_whole() {
            pass.has_left_old_audio = true;
            return pass.tail.clear();
        }
        let replaced = Replaced {
            power: ReplayedPower { old: old.power, new: slice.power },
            was_outdated: self.marks.meeting(played).is_some(),
        };
        if !pass.has_left_old_audio && pass.head.len() < EDGE_SLICES {
            pass.head.push(replaced);
        }
        pass.tail.push_front(replaced);
        pass.tail.truncate(EDGE_SLICES);
    }

    /// Returns the outdated places that have sound. While a pass runs, what lies ahead of it is not judged.
    pub fn places(&self, timeline: &Timeline) -> Vec<Stretch> {
        let has_stopped = self.pass.as_ref().is_some_and(|pass| pass.has_stopped);
        let marks = self.marks_after_pass(timeline, has_stopped);
        let counts = |place: &Stretch| {
            place.length_s() >= SHORTEST_S
                && Power::from(timeline.totals(place.nearest_slices()).maxima.block) > ABSOLUTE_GATE
        };
        marks.all().iter().map(|mark| mark.on_timeline()).filter(counts).collect()
    }

    /// Returns the marks as they would be if the latest pass ended here.
    pub fn marks_if_stopped(&self, timeline: &Timeline) -> Spans {
        self.marks_after_pass(timeline, true)
    }

    fn marks_after_pass(&self, timeline: &Timeline, judges_tail: bool) -> Spans {
        let mut marks = self.marks.clone();
        let (Some(pass), Some(extent)) = (&self.pass, timeline.extent()) else { return marks };
        let (played, whole) = (pass.played, Stretch::of(&extent).on_host_of_timeline());
        let tail = if judges_tail { Vec::from(pass.tail.clone()) } else { Vec::new() };
        let before = Stretch::between(whole.start(), played.start());
        let after = Stretch::between(played.end(), whole.end());
        for (slices, beyond) in [(&pass.head, before), (&tail, after)] {
            let Some(outermost) = slices.first().filter(|_| beyond.length_s() > 0.0) else { continue };
            let alike = slices.iter().take_while(|slice| slice.was_outdated == outermost.was_outdated);
            match (ReplayEdge::of(&Vec::from_iter(alike.map(|slice| slice.power))), outermost.was_outdated) {
                (ReplayEdge::Changed, false) => {
                    mark_what_was_played(&mut marks, beyond, timeline);
                    self.vouched.all().iter().for_each(|&lapsed| marks.add(lapsed));
                }
                (ReplayEdge::Unchanged, true) => {
                    self.lift_mark_that_was_followed(&mut marks, played, beyond, whole)
                }
                // A change in what is outdated already is the one that was known.
                _ => {}
            }
        }
        marks.remove(played);
        marks
    }

    /// A pass that leads from fresh audio into a mark, and finds it unchanged, has followed the change to its end.
    fn lift_mark_that_was_followed(
        &self,
        marks: &mut Spans,
        played: Stretch<HostClock>,
        beyond: Stretch<HostClock>,
        whole: Stretch<HostClock>,
    ) {
        let is_ahead = beyond.start_s >= played.end_s;
        let mut met = self.marks.all().iter().filter(|mark| mark.meets(played));
        let Some(&mark) = (if is_ahead { met.next_back() } else { met.next() }) else { return };
        let comes_from_fresh_audio = if is_ahead {
            played.start_s < mark.start_s + SHORTEST_S && whole.start_s + SHORTEST_S < mark.start_s
        } else {
            mark.end_s - SHORTEST_S < played.end_s && mark.end_s < whole.end_s - SHORTEST_S
        };
        if comes_from_fresh_audio {
            marks.remove(mark);
        }
    }
}

fn mark_what_was_played(marks: &mut Spans, within: Stretch<HostClock>, timeline: &Timeline) {
    marks.add(within);
    for gap in timeline.gaps(within.on_timeline().nearest_slices(), usize::MAX) {
        marks.remove(gap.on_host_of_timeline());
    }
}
