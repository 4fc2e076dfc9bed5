//! What the views of the stems say about the stretch, and about a stem that has no figures for it.

use crate::editor::scene::range_words;
use crate::plugin::{Mismatch, RangeFigures, Scope, StemRow, StemsView};
use loudline_engine::meter::level::difference;

pub const OUTDATED: [&str; 2] =
    ["outdated", "This stem has changed since part of the stretch was measured. Play that again."];

pub const OVER_THE_MASTER: [&str; 2] = [
    "over the master",
    "This stem is louder than the whole mix, so it is probably measured before its fader. Move Loudline after the fader.",
];

/// Returns true if a stem's loudest 3 s are audibly above the master's, which no part of a sum can be.
pub fn is_over_the_master(row: &StemRow, master: &StemRow) -> bool {
    let [own_lufs, master_lufs] = [row, master].map(|row| figures(row).max_short_term_lufs);
    difference(own_lufs, master_lufs).is_some_and(|lu| lu > 1.0)
}

/// Returns the stretch that the figures are over, and who chose it.
pub fn stretch(view: &StemsView) -> [String; 2] {
    let Some(stretch) = &view.stretch else {
        return [
            "Each stem's own measurement".to_owned(),
            "choose a range or a reference to compare".to_owned(),
        ];
    };
    let place = stretch
        .slices
        .as_ref()
        .map_or("Nothing played".to_owned(), |slices| range_words(&stretch.timebase, slices));
    let scope = match &stretch.scope {
        Scope::Selection => "the selection".to_owned(),
        Scope::ProgrammeOf(name) => format!("the programme of {name}"),
        Scope::WholeOf(name) => format!("all that {name} has played"),
    };
    [place, scope]
}

/// Returns the reason in a few words, and then with what to do.
pub fn mismatch(mismatch: Mismatch) -> [&'static str; 2] {
    match mismatch {
        Mismatch::NotPlayed => {
            ["not played there", "It has not played all of this stretch. Play the stretch again."]
        }
        Mismatch::PlayedMore => [
            "other gaps",
            "It has played parts of this stretch that the others are compared without. Play it all.",
        ],
        Mismatch::OtherLaps => [
            "other laps",
            "It did not measure the same laps. Choose a range in the latest lap, or reset all.",
        ],
        Mismatch::OutOfStep => [
            "out of step",
            "Its slices lie too far from these for so short a range. Widen it, or use Timeline mode.",
        ],
        Mismatch::NoHostTime => {
            ["no host time", "The host did not say where it was while this was measured."]
        }
        Mismatch::HistoryDropped => ["over 24 h ago", "Its history no longer reaches back to this stretch."],
    }
}

/// Returns what must be said beside a stem's figures, if anything.
pub fn remark(row: &StemRow) -> Option<[&'static str; 2]> {
    row.figures.err().map(mismatch).or(row.is_outdated.then_some(OUTDATED))
}

/// Returns a stem's figures, which are all dashes if it has none for the stretch.
pub fn figures(row: &StemRow) -> RangeFigures {
    row.figures.unwrap_or_default()
}

pub fn reference_lufs(view: &StemsView) -> Option<f64> {
    figures(view.rows.iter().find(|row| row.is_reference)?).integrated_lufs
}
