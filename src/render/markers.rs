//! The list of what to fix, as a DAW imports it. Places are in the host's time.

use super::csv;
use crate::assessment::fixes::Fix;
use crate::render::words::Words;
use loudline_analysis::time::{ShownClock, Stretch, Timebase};

/// A place that is no longer than this is a marker, and any other a region.
const LONGEST_MARKER_S: f64 = 0.5;

pub struct Marker {
    place: Stretch<ShownClock>,
    name: String,
}

/// Returns the entries that have a place, in the order of time. What comes in every lap of a loop is marked once.
pub fn of(fixes: &[Fix], timebase: &Timebase) -> Vec<Marker> {
    let mut markers: Vec<Marker> = Vec::new();
    for fix in fixes {
        let words = Words::EDITOR.fix(fix);
        let parts = [words.title, words.level, words.distance].into_iter().filter(|part| !part.is_empty());
        // Not every DAW reads such a file as UTF-8.
        let name = Vec::from_iter(parts).join(", ").replace('−', "-");
        for place in timebase.show_all(fix.place.as_slice()) {
            let place = ShownClock::stretch(place.start_s.max(0.0), place.end_s.max(0.0));
            if !markers
                .iter()
                .any(|known| known.name == name && (known.place.start_s - place.start_s).abs() < 0.1)
            {
                markers.push(Marker { place, name: name.clone() });
            }
        }
    }
    markers.sort_by(|a, b| a.place.start_s.total_cmp(&b.place.start_s));
    markers
}

fn minutes_and_seconds(seconds: f64) -> String {
    let ms = (seconds * 1e3).round() as u64;
    format!("{}:{:02}.{:03}", ms / 60_000, ms / 1000 % 60, ms % 1000)
}

/// Returns a file for REAPER's Region/Marker Manager.
pub fn for_reaper(markers: &[Marker]) -> Vec<u8> {
    let titles = ["#", "Name", "Start", "End", "Length"].map(str::to_owned);
    let rows = (1..).zip(markers).map(|(number, Marker { place, name })| {
        let [start, end, length] = [place.start_s, place.end_s, place.length_s()].map(minutes_and_seconds);
        if place.length_s() > LONGEST_MARKER_S {
            [format!("R{number}"), name.clone(), start, end, length]
        } else {
            [format!("M{number}"), name.clone(), start, String::new(), String::new()]
        }
    });
    csv::encode([titles].into_iter().chain(rows))
}

/// Returns a label track for Audacity.
pub fn for_audacity(markers: &[Marker]) -> String {
    markers
        .iter()
        .map(|Marker { place, name }| format!("{:.6}\t{:.6}\t{name}\n", place.start_s, place.end_s))
        .collect()
}
