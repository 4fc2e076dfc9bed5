//! The snapshots as a JSON object. Each is read on its own, so that damage costs only that one.

use super::take;
use crate::plugin::measurement::snapshots::{KeptMeasurement, MAX_SNAPSHOTS, Snapshot};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::sync::OnceLock;

const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Saved {
    version: u64,
    snapshots: Vec<Value>,
}

#[derive(Serialize, Deserialize)]
struct SavedSnapshot {
    id: u64,
    name: String,
    drawn: bool,
    file: bool,
    /// Each band's average, in hundredths of a LUFS.
    spectrum: Vec<Option<i16>>,
    caveat: String,
    /// This is a take, as the field `measurement` has it.
    measurement: String,
}

pub fn save(snapshots: &[Snapshot]) -> Option<String> {
    let mut saved = Saved { version: VERSION, snapshots: Vec::new() };
    for Snapshot { id, name, is_drawn, kept, .. } in snapshots {
        let Some(measurement) = kept.saved_take.get_or_init(|| take::save(&kept.take)).clone() else {
            continue;
        };
        let snapshot = SavedSnapshot {
            id: *id,
            name: name.clone(),
            drawn: *is_drawn,
            file: kept.is_file,
            spectrum: kept
                .spectrum_lufs
                .iter()
                .map(|lufs| lufs.map(|lufs| (lufs * 100.0).round() as i16))
                .collect(),
            caveat: kept.caveat.clone(),
            measurement,
        };
        saved.snapshots.push(serde_json::to_value(snapshot).ok()?);
    }
    serde_json::to_string(&saved).ok().filter(|_| !saved.snapshots.is_empty())
}

pub fn load(text: &str, dropped: &mut Vec<String>) -> Vec<Snapshot> {
    let value: Value = serde_json::from_str(text).unwrap_or_default();
    if value["version"].as_u64().is_some_and(|version| version > VERSION) {
        dropped.push("the snapshots, which a newer Loudline saved".to_owned());
        return Vec::new();
    }
    let Ok(saved) = serde_json::from_value::<Saved>(value) else {
        dropped.push("the snapshots, which are damaged".to_owned());
        return Vec::new();
    };
    let mut snapshots: Vec<Snapshot> = Vec::new();
    for (number, value) in saved.snapshots.into_iter().enumerate() {
        if number == MAX_SNAPSHOTS {
            dropped.push(format!("the snapshots after the first {MAX_SNAPSHOTS}"));
            break;
        }
        let name = value["name"].as_str().unwrap_or("?").to_owned();
        let is_new = |snapshot: &Snapshot| snapshots.iter().all(|known| known.id != snapshot.id);
        match serde_json::from_value(value).ok().and_then(read).filter(is_new) {
            Some(snapshot) => snapshots.push(snapshot),
            None => dropped.push(format!("the snapshot {name:?}, which cannot be read")),
        }
    }
    snapshots
}

/// Returns `None` if any of its history is damaged, since its figures would then be of something else.
fn read(saved: SavedSnapshot) -> Option<Snapshot> {
    let mut damage = Vec::new();
    let take = take::load(&saved.measurement, false, &mut damage);
    let kept = KeptMeasurement {
        take,
        is_file: saved.file,
        spectrum_lufs: saved
            .spectrum
            .iter()
            .map(|level| level.map(|level| f64::from(level) / 100.0))
            .collect(),
        caveat: saved.caveat,
        saved_take: OnceLock::from(Some(saved.measurement)),
    };
    let snapshot = Snapshot { id: saved.id, name: saved.name, is_drawn: saved.drawn, kept: kept.into() };
    damage.is_empty().then_some(snapshot)
}
