//! The page's two graphs. Only numbers and fixed words go into them.

use crate::assessment::Assessment;
use crate::assessment::charts::{self, Charts, Distribution};
use crate::delivery::Verdict;
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::level;
use loudline_analysis::time::ProgrammeClock;
use loudline_analysis::timeline::{CellTotals, Extremes};
use loudline_engine::meter::slice::seconds_at;

const WIDTH: f64 = 900.0;
const LEFT: f64 = 48.0;
const RIGHT: f64 = WIDTH - 16.0;
const TOP: f64 = 28.0;

struct Canvas(String);

impl Canvas {
    fn new(height: f64, label: &str) -> Self {
        Self(format!(r#"<svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{label}">"#))
    }

    fn rect(&mut self, class: &str, [left, right]: [f64; 2], [top, bottom]: [f64; 2]) {
        let (width, height) = (right - left, bottom - top);
        self.0 += &format!(
            r#"<rect class="{class}" x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}"/>"#
        );
    }

    fn line(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let points: String = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        self.0 += &format!(r#"<polyline class="{class}" points="{points}"/>"#);
    }

    fn text(&mut self, class: &str, x: f64, y: f64, text: &str) {
        self.0 += &format!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{text}</text>"#);
    }

    fn finish(self) -> String {
        self.0 + "</svg>"
    }
}

fn whole(value: f64) -> String {
    format!("{value:.0}").replace('-', "−")
}

pub fn loudness(charts: &Charts, assessment: &Assessment) -> String {
    const BOTTOM: f64 = 274.0;
    let (summary, verdict) = (&assessment.summary, assessment.verdict());
    let target = verdict.and_then(|verdict| verdict.target_lufs);
    let highest = summary.max_momentary_lufs.into_iter().chain(target).fold(-60.0, f64::max);
    let lowest = summary
        .spread
        .map(|spread| spread.low_lufs)
        .into_iter()
        .chain(summary.integrated_lufs)
        .chain(target)
        .fold(highest, f64::min);
    let top_lufs = ((highest + 1.0) / 5.0).ceil() * 5.0;
    let bottom_lufs = (((lowest - 8.0) / 5.0).floor() * 5.0).min(top_lufs - 25.0);
    let (start_s, end_s) = (
        seconds_at(summary.slices.start, 0),
        seconds_at(summary.slices.end.max(summary.slices.start + 1), 0),
    );
    let x = |s: f64| LEFT + (RIGHT - LEFT) * ((s - start_s) / (end_s - start_s)).clamp(0.0, 1.0);
    let y = |lufs: f64| TOP + (BOTTOM - TOP) * ((top_lufs - lufs) / (top_lufs - bottom_lufs)).clamp(0.0, 1.0);

    let mut canvas = Canvas::new(BOTTOM + 26.0, "Loudness over time");
    canvas.text("end", LEFT - 8.0, TOP - 14.0, "LUFS");
    let step = if top_lufs - bottom_lufs > 60.0 { 10 } else { 5 };
    for lufs in (bottom_lufs as i32..=top_lufs as i32).step_by(step).map(f64::from) {
        canvas.line("grid", [(LEFT, y(lufs)), (RIGHT, y(lufs))]);
        canvas.text("end", LEFT - 8.0, y(lufs) + 4.0, &whole(lufs));
    }
    for mark in charts::axis_marks(ProgrammeClock::stretch(start_s, end_s), 10, &assessment.timebase) {
        let place = x(mark.at.seconds);
        canvas.line("grid", [(place, TOP), (place, BOTTOM)]);
        let class = if place > WIDTH - 4.0 * mark.label.len() as f64 { "end" } else { "middle" };
        canvas.text(class, place, BOTTOM + 20.0, &mark.label);
    }
    for jump in charts::jumps(ProgrammeClock::stretch(start_s, end_s), 100, &assessment.timebase) {
        canvas.line("gate", [(x(jump.seconds), TOP), (x(jump.seconds), BOTTOM)]);
    }
    for gap in &summary.gaps {
        canvas.rect("gap", [x(gap.start_s), x(gap.end_s).max(x(gap.start_s) + 1.0)], [TOP, BOTTOM]);
    }
    if let Some(dialogue) = &summary.dialogue {
        for (class, places) in [("speech", &dialogue.spoken), ("masked", &dialogue.masked)] {
            for band in
                charts::bands(places, ProgrammeClock::stretch(start_s, end_s), (end_s - start_s) / WIDTH)
            {
                let (left, right) = (x(band.start_s), x(band.end_s));
                canvas.rect(class, [left, right.max(left + 1.0)], [BOTTOM + 2.0, BOTTOM + 6.0]);
            }
        }
    }
    for place in assessment.warned_places() {
        let left = x(place.start_s);
        canvas.rect("warned", [left, x(place.end_s).max(left + 2.0)], [TOP + 1.0, TOP + 5.0]);
    }
    for check in assessment.verdicts.iter().flat_map(|verdict| &verdict.checks) {
        for place in &check.broken {
            let (left, right) = (x(place.start_s), x(place.end_s));
            if check.limit.quantity.is_a_peak() {
                canvas.rect("over", [left, right.max(left + 1.5)], [TOP - 5.0, TOP - 1.0]);
            } else {
                canvas.rect("loud", [left, right], [TOP, BOTTOM]);
            }
        }
        for over in charts.overs_of(check).iter().filter(|_| check.limit.quantity.is_a_peak()) {
            canvas.text("middle mark", x(over.place.start_s.midpoint(over.place.end_s)), TOP - 7.0, "▼");
        }
    }
    if let Some(window) = verdict.and_then(Verdict::target_check).map(|check| &check.limit) {
        canvas.rect("band", [LEFT, RIGHT], [window.max.map_or(TOP, y), window.min.map_or(BOTTOM, y)]);
    }
    let spans: [fn(&CellTotals) -> Extremes; 2] = [|part| part.block, |part| part.short_term];
    for (class, span) in ["m", "s"].into_iter().zip(spans) {
        if let Some(ranges) = charts::ranges(&charts.columns, span) {
            for range in ranges {
                let [top, bottom] = [y(range.most_lufs) - 0.5, y(range.least_lufs) + 0.5];
                canvas.rect(
                    &format!("{class}-range"),
                    [x(range.start_s), x(range.end_s) + 0.1],
                    [top, bottom],
                );
            }
            continue;
        }
        for line in charts::lines(&charts.columns, span) {
            canvas.line(class, line.iter().map(|&(s, lufs)| (x(s), y(lufs))));
        }
    }
    canvas.line("i", charts.trend.iter().map(|&(index, lufs)| (x(seconds_at(index + 1, 0)), y(lufs.into()))));
    if let Some(target) = target {
        canvas.line("target", [(LEFT, y(target)), (RIGHT, y(target))]);
    }
    canvas.finish()
}

pub fn distribution(distribution: &Distribution, verdict: Option<&Verdict>) -> Option<String> {
    const BOTTOM: f64 = 150.0;
    let spread = distribution.spread?;
    let target = verdict.and_then(|verdict| verdict.target_lufs);
    let highest = target.into_iter().fold(distribution.bins.last()?.0, f64::max);
    let right_lufs = ((highest + 2.0) / 5.0).ceil() * 5.0;
    let left_lufs = ((target.into_iter().fold(spread.gate_lufs, f64::min) - 2.0) / 5.0).floor() * 5.0;
    let x = |lufs: f64| LEFT + (RIGHT - LEFT) * (lufs - left_lufs) / (right_lufs - left_lufs);
    let tallest = (distribution.tallest_percent() / 2.0).ceil() * 2.0;
    let y = |percent: f64| BOTTOM - (BOTTOM - TOP) * percent / tallest;

    let mut canvas = Canvas::new(BOTTOM + 40.0, "Distribution of short-term loudness");
    let (low, high) = (x(spread.low_lufs), x(spread.high_lufs));
    canvas.rect("range", [low, high.max(low + 1.0)], [TOP - 6.0, BOTTOM]);
    let label = format!(
        "LRA {} LU: {} to {} LUFS",
        level(spread.range_lu()),
        level(spread.low_lufs),
        level(spread.high_lufs)
    );
    canvas.text("middle strong", ((low + high) / 2.0).min(RIGHT - 110.0), TOP - 12.0, &label);
    for percent in [0.0, tallest / 2.0, tallest] {
        canvas.line("grid", [(LEFT, y(percent)), (RIGHT, y(percent))]);
        canvas.text("end", LEFT - 8.0, y(percent) + 4.0, &format!("{percent} %"));
    }
    for lufs in (left_lufs as i32..=right_lufs as i32).step_by(5).map(f64::from) {
        canvas.text("middle", x(lufs), BOTTOM + 18.0, &whole(lufs));
    }
    canvas.text("middle", (LEFT + RIGHT) / 2.0, BOTTOM + 35.0, "Short-term loudness, LUFS");
    for &(edge, percent) in distribution.bins.iter().filter(|&&(edge, _)| edge >= left_lufs) {
        canvas.rect("bar", [x(edge) + 0.5, x(edge + Distribution::BIN_LU) - 0.5], [y(percent), BOTTOM]);
    }
    for (class, lufs, name) in [("gate", Some(spread.gate_lufs), "gate"), ("target", target, "target")] {
        if let Some(lufs) = lufs {
            canvas.line(class, [(x(lufs), TOP), (x(lufs), BOTTOM)]);
            canvas.text("end", x(lufs) - 4.0, TOP + 13.0, name);
        }
    }
    Some(canvas.finish())
}

/// Returns the colour, the sign and the name of each thing that the graph of loudness shows.
pub fn legend(assessment: &Assessment) -> Vec<[&'static str; 3]> {
    let verdict = assessment.verdict();
    let broken = |quantity| {
        let mut checks = assessment.verdicts.iter().flat_map(|verdict| &verdict.checks);
        checks.any(|check| check.limit.quantity == quantity && !check.broken.is_empty())
    };
    let entries = [
        (true, "#a9c9ee", "─", "Momentary"),
        (true, "#1f6fd0", "━", "Short-term"),
        (true, "#1b2028", "╍", "Integrated"),
        (verdict.is_some_and(|verdict| verdict.target_lufs.is_some()), "#1a9a5c", "━", "Target"),
        (broken(Quantity::TruePeak) || broken(Quantity::SamplePeak), "#d92d20", "▼", "Peak over the limit"),
        (
            broken(Quantity::MaxShortTerm) || broken(Quantity::MaxMomentary),
            "#f6c9c5",
            "■",
            "Loudness over the limit",
        ),
        (!assessment.warned_places().is_empty(), "#e08a00", "▬", "Warning"),
        (assessment.summary.dialogue.is_some(), "#8e5bd6", "▬", "Speech"),
        (
            assessment.masked_dialogue().is_some_and(|places| !places.is_empty()),
            "#e08a00",
            "▬",
            "Masked speech",
        ),
        (!assessment.summary.gaps.is_empty(), "#c5c9d0", "■", "Not played"),
    ];
    entries.into_iter().filter(|entry| entry.0).map(|(_, colour, sign, name)| [colour, sign, name]).collect()
}
