//! Where a take that gathers audio end to end holds some of the host's time twice, or lacks it in small pieces.

use super::spans::Spans;
use super::take::Take;
use loudline_analysis::time::{HostClock, LONGEST_SLIP_S, Stretch};

/// A step between two legs also holds the drift that was too small for a leg of its own.
const LONGEST_SMALL_STEP_S: f64 = 1.5 * LONGEST_SLIP_S;

#[derive(Default)]
pub struct Detours {
    /// This is empty where the route was not kept, though some audio counts twice.
    pub repeated: Option<Spans>,
    /// Each of these could be jitter, but the host never came back for what they add up to.
    pub small_skips: Vec<Stretch<HostClock>>,
}

impl Detours {
    pub fn of(take: &Take) -> Self {
        // Without a span the take does not follow the host, as in Manual mode.
        let Some(span) = take.coverage.span else { return Self::default() };
        if take.route.is_lost {
            let counts_twice = take.duration_s() > span.length_s() + LONGEST_SMALL_STEP_S;
            return Self { repeated: counts_twice.then(Spans::default), ..Self::default() };
        }
        let legs =
            Vec::from_iter(take.route.map.parts(take.played()).iter().filter_map(|part| part.on_host()));
        let (mut small_skips, mut lost_s) = (Vec::new(), 0.0);
        for pair in legs.windows(2) {
            let step_s = pair[1].start_s - pair[0].end_s;
            let around = HostClock::stretch(pair[0].end_s - LONGEST_SLIP_S, pair[0].end_s + LONGEST_SLIP_S);
            if step_s.abs() > LONGEST_SMALL_STEP_S || take.coverage.off_speed.meeting(around).is_some() {
                continue;
            }
            lost_s += step_s;
            small_skips.extend((step_s > 0.0).then(|| Stretch::between(pair[0].end(), pair[1].start())));
        }
        small_skips.retain(|_| lost_s > LONGEST_SLIP_S);
        let mut repeated = overlaps(&legs);
        repeated.retain(|overlap| -lost_s > LONGEST_SLIP_S || overlap.length_s() > LONGEST_SLIP_S);
        Self { repeated: (!repeated.is_empty()).then(|| Spans::from_iter(repeated)), small_skips }
    }
}

/// Returns the parts of each leg that an earlier one has played.
fn overlaps(legs: &[Stretch<HostClock>]) -> Vec<Stretch<HostClock>> {
    let (mut heard, mut overlaps) = (Spans::default(), Vec::new());
    for &leg in legs {
        let first = heard.all().partition_point(|known| known.end_s <= leg.start_s);
        let met = heard.all()[first..].iter().take_while(|known| known.start_s < leg.end_s);
        overlaps.extend(met.filter_map(|known| known.shared_with(leg)));
        heard.add(leg);
    }
    overlaps
}
