//! What the graphs show, for the page and the editor alike.

use super::Assessment;
use crate::delivery::{Limit, LimitCheck, Over, first_above, highest_overs};
use loudline_analysis::text::clock;
use loudline_analysis::time::{ProgrammeClock, ShownClock, Stretch, Time, Timebase};
use loudline_analysis::timeline::{CellTotals, Extremes, Slices, Timeline, Trend};
use loudline_engine::meter::gating::{ShortTerms, Spread};
use loudline_engine::meter::level::Power;
use loudline_engine::meter::slice::seconds_at;

/// Slices that are drawn as one.
#[derive(Clone)]
pub struct Column {
    pub slices: Slices,
    pub totals: CellTotals,
}

impl Column {
    pub fn start_s(&self) -> f64 {
        seconds_at(self.slices.start, 0)
    }

    pub fn end_s(&self) -> f64 {
        seconds_at(self.slices.end, 0)
    }
}

/// Returns the parts of `places`, which are in order, that lie `within` a graph. Those less than `finest_s` apart
/// are drawn as one, so that a day of dialogue is no more shapes than there are pixels.
pub fn bands(places: &[Stretch], within: Stretch, finest_s: f64) -> Vec<Stretch> {
    let mut bands: Vec<Stretch> = Vec::new();
    for place in places.iter().filter(|place| place.end_s > within.start_s && place.start_s < within.end_s) {
        let end_s = place.end_s.min(within.end_s);
        match bands.last_mut() {
            Some(last) if place.start_s - last.end_s < finest_s => last.end_s = end_s,
            _ => bands.push(ProgrammeClock::stretch(place.start_s.max(within.start_s), end_s)),
        }
    }
    bands
}

/// Returns how many slices go into each of at most `most` columns. A power of two keeps the columns' edges still
/// while a programme grows.
pub fn column_width(slices: &Slices, most: usize) -> i64 {
    ((slices.end - slices.start).max(1) as u64).div_ceil(most.max(1) as u64).next_power_of_two() as i64
}

pub fn columns(timeline: &Timeline, slices: &Slices, most: usize) -> Vec<Column> {
    let width = column_width(slices, most);
    let column = |n: i64| {
        let part = (n * width).max(slices.start)..((n + 1) * width).min(slices.end);
        Column { totals: timeline.totals(part.clone()), slices: part }
    };
    (slices.start.div_euclid(width)..=(slices.end - 1).div_euclid(width)).map(column).collect()
}

/// Returns unbroken lines of `(seconds, LUFS)`. A column's highest and lowest value are both on the line.
pub fn lines(columns: &[Column], span: fn(&CellTotals) -> Extremes) -> Vec<Vec<(f64, f64)>> {
    let mut lines = vec![Vec::new()];
    for column in columns {
        let Extremes { least, most } = span(&column.totals);
        let [least, most] = [least, most].map(|power| Power::from(power).lufs());
        let Some(line) = lines.last_mut() else { break };
        let Some(most) = most else {
            if !line.is_empty() {
                lines.push(Vec::new());
            }
            continue;
        };
        let least = least.unwrap_or(-120.0);
        if least < most {
            let falling = line.last().is_some_and(|&(_, last): &(f64, f64)| last > (least + most) / 2.0);
            let (first, second) = if falling { (most, least) } else { (least, most) };
            line.extend([((column.start_s() + column.end_s()) / 2.0, first), (column.end_s(), second)]);
        } else {
            line.push((column.end_s(), most));
        }
    }
    lines
}

/// The lowest and the highest loudness in a column.
pub struct ColumnRange {
    pub start_s: f64,
    pub end_s: f64,
    pub least_lufs: f64,
    pub most_lufs: f64,
}

/// Returns each column's range, if they are so wide that a line through their extremes would draw swells of its own.
pub fn ranges(columns: &[Column], span: fn(&CellTotals) -> Extremes) -> Option<Vec<ColumnRange>> {
    const LEAST_SLICES: i64 = 8;
    columns.iter().find(|column| column.slices.end - column.slices.start >= LEAST_SLICES)?;
    let range = |column: &Column| {
        let Extremes { least, most } = span(&column.totals);
        let [least_lufs, most_lufs] = [least, most].map(|power| Power::from(power).lufs());
        Some(ColumnRange {
            start_s: column.start_s(),
            end_s: column.end_s(),
            least_lufs: least_lufs.unwrap_or(-120.0),
            most_lufs: most_lufs?,
        })
    };
    Some(columns.iter().filter_map(range).collect())
}

/// Returns a round step, in seconds, of which at most `most` fit in `length_s`.
fn round_step_s(length_s: f64, most: usize) -> f64 {
    const STEPS_S: [f64; 15] = [
        1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1200.0, 1800.0, 3600.0, 7200.0, 14_400.0,
    ];
    let least_s = length_s / most.max(1) as f64;
    STEPS_S.into_iter().find(|&step| step >= least_s).unwrap_or((least_s / 21_600.0).ceil() * 21_600.0)
}

