//! A checked file, laid over what was played.

use super::channel_match::{self, Side};
use crate::assessment::charts;
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::{Slices, Timeline};
use loudline_engine::meter::Channel;
use loudline_engine::meter::grid::SLICES_PER_SECOND;
use loudline_engine::meter::level::Power;

pub const DIFFERENCE_LU: f64 = 0.5;

/// The window is one second. A shorter window would take a few milliseconds' offset for a difference.
const WINDOW_SLICES: usize = 10;

/// Where both are quieter, they may differ by their dither.
const QUIETEST_LUFS: f64 = -60.0;

/// This many slices are enough to find a file's place by.
const PROBE_SLICES: usize = 100;

const CURVE_COLUMNS: usize = 300;

/// Unbroken lines of `(seconds, LUFS)`.
pub type Curve = Vec<Vec<(f64, f64)>>;

#[derive(Clone)]
pub struct Overlay {
    /// Where on the host's time the file begins.
    pub start_s: f64,
    pub curve: Curve,
    pub differences: Vec<Stretch>,
    /// How much was played to compare it with.
    pub compared_s: f64,
    /// The channels whose levels differ, which the loudness of their sum does not show if they are swapped.
    pub differing_channels: Vec<Channel>,
    /// The file has other channels than the bus, so they were not compared.
    pub has_other_layout: bool,
}

/// Returns short-term loudness, `offset_s` later than the timeline has it.
pub fn curve(timeline: &Timeline, offset_s: f64) -> Curve {
    let Some(extent) = timeline.extent() else { return Curve::new() };
    let mut lines = charts::lines(&charts::columns(timeline, &extent, CURVE_COLUMNS), |part| part.short_term);
    for (seconds, _) in lines.iter_mut().flatten() {
        *seconds += offset_s;
    }
    lines
}

impl Overlay {
    /// A bounce need not say where it was made from, so the start that fits best is taken. `starts_s` are tried first.
    pub fn of(file: Side, played: Side, programme: &Slices, starts_s: &[f64]) -> Option<Self> {
        let timeline = &file.measurement.timeline;
        let of_file: Vec<f64> =
            timeline.cells(0..timeline.extent()?.end).map(|(_, cell)| cell.power.into()).collect();
        let of_played: Vec<(i64, f64)> = played
            .measurement
            .timeline
            .cells(programme.clone())
            .filter(|(_, cell)| cell.is_whole())
            .map(|(index, cell)| (index, cell.power.into()))
            .collect();
        // At 23.976 or 29.97 fps no round timecode lies on a slice's edge, so starts between the edges are tried too.
        let near = [Some(programme.start), likeliest_start(&of_file, &of_played)].into_iter().flatten();
        let between =
            near.flat_map(|slice| [0.0, 0.5, -0.5].map(|part| (slice as f64 + part) / SLICES_PER_SECOND));
        let starts_s = starts_s.iter().copied().chain(between);
        let fits: Vec<_> =
            starts_s.map(|start_s| (start_s, differing(&of_file, &of_played, start_s))).collect();
        // A start between two edges is judged more loosely, so a later candidate must be much the better.
        let fewest = fits.iter().map(|(_, windows)| windows.len()).min()?;
        let (start_s, windows) = fits.into_iter().find(|(_, windows)| windows.len() <= 2 * fewest)?;
        let channels = channel_match::differing(file, played, programme, start_s);
        Some(Self {
            start_s,
            curve: curve(timeline, start_s),
            differences: stretches(&windows),
            compared_s: of_played.len() as f64 / SLICES_PER_SECOND,
            has_other_layout: channels.is_none(),
            differing_channels: channels.unwrap_or_default(),
        })
    }
}

/// Returns the slice at which the file must begin for its level to follow what was played most closely.
fn likeliest_start(file: &[f64], played: &[(i64, f64)]) -> Option<i64> {
    let floor = Power::from_lufs(QUIETEST_LUFS).0;
    let level = |power: f64| power.max(floor).ln();
    let sounding: Vec<_> = played.iter().filter(|(_, power)| *power > floor).collect();
    let step = sounding.len().div_ceil(PROBE_SLICES).max(1);
    let probe: Vec<(i64, f64)> =
        sounding.iter().step_by(step).map(|&&(index, power)| (index, level(power))).collect();
    let (file, silence): (Vec<f64>, _) = (file.iter().copied().map(level).collect(), level(0.0));
    let misfit = |start: i64| -> f64 {
        let of_file =
            |index: i64| usize::try_from(index - start).ok().and_then(|at| file.get(at)).unwrap_or(&silence);
        probe.iter().map(|&(index, level)| (level - of_file(index)).abs()).sum()
    };
    let middle = probe.get(probe.len() / 2)?.0;
    let fits = (middle + 1 - file.len() as i64..=middle).map(|start| (start, misfit(start)));
    Some(fits.min_by(|a, b| a.1.total_cmp(&b.1))?.0)
}

/// Returns the first slice of each window that differs. Beyond its ends the file is silent.
fn differing(file: &[f64], played: &[(i64, f64)], start_s: f64) -> Vec<i64> {
    let start = start_s * SLICES_PER_SECOND;
    let (whole, part) = (start.floor() as i64, start - start.floor());
    let of_file =
        |index: i64| usize::try_from(index - whole).ok().and_then(|at| file.get(at)).copied().unwrap_or(0.0);
    let floor = Power::from_lufs(QUIETEST_LUFS).0 * WINDOW_SLICES as f64;
    let mut firsts = Vec::new();
    for window in played.windows(WINDOW_SLICES) {
        let (first, last) = (window[0].0, window[WINDOW_SLICES - 1].0);
        if last - first >= WINDOW_SLICES as i64 {
            continue;
        }
        let heard = window.iter().map(|(_, power)| power).sum::<f64>().max(floor);
        // Where the file's slices straddle the window's ends, any share of them may lie inside.
        let (straddles, inner) = ((0.01..0.99).contains(&part), first..last);
        let (least, most) = if straddles {
            let inside: f64 = inner.map(of_file).sum();
            (inside, inside + of_file(first - 1) + of_file(last))
        } else {
            let all = (first..=last).map(|index| of_file(index - part.round() as i64)).sum();
            (all, all)
        };
        let nearest = heard.clamp(least.max(floor), most.max(floor));
        if (10.0 * (heard / nearest).log10()).abs() > DIFFERENCE_LU {
            firsts.push(first);
        }
    }
    firsts
}

/// Every window of a run holds some of what differs, so that lies between the first one's end and
/// the last one's start.
fn stretches(firsts: &[i64]) -> Vec<Stretch> {
    let runs = firsts.chunk_by(|a, b| b - a <= WINDOW_SLICES as i64);
    runs.map(|run| {
        let (end_of_first, last) = (run[0] + WINDOW_SLICES as i64 - 1, run[run.len() - 1]);
        Stretch::of(&(end_of_first.min(last)..end_of_first.max(last) + 1))
    })
    .collect()
}
