//! Where, and in which channels, the evidence has the signs of one kind of finding.

use crate::evidence::Evidence;
use crate::findings::FindingKind;
use crate::time::{ProgrammeClock, Stretch};
use crate::timeline::Slices;
use loudline_engine::meter::slice::seconds_at;
use loudline_engine::meter::{Channel, Layout};
use std::collections::BTreeSet;

/// Events less than this far apart are one place.
const NEAR_S: f64 = 1.0;

pub struct Events {
    pub channels: Vec<Channel>,
    pub places: Vec<Stretch>,
    /// The sum over all places and channels.
    pub amount: f64,
}

impl Events {
    /// Returns `None` if none was seen within `range`, in a slice that `counts`.
    pub fn of(
        kind: FindingKind,
        evidence: &Evidence,
        layout: &Layout,
        range: Slices,
        counts: impl Fn(i64) -> bool,
    ) -> Option<Self> {
        let mut events = Self { channels: Vec::new(), places: Vec::new(), amount: 0.0 };
        let mut stretches: Vec<Stretch> = Vec::new();
        let mut numbers = BTreeSet::new();
        for series in evidence.series().filter(|series| series.sign.own_finding() == Some(kind)) {
            let known = stretches.len();
            for (index, trace) in evidence.traces(series, range.clone()).filter(|&(index, _)| counts(index)) {
                events.amount += f64::from(trace.amount);
                stretches.push(ProgrammeClock::stretch(
                    seconds_at(index, trace.cover.from),
                    seconds_at(index, trace.cover.to),
                ));
            }
            if stretches.len() > known {
                numbers.extend(series.channel);
            }
        }
        events
            .channels
            .extend(numbers.into_iter().filter_map(|number| layout.channels().get(usize::from(number))));
        stretches.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        for stretch in stretches {
            match events.places.last_mut() {
                Some(last) if stretch.start_s < last.end_s + NEAR_S => *last = last.hull(stretch),
                _ => events.places.push(stretch),
            }
        }
        (!events.places.is_empty()).then_some(events)
    }
}
