//! A checked file, laid over what was played.

use crate::report::charts;
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::{Slices, Timeline};
use loudline_engine::meter::grid::SLICES_PER_SECOND;
use loudline_engine::meter::level::Power;

pub const DIFFERENCE_LU: f64 = 0.5;

/// The window is one second. A shorter window would take a few milliseconds' offset for a difference.
const WINDOW_SLICES: usize = 10;

/// Where both are quieter, they may differ by their dither.
const QUIETEST_LUFS: f64 = -60.0;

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
}

/// Returns short-term loudness, `offset_s` later than the timeline has it.
fn curve(timeline: &Timeline, offset_s: f64) -> Curve {
    let Some(extent) = timeline.extent() else { return Curve::new() };
    let mut lines = charts::lines(&charts::columns(timeline, &extent, CURVE_COLUMNS), |part| part.short_term);
    for (seconds, _) in lines.iter_mut().flatten() {
        *seconds += offset_s;
    }
    lines
}

impl Overlay {
    /// A bounce does not say where it was made from, so the one of `starts_s` that fits best is taken.
    pub fn of(file: &Timeline, played: &Timeline, programme: &Slices, starts_s: &[f64]) -> Option<Self> {
        let of_file: Vec<f64> =
            file.cells(0..file.extent()?.end).map(|(_, cell)| cell.power.into()).collect();
        let of_played: Vec<(i64, f64)> = played
            .cells(programme.clone())
            .filter(|(_, cell)| cell.is_whole())
            .map(|(index, cell)| (index, cell.power.into()))
            .collect();
        let fits = starts_s.iter().map(|&start_s| (start_s, differing(&of_file, &of_played, start_s)));
        let (start_s, windows) = fits.min_by_key(|(_, windows)| windows.len())?;
        let compared_s = of_played.len() as f64 / SLICES_PER_SECOND;
        Some(Self { start_s, curve: curve(file, start_s), differences: stretches(&windows), compared_s })
    }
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