fn multiples(step_s: f64, start_s: f64, end_s: f64) -> impl Iterator<Item = f64> {
    ((start_s / step_s - 1e-6).ceil() as i64..=(end_s / step_s).floor() as i64)
        .map(move |n| n as f64 * step_s)
}

/// A mark on a time axis.
pub struct AxisMark {
    pub at: Time,
    pub label: String,
}

/// Marks about `most` round times on a graph of this stretch. Labels in timecode are wider, so they are fewer.
pub fn axis_marks(graph: Stretch, most: usize, timebase: &Timebase) -> Vec<AxisMark> {
    let most = if timebase.timecode.is_some() { most * 2 / 3 } else { most };
    let step_s = round_step_s(graph.length_s(), most);
    let label =
        |seconds: f64| timebase.timecode.map_or_else(|| clock(seconds), |timecode| timecode.label(seconds));
    let parts = timebase.graph_parts(graph);
    let mut marks: Vec<AxisMark> = Vec::new();
    for (number, part) in parts.iter().enumerate() {
        let Stretch { start_s, mut end_s, .. } = part.shown;
        if number + 1 < parts.len() {
            // The room at a lap's end is for the start of the next, which says more.
            end_s -= 0.7 * step_s;
        }
        let mut times_s = Vec::from_iter((number > 0).then_some(start_s));
        match timebase.timecode {
            None => times_s.extend(multiples(step_s, start_s, end_s)),
            Some(timecode) => {
                let counted = multiples(step_s, timecode.counted_s(start_s), timecode.counted_s(end_s));
                times_s.extend(counted.map(|counted_s| timecode.at_counted_s(counted_s)));
            }
        }
        for seconds in times_s {
            let at = part.place_of(ShownClock::time(seconds));
            if marks.last().is_none_or(|last| at.seconds - last.at.seconds >= 0.7 * step_s) {
                marks.push(AxisMark { at, label: label(seconds) });
            }
        }
    }
    marks
}

/// Returns the places on a graph where the host looped or jumped. More than `most` would only hide the curves, so
/// then there are none.
pub fn jumps(graph: Stretch, most: usize, timebase: &Timebase) -> Vec<Time> {
    let jumps: Vec<Time> =
        timebase.graph_parts(graph).iter().skip(1).map(|part| part.on_graph.start()).collect();
    if jumps.len() > most { Vec::new() } else { jumps }
}

/// How short-term loudness is spread.
#[derive(Clone, Default)]
pub struct Distribution {
    /// Each occupied bin's lower edge in LUFS, and its share of the values in percent.
    pub bins: Vec<(f64, f64)>,
    pub spread: Option<Spread>,
}

impl Distribution {
    pub const BIN_LU: f64 = 0.5;

    pub fn of(values: &ShortTerms) -> Self {
        let total = values.histogram.total().count as f64;
        let mut bins: Vec<(f64, f64)> = Vec::new();
        for bin in values.histogram.occupied() {
            let Some(lufs) = bin.mean().and_then(Power::lufs) else { continue };
            let (edge, share) =
                ((lufs / Self::BIN_LU).floor() * Self::BIN_LU, 100.0 * bin.count as f64 / total);
            match bins.last_mut() {
                Some(last) if last.0 == edge => last.1 += share,
                _ => bins.push((edge, share)),
            }
        }
        Self { bins, spread: values.spread() }
    }

    pub fn tallest_percent(&self) -> f64 {
        self.bins.iter().map(|&(_, share)| share).fold(1.0, f64::max)
    }
}

/// A programme reduced to what a page draws.
#[derive(Clone)]
pub struct Charts {
    pub columns: Vec<Column>,
    pub trend: Vec<(i64, f32)>,
    pub distribution: Distribution,
    /// The highest places of each limit that is broken, from the highest.
    overs: Vec<(Limit, Vec<Over>)>,
}

impl Charts {
    pub fn overs_of(&self, check: &LimitCheck) -> &[Over] {
        self.overs.iter().find(|(limit, _)| *limit == check.limit).map_or(&[], |(_, overs)| overs)
    }

    pub fn of(timeline: &Timeline, range: Option<Slices>, assessment: &Assessment) -> Self {
        const COLUMNS: usize = 900;
        const MOST_OVERS: usize = 20;
        let overs = |check: &LimitCheck| {
            let level_db = first_above(check.limit.max.filter(|_| !check.broken.is_empty())?);
            Some((
                check.limit.clone(),
                highest_overs(check.limit.quantity, level_db, &assessment.summary, timeline, MOST_OVERS),
            ))
        };
        let slices = range.clone().or_else(|| timeline.extent()).unwrap_or_default();
        Self {
            columns: columns(timeline, &slices, COLUMNS),
            trend: Trend::of(timeline, &slices, column_width(&slices, COLUMNS)).points,
            overs: assessment.verdicts.iter().flat_map(|verdict| &verdict.checks).filter_map(overs).collect(),
            distribution: Distribution::of(&timeline.short_terms_of(range)),
        }
    }
}
