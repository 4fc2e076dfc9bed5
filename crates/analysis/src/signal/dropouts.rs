//! Which holes are dropouts. Music and gated speech that rest in digital silence do so again and again.

use super::holes::BRIEF_S;
use super::inspected::Inspected;
use crate::evidence::{Series, Sign};
use crate::findings::{Detail, Finding};
use crate::time::{ProgrammeClock, Stretch};
use loudline_engine::meter::slice::seconds_at;

/// A hole is judged with the others within this of it.
const NEIGHBOURHOOD_S: f64 = 8.0;

/// Holes in several channels that lie within this of each other are one.
const SAME_HOLE_S: f64 = 0.005;

fn holes_of(programme: &Inspected, channel: u8) -> Vec<(Stretch, Sign)> {
    let mut holes = Vec::new();
    for sign in [Sign::Dropout, Sign::Break, Sign::Rest] {
        let series = Series { sign, channel: Some(channel) };
        for (index, trace) in programme.measurement.evidence.traces(series, programme.range.clone()) {
            let end_s = seconds_at(index, trace.cover.to);
            holes.push((ProgrammeClock::stretch(end_s - f64::from(trace.amount), end_s), sign));
        }
    }
    holes.sort_by(|a, b| a.0.end_s.total_cmp(&b.0.end_s));
    holes
}

fn is_dropout(holes: &[(Stretch, Sign)], number: usize) -> bool {
    let (place, sign) = holes[number];
    let first = holes.partition_point(|(other, _)| other.end_s < place.start_s - NEIGHBOURHOOD_S);
    let end = holes.partition_point(|(other, _)| other.end_s < place.end_s + NEIGHBOURHOOD_S);
    let count = |wanted: Sign| holes[first..end].iter().filter(|(_, sign)| *sign == wanted).count();
    let (dropouts, others) = (count(Sign::Dropout), count(Sign::Break) + count(Sign::Rest));
    match sign {
        Sign::Dropout => place.length_s() < BRIEF_S || others < 3 || dropouts >= others,
        Sign::Break => others == 1 || dropouts >= others,
        _ => false,
    }
}

pub fn finding(programme: &Inspected) -> Option<Finding> {
    let (mut channels, mut places) = (Vec::new(), Vec::new());
    for (channel, &name) in (0..).zip(programme.layout.channels()) {
        let holes = holes_of(programme, channel);
        let known = places.len();
        let found =
            (0..holes.len()).filter(|&number| is_dropout(&holes, number)).map(|number| holes[number].0);
        places.extend(found.filter(|place| place.length_s() * 1e3 + 0.1 >= programme.thresholds.dropout_ms));
        channels.extend((places.len() > known).then_some(name));
    }
    places.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    places.dedup_by(|later, earlier| {
        let is_same = later.start_s < earlier.end_s + SAME_HOLE_S;
        if is_same {
            *earlier = earlier.hull(*later);
        }
        is_same
    });
    let longest_s = places.iter().map(|place| place.length_s()).reduce(f64::max)?;
    let has_more = programme.measurement.evidence.overflowed.contains(&Sign::Dropout);
    Some(Finding { channels, ..Detail::Dropout { longest_s, has_more }.at(&places, programme.timebase) })
}
