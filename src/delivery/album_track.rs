//! An album's tracks, by which it is held to the limits that are for each file.

use super::LimitCheck;
use loudline_analysis::findings::{Detail, Finding};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::timeline::{Format, Summary};

/// Chapters that lie further apart than this are heard to jump.
const UNEVEN_CHAPTERS_DB: f64 = 3.0;

/// A limit on these is for each track, whatever the album as a whole measures.
const OF_EACH_TRACK: [Quantity; 7] = [
    Quantity::Rms,
    Quantity::NoiseFloor,
    Quantity::LeqM,
    Quantity::TruePeak,
    Quantity::SamplePeak,
    Quantity::MaxShortTerm,
    Quantity::MaxMomentary,
];

#[derive(Clone, Debug, PartialEq)]
pub struct AlbumTrack {
    title: String,
    values: [Option<f64>; OF_EACH_TRACK.len()],
    /// This is the RMS if that was measured, and otherwise the loudness.
    level_db: Option<f64>,
    is_mono: bool,
}

impl AlbumTrack {
    pub fn of(title: String, summary: &Summary, format: &Format) -> Self {
        Self {
            title,
            values: OF_EACH_TRACK.map(|quantity| summary.value(quantity, format, None)),
            level_db: summary.ungated.rms_dbfs.or(summary.integrated_lufs),
            is_mono: format.layout.channels().len() == 1,
        }
    }
}

/// Returns a check of the lowest track and one of the highest, as the limit needs. Each names the tracks at fault.
pub fn checks(of_album: LimitCheck, tracks: &[AlbumTrack]) -> Vec<LimitCheck> {
    let quantity = of_album.limit.quantity;
    let Some(column) = OF_EACH_TRACK.iter().position(|&own| own == quantity).filter(|_| !tracks.is_empty())
    else {
        return vec![of_album];
    };
    let of_track = |track: &AlbumTrack| LimitCheck {
        value: track.values[column],
        tracks: vec![track.title.clone()],
        broken: Vec::new(),
        ..of_album.clone()
    };
    let (mut known, unknown): (Vec<_>, Vec<_>) =
        tracks.iter().map(of_track).partition(|check| check.value.is_some());
    known.sort_by(|a, b| a.value.unwrap_or_default().total_cmp(&b.value.unwrap_or_default()));
    let mut checks = Vec::new();
    if of_album.limit.min.is_some() {
        checks.extend(worst(known.iter(), |excess| excess < 0.0));
    }
    if of_album.limit.max.is_some() {
        checks.extend(worst(known.iter().rev(), |excess| excess > 0.0));
    }
    // A silent or a short track has no peak or maximum to be too high. An ungated figure must be known.
    if checks.is_empty() || matches!(quantity, Quantity::Rms | Quantity::NoiseFloor | Quantity::LeqM) {
        let titles = unknown.iter().flat_map(|check| check.tracks.clone()).collect();
        checks.extend(unknown.into_iter().next().map(|check| LimitCheck { tracks: titles, ..check }));
    }
    checks
}

/// Returns the first check, with the titles of all that break their limit on the same side.
fn worst<'a>(
    mut from_the_worst: impl Iterator<Item = &'a LimitCheck>,
    is_on_this_side: fn(f64) -> bool,
) -> Option<LimitCheck> {
    let mut check = from_the_worst.next()?.clone();
    let others = from_the_worst.take_while(|other| other.excess().is_some_and(is_on_this_side));
    check.tracks.extend(others.flat_map(|other| other.tracks.clone()));
    Some(check)
}

/// Returns how the chapters of a book, or the episodes of a season, do not go together.
pub fn mismatches(tracks: &[AlbumTrack]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let title_of = |is_mono: bool| Some(tracks.iter().find(|track| track.is_mono == is_mono)?.title.clone());
    findings.extend(
        title_of(true).zip(title_of(false)).map(|(mono, wider)| Detail::MixedWidths { mono, wider }.into()),
    );
    let mut levels: Vec<_> =
        tracks.iter().filter_map(|track| Some((track.level_db?, &track.title))).collect();
    levels.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let [(least_db, quietest), .., (most_db, loudest)] = levels[..]
        && most_db - least_db > UNEVEN_CHAPTERS_DB
    {
        let (quietest, loudest) = (quietest.clone(), loudest.clone());
        findings.push(Detail::UnevenChapters { quietest, loudest, difference_db: most_db - least_db }.into());
    }
    findings
}
