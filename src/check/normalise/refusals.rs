//! Why there is no copy, as it bears on each report.

use crate::assessment::{Excess, Refusal};
use crate::check::{Check, Report};
use crate::delivery::{first_above, places_above};
use loudline_analysis::time::FileClock;
use loudline_media::copy::Overload;

pub fn clipping(overload: Overload, original: &Report, check: &Check) -> Refusal {
    let at_s = overload.frame as f64 / f64::from(original.sample_rate_hz());
    Refusal::Clips {
        is_outside_the_range: !check.copying.is_range_only
            && original.range_s().is_some_and(|range| !range.contains(&at_s)),
        input: original.title(),
        excess_db: 20.0 * overload.amplitude.log10(),
        place: FileClock::time(at_s),
        timecode: original.assessment.timebase.timecode,
    }
}

/// Returns the refusal of a set as it bears on one report, since each track of an album has peaks of its own.
pub fn own_part_in(refusal: &Refusal, report: &Report) -> Refusal {
    let (Refusal::Over(of_all), assessment) = (refusal, &report.assessment) else { return refusal.clone() };
    let Excess { gain_db, quantity, max, .. } = *of_all;
    let own = assessment.summary.value(quantity, &assessment.format, None).filter(|_| of_all.is_local());
    let excess_db = own.map_or(of_all.excess_db, |value| value + gain_db - max);
    // An encoder can take a copy over where its original would keep the limit.
    if excess_db < 0.05 && of_all.is_local() && of_all.is_after_encoding {
        return refusal.clone();
    }
    if excess_db < 0.05 {
        return Refusal::OtherTrack;
    }
    let mut places =
        places_above(quantity, first_above(max) - gain_db, &assessment.summary, &report.measurement.timeline);
    places.retain(|_| of_all.is_local());
    let timebase = &assessment.timebase;
    Refusal::Over(Excess {
        excess_db,
        is_after_encoding: false,
        places: timebase.show_all(&places),
        timecode: timebase.timecode,
        ..*of_all
    })
}
