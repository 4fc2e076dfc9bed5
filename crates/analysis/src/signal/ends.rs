//! Faults that only a file can have: silence inside it, and an end that is cut off.

use super::channel_faults::SHORTEST_PROGRAMME_S;
use super::inspected::Inspected;
use crate::findings::{Detail, Finding};
use crate::time::{ProgrammeClock, Stretch};
use crate::timeline::{Cell, Slices};
use loudline_engine::meter::level::Power;

/// A lossy decoder's silence lies under -120 dBFS, and all dither above it.
const SILENT_PEAK: f32 = 1e-6;

/// Plain dither of 16 bits stays within two steps, which no room does.
const DITHER_PEAK: f32 = 2.1 / 32_768.0;

/// Shaped dither is as high as a quiet room, but its RMS frequency is above that of white noise at 48 kHz.
const SHAPED_DITHER_PEAK: f32 = 128.0 / 32_768.0;
const SHAPED_HZ: f32 = 11_500.0;

/// The end is compared with this many slices before it.
const RECENT_SLICES: i64 = 30;

/// An end this far under the programme's loudness is quiet, however steady it is.
const QUIET_END_LU: f64 = 15.0;

/// An end within this of the programme's pauses, and twice as far under its loudness, is the noise of the room.
const ROOM_LU: f64 = 3.0;

fn is_silent(cell: &Cell) -> bool {
    cell.peaks.sample_peak < SILENT_PEAK
}

/// Returns the runs between sounds whose peaks stay under `most_peak`.
fn quiet_runs(programme: &Inspected, start: i64, most_peak: f32) -> Vec<Slices> {
    let mut runs: Vec<Slices> = Vec::new();
    let mut last_sound = None;
    for (index, cell) in programme.measurement.timeline.cells(start..i64::MAX) {
        if cell.peaks.sample_peak > most_peak {
            // The silence also takes half of the slice at each of its ends, on average.
            let is_long = |run: &Slices| Stretch::of(run).length_s() + 0.05 > programme.thresholds.silence_s;
            runs.extend(last_sound.map(|last| last + 1..index).filter(is_long));
            last_sound = Some(index);
        }
    }
    runs
}

/// `start` is the slice from which the programme counts, after any line-up tone.
pub fn silence(programme: &Inspected, start: i64) -> Option<Finding> {
    let is_shaped_dither = |run: &Slices| {
        let seconds = programme.measurement.evidence.profile.seconds(run.start + 5..run.end - 5);
        let mut channels = seconds.flat_map(|(_, channels)| channels).peekable();
        channels.peek().is_some()
            && channels.all(|second| second.slope_power >= second.power * SHAPED_HZ * SHAPED_HZ)
    };
    let mut runs = quiet_runs(programme, start, SHAPED_DITHER_PEAK);
    runs.retain(is_shaped_dither);
    let mut plain = quiet_runs(programme, start, DITHER_PEAK);
    plain.retain(|run| !runs.iter().any(|shaped| shaped.contains(&run.start)));
    runs.extend(plain);
    runs.sort_by_key(|run| run.start);
    let places: Vec<Stretch> = runs.iter().map(Stretch::of).collect();
    let longest_s = places.iter().map(|place| place.length_s()).reduce(f64::max)?;
    Some(Detail::Silence { longest_s }.at(&places, programme.timebase))
}

pub fn cut_off(programme: &Inspected, integrated_lufs: f64) -> Option<Finding> {
    let timeline = &programme.measurement.timeline;
    let extent = timeline.extent()?;
    let length_s = timeline.totals(extent.clone()).played_slices() / 10.0;
    // An encoder may have padded the end, and a last slice that is very short says little.
    let last = timeline.cell(extent.end - 1);
    let tail = if last.cover.share() >= 0.7 && !is_silent(&last) { extent.end - 1 } else { extent.end - 2 }
        ..extent.end;
    let of_tail = timeline.totals(tail.clone());
    let tail_lufs = Power(of_tail.power.0 / of_tail.played_slices()).lufs()?;
    let recent: Vec<&Cell> =
        timeline.cells(tail.start - RECENT_SLICES..tail.start).map(|(_, cell)| cell).collect();
    let mut powers: Vec<f32> = recent.iter().map(|cell| cell.power).collect();
    powers.sort_by(f32::total_cmp);
    // A test signal holds its level to within 0.1 dB, and is meant to stop as it does.
    let is_tone = recent
        .iter()
        .rev()
        .take(10)
        .all(|cell| (cell.power / recent[recent.len() - 1].power - 1.0).abs() < 0.02);
    let recent_lufs = Power::from(*powers.get(powers.len() / 2)?).lufs().unwrap_or(f64::MIN);
    // A click as the recorder stops fills only the last slice.
    let lasting_lufs = Power::from(recent.last()?.power).lufs()?.min(tail_lufs);
    let is_at_full_level = tail_lufs > recent_lufs - programme.thresholds.cut_off_lu
        && lasting_lufs > integrated_lufs - QUIET_END_LU;
    let mut all = Vec::from_iter(timeline.cells(extent.clone()).map(|(_, cell)| cell.power));
    let quartile = all.len() / 4;
    let pauses_lufs = Power::from(*all.select_nth_unstable_by(quartile, f32::total_cmp).1).lufs();
    let is_room =
        pauses_lufs.is_some_and(|lufs| lasting_lufs < (lufs + ROOM_LU).min(integrated_lufs - 2.0 * ROOM_LU));
    let end = Stretch::of(&extent).start_s + length_s;
    (length_s >= SHORTEST_PROGRAMME_S - 0.001 && is_at_full_level && !is_tone && !is_room).then(|| {
        Detail::CutOff { end_lufs: tail_lufs }.at(&[ProgrammeClock::stretch(end, end)], programme.timebase)
    })
}
