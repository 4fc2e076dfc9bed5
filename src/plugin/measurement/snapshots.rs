//! Measurements that the user has kept under a name, to compare the present one with.

use super::take::Take;
use loudline_analysis::timeline::Measurement;
use loudline_engine::meter::spectrum::Band;
use parking_lot::Mutex;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, OnceLock};

/// More could not be told apart in one graph.
pub const MAX_SNAPSHOTS: usize = 8;

#[derive(Clone)]
pub struct Snapshot {
    /// This tells it from the others in any state that the host loads, whatever it is called by then.
    pub id: u64,
    pub name: String,
    pub is_drawn: bool,
    pub kept: Arc<KeptMeasurement>,
}

/// What never changes in a snapshot.
pub struct KeptMeasurement {
    pub take: Take,
    /// A file has no place on the host's time.
    pub is_file: bool,
    /// Each third-octave band's average in LUFS. It is empty if the spectrum was off, or missed audio.
    pub spectrum_lufs: Vec<Option<f64>>,
    /// Why its figures are in doubt, in words. It is empty if they are not.
    pub caveat: String,
    /// The take as a project saves it, since hosts save often.
    pub saved_take: OnceLock<Option<String>>,
}

impl KeptMeasurement {
    /// Keeps only what the figures and the curve need.
    pub fn of(take: &Take, is_file: bool, spectrum: &[Band], caveat: String) -> Self {
        let mut measurement = Measurement::default();
        measurement.timeline = take.measurement.timeline.clone();
        let take = Take {
            measurement,
            setup: take.setup,
            rate_hz: take.rate_hz,
            route: take.route.clone(),
            ..Take::default()
        };
        let spectrum_lufs = spectrum.iter().map(|band| band.average_lufs).collect();
        Self { take, is_file, spectrum_lufs, caveat, saved_take: OnceLock::new() }
    }
}

#[derive(Default)]
pub struct Snapshots(Mutex<Vec<Snapshot>>);

impl Snapshots {
    pub fn all(&self) -> Vec<Snapshot> {
        self.0.lock().clone()
    }

    /// Returns false if there is no room for it.
    pub fn add(&self, name: String, kept: KeptMeasurement) -> bool {
        let mut all = self.0.lock();
        let has_room = all.len() < MAX_SNAPSHOTS;
        if has_room {
            // JSON holds whole numbers exactly only up to 53 bits.
            let id = RandomState::new().hash_one(&name) >> 11;
            all.push(Snapshot { id, name, is_drawn: true, kept: kept.into() });
        }
        has_room
    }

    pub fn change(&self, id: u64, change: impl FnOnce(&mut Snapshot)) {
        if let Some(snapshot) = self.0.lock().iter_mut().find(|snapshot| snapshot.id == id) {
            change(snapshot);
        }
    }

    pub fn remove(&self, id: u64) {
        self.0.lock().retain(|snapshot| snapshot.id != id);
    }

    /// Adds the snapshots of a state, and removes none, since hosts load states for their own undo and for presets.
    /// Returns the names of those for which there is no room.
    pub fn restore(&self, loaded: Vec<Snapshot>) -> Vec<String> {
        let (mut all, mut without_room) = (self.0.lock(), Vec::new());
        for snapshot in loaded {
            match all.iter().position(|known| known.id == snapshot.id) {
                Some(place) => all[place] = snapshot,
                None if all.len() < MAX_SNAPSHOTS => all.push(snapshot),
                None => without_room.push(snapshot.name),
            }
        }
        without_room
    }
}
