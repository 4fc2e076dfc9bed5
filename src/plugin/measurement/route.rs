//! The way that the host took through its own time, while a take gathered audio end to end.

use super::laps::SAME_LAP_S;
use loudline_analysis::time::{HostMap, Leg, Stretch};
use loudline_analysis::timeline::{Slices, Timeline};
use loudline_engine::meter::grid::SLICES_PER_SECOND;
use loudline_engine::meter::slice::Slice;
use std::sync::Arc;

/// A loop of one bar makes this many legs in about ten hours.
pub const MAX_LEGS: usize = 20_000;

#[derive(Clone, Default)]
pub struct Route {
    pub map: Arc<HostMap>,
    /// Only the latest leg is kept, so the map gives no places.
    pub is_lost: bool,
}

impl Route {
    /// A timeline needs no more than this, since its time is the host's.
    pub fn of_one_leg(offset_s: Option<f64>) -> Self {
        Self { map: Arc::new(offset_s.map_or_else(HostMap::default, HostMap::steady)), is_lost: false }
    }

    pub fn lost(latest_offset_s: Option<f64>) -> Self {
        Self { is_lost: true, ..Self::of_one_leg(latest_offset_s) }
    }

    /// Returns the host's time less the take's, where the take has come to.
    pub fn latest_offset_s(&self) -> Option<f64> {
        self.map.legs().last()?.offset_s
    }

    /// Returns the whole slices since the host last went back, if it has.
    pub fn present_lap(&self, played: Stretch) -> Option<Slices> {
        let goes_back = |pair: &&[Leg]| {
            pair[0].offset_s.zip(pair[1].offset_s).is_some_and(|(old, new)| old - new > SAME_LAP_S)
        };
        let start_s = self.map.legs().windows(2).rfind(goes_back)?[1].start_s;
        Some((start_s * SLICES_PER_SECOND - 1e-6).ceil() as i64..played.covering_slices().end)
    }

    pub fn begin_leg(&mut self, leg: Leg) {
        if self.is_lost || self.map.legs().len() >= MAX_LEGS {
            *self = Self::lost(leg.offset_s);
        } else {
            Arc::make_mut(&mut self.map).begin_leg(leg);
        }
    }

    /// Notes which leg has the peak of a slice that two share. The `timeline` must not hold the new slice yet.
    pub fn note_slice(&mut self, slice: &Slice, timeline: &Timeline) {
        let Some(last) = self.map.legs().last() else { return };
        let is_shared = (last.start_s * SLICES_PER_SECOND).floor() as i64 == slice.index;
        if is_shared && slice.peaks.sample_peak > timeline.cell(slice.index).peaks.sample_peak {
            Arc::make_mut(&mut self.map).give_first_peak_to_last_leg();
        }
    }

    /// Returns true if most of the sound came while the host moved. In Manual mode it may all come while it stands.
    pub fn follows_host(&self, timeline: &Timeline) -> bool {
        let legs = self.map.legs();
        if legs.iter().all(|leg| leg.offset_s.is_some()) {
            return !legs.is_empty() && !self.is_lost;
        }
        let (mut moving, mut standing) = (0.0, 0.0);
        for part in self.map.parts(Stretch::of(&timeline.extent().unwrap_or_default())) {
            let energy = timeline.totals(part.programme.nearest_slices()).power.0;
            *(if part.offset_s.is_some() { &mut moving } else { &mut standing }) += energy;
        }
        moving > standing
    }
}
