//! Where, and in which channels, the evidence has one sign.

use crate::evidence::{Evidence, Sign};
use crate::time::{ProgrammeClock, Stretch};
use crate::timeline::Slices;
use loudline_engine::meter::slice::seconds_at;
use loudline_engine::meter::{Channel, Layout};

/// Events less than this far apart are one place.
const NEAR_S: f64 = 1.0;

pub struct Events {
    pub channels: Vec<Channel>,
    pub places: Vec<Stretch>,
    /// The sum over all places and channels.
    pub amount: f64,
}

impl Events {
    /// Returns `None` if the sign was not seen within `range`.
    pub fn of(sign: Sign, evidence: &Evidence, layout: &Layout, range: Slices) -> Option<Self> {
        let mut events = Self { channels: Vec::new(), places: Vec::new(), amount: 0.0 };
        let mut stretches: Vec<Stretch> = Vec::new();
        for series in evidence.series().filter(|series| series.sign == sign) {
            let known = stretches.len();
            for (index, trace) in evidence.traces(series, range.clone()) {
                events.amount += f64::from(trace.amount);
                stretches.push(ProgrammeClock::stretch(
                    seconds_at(index, trace.cover.from),
                    seconds_at(index, trace.cover.to),
                ));
            }
            if stretches.len() > known {
                events
                    .channels
                    .extend(series.channel.and_then(|channel| layout.channels().get(usize::from(channel))));
            }
        }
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
