//! Turns the ungated meter's slices into evidence for RMS, Leq(m) and the noise floor.

use crate::evidence::{Observation, Series, Sign, Trace};
use loudline_engine::meter::ungated::UngatedSlice;

pub fn observations(index: i64, slice: UngatedSlice) -> impl Iterator<Item = Observation> {
    let amounts = [
        (Sign::Power, Some(slice.power)),
        (Sign::AcPower, slice.ac_power.filter(|&power| power < 0.98 * slice.power)),
        (Sign::MPower, slice.m_power),
        (Sign::DigitalSilence, slice.has_digital_silence.then_some(1.0)),
    ];
    amounts.into_iter().filter_map(move |(sign, amount)| {
        Some(Observation {
            index,
            series: Series::of_all_channels(sign),
            trace: Trace { cover: slice.cover, amount: amount? },
        })
    })
}
