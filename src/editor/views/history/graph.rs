//! Draws the history.

use super::{traces, what_if};
use crate::assessment::charts::{self, Column};
use crate::delivery::first_above;
use crate::editor::scene::Scene;
use crate::editor::theme::{AMBER, BLUE, CONTROL, DIM_BLUE, GREEN, RED, SMALL, TEXT, WINDOW, regular};
use crate::editor::widgets::paint::{self, Axis};
use crate::editor::widgets::scale::STEPS_LU;
use egui::{Align2, Color32, Rangef, Rect, Shape, Stroke, Ui, pos2, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::time::ProgrammeClock;
use loudline_analysis::timeline::{CellTotals, Extremes};
use loudline_engine::meter::level::{Power, amplitude_db};
use loudline_engine::meter::slice::seconds_at;
use std::ops::RangeInclusive;

/// A target that is this near to the programme is kept in view.
const NEAR_LU: f64 = 9.0;
const LEAST_SPAN_LU: f64 = 12.0;

pub const SPEECH_COLOUR: Color32 = Color32::from_rgb(0xff, 0x9e, 0xc8);

/// Rounds a level to a whole number of the scale's finest steps from the target.
pub fn rounded_lufs(lufs: f64, round: fn(f64) -> f64, scene: &Scene) -> f64 {
    scene.scale.target_lufs + 3.0 * round((lufs - scene.scale.target_lufs) / 3.0)
}

pub fn axes(ui: &Ui, plot: Rect, times: &Axis, levels: &Axis, scene: &Scene) {
    let (scale, timebase) = (scene.scale, &scene.figures.assessment.timebase);
    paint::label(ui, plot.left_top() + vec2(-5.0, -9.0), Align2::RIGHT_BOTTOM, scale.unit());
    levels
        .grid(ui, plot.x_range(), levels.ticks(scale.target_lufs, &STEPS_LU, 26.0), |lufs| scale.mark(lufs));
    paint::time_axis(ui, times, plot.bottom() + 19.0, timebase);
    paint::jumps(ui, times, plot.y_range(), timebase);
}

/// Returns the levels that the graph spans: those of the programme, and the target if it is near.
fn range_lufs(scene: &Scene) -> RangeInclusive<f64> {
    let snapshots = scene.instance.snapshots.latest();
    let drawn = scene.snapshots.iter().filter(|snapshot| snapshot.is_drawn);
    let mut shown_lufs = Vec::new();
    for row in drawn.filter_map(|snapshot| snapshots.row_of(snapshot)) {
        shown_lufs.extend([row.figures.max_short_term_lufs, row.figures.integrated_lufs]);
    }
    for summary in
        [scene.summary()].into_iter().chain(scene.figures.preview.as_ref().map(|preview| &preview.summary))
    {
        let low_lufs = summary.spread.map(|spread| spread.low_lufs).or(summary.integrated_lufs);
        shown_lufs.extend([summary.max_momentary_lufs, low_lufs.map(|lufs| lufs - 3.0)]);
    }
    let Some(highest_lufs) = shown_lufs.iter().flatten().copied().reduce(f64::max) else {
        return scene.scale.range_lufs();
    };
    let mut ends_lufs = [shown_lufs.into_iter().flatten().fold(highest_lufs, f64::min), highest_lufs];
    let target_lufs = scene.scale.target_lufs;
    if scene.has_target && (ends_lufs[0] - NEAR_LU..ends_lufs[1] + NEAR_LU).contains(&target_lufs) {
        ends_lufs = [ends_lufs[0].min(target_lufs - 1.0), ends_lufs[1].max(target_lufs + 1.0)];
    }
    let top_lufs = rounded_lufs(ends_lufs[1] + 0.2, f64::ceil, scene);
    rounded_lufs(ends_lufs[0], f64::floor, scene).min(top_lufs - LEAST_SPAN_LU)..=top_lufs
}

pub fn draw(ui: &Ui, plot: Rect, times: &Axis, columns: &[Column], scene: &Scene) {
    let summary = scene.summary();
    let levels = Axis::upward(range_lufs(scene), plot);
    axes(ui, plot, times, &levels, scene);
    if let Some(window) = scene.figures.assessment.verdict().and_then(|verdict| verdict.target_check()) {
        let top = window.limit.max.map_or(plot.top(), |lufs| levels.at(lufs));
        let bottom = window.limit.min.map_or(plot.bottom(), |lufs| levels.at(lufs));
        paint::fill(ui, plot.x_range(), top..=bottom, GREEN.gamma_multiply(0.12));
    }
    if let Some(overlay) = &scene.figures.overlay {
        for place in &overlay.differences {
            paint::fill(
                ui,
                times.at(place.start_s)..=times.at(place.end_s),
                plot.y_range(),
                AMBER.gamma_multiply(0.18),
            );
        }
        paint::curve(ui, &overlay.curve, times, &levels, Stroke::new(3.5, AMBER));
    }

    violations(ui, plot, times, columns, scene);
    warnings(ui, plot, times, scene);
    snapshot_curves(ui, times, &levels, |colour| Stroke::new(1.3, colour), scene);
    let point = |s: f64, lufs: f64| pos2(times.at(s), levels.at(lufs));
    let spans: [fn(&CellTotals) -> Extremes; 2] = [|part| part.block, |part| part.short_term];
    for (span, stroke) in spans.into_iter().zip([Stroke::new(1.0, DIM_BLUE), Stroke::new(1.8, BLUE)]) {
        if let Some(ranges) = charts::ranges(columns, span) {
            let mut mesh = egui::Mesh::default();
            for range in ranges {
                let corners = [point(range.start_s, range.most_lufs), point(range.end_s, range.least_lufs)];
                mesh.add_colored_rect(
                    Rect::from(corners).expand2(vec2(0.0, stroke.width / 2.0)),
                    stroke.color,
                );
            }
            ui.painter().add(mesh);
            continue;
        }
        for line in charts::lines(columns, span) {
            ui.painter().add(Shape::line(line.into_iter().map(|(s, lufs)| point(s, lufs)).collect(), stroke));
        }
    }
    let trend = scene.figures.trend.iter().map(|&(index, lufs)| (seconds_at(index + 1, 0), f64::from(lufs)));
    let margin_s = (summary.slices.end - summary.slices.start) as f64 / 2500.0;
    let in_view =
        trend.filter(|(s, _)| (times.values.start() - margin_s..=times.values.end() + margin_s).contains(s));
    ui.painter().extend(Shape::dashed_line(
        &in_view.map(|(s, lufs)| point(s, lufs)).collect::<Vec<_>>(),
        Stroke::new(1.3, TEXT),
        6.0,
        4.0,
    ));

    paint::curve(ui, &scene.figures.dialogue_curve, times, &levels, Stroke::new(2.8, SPEECH_COLOUR));
    what_if::draw_curve(ui, times, &levels, scene);
    target(ui, plot, &levels, scene);
    strip_and_playhead(ui, plot, times, columns, scene);
}

fn target(ui: &Ui, plot: Rect, levels: &Axis, scene: &Scene) {
    let scale = scene.scale;
    if scene.has_target && levels.values.contains(&scale.target_lufs) {
        ui.painter().hline(plot.x_range(), levels.at(scale.target_lufs), Stroke::new(1.0, GREEN));
    } else if scene.has_target {
        let (sign, anchor) = if scale.target_lufs < *levels.values.start() {
            ("▼", Align2::RIGHT_BOTTOM)
        } else {
            ("▲", Align2::RIGHT_TOP)
        };
        let words = format!("{sign} target {}", scale.mark(scale.target_lufs));
        paint::text(ui, anchor.pos_in_rect(&plot.shrink(2.0)), anchor, words, regular(SMALL), GREEN);
    }
}

pub fn snapshot_curves(ui: &Ui, times: &Axis, levels: &Axis, stroke: fn(Color32) -> Stroke, scene: &Scene) {
    let snapshots = scene.instance.snapshots.latest();
    for (snapshot, colour) in scene.coloured_snapshots().filter(|(snapshot, _)| snapshot.is_drawn) {
        if let Some(row) = snapshots.row_of(snapshot) {
            traces::draw(ui, &row.trace, times, levels, stroke(colour));
        }
    }
}

pub fn strip_and_playhead(ui: &Ui, plot: Rect, times: &Axis, columns: &[Column], scene: &Scene) {
    strip(ui, plot, times, columns, scene);
    match scene.figures.playhead.map(|index| seconds_at(index + 1, 0)) {
        Some(s) if times.values.contains(&s) => {
            _ = ui.painter().vline(times.at(s), plot.y_range(), Stroke::new(1.0, TEXT))
        }
        _ if scene.figures.extent.is_none() => {
            paint::placeholder(ui, plot.with_min_y(plot.center().y), "Nothing has been measured yet.")
        }
        _ => {}
    }
}

/// Returns where on the screen runs of columns satisfy `holds`.
fn places<'a>(
    times: &'a Axis,
    columns: &'a [Column],
    holds: impl Fn(&Column) -> bool + Copy + 'a,
) -> impl Iterator<Item = Rangef> + 'a {
    let runs = columns.chunk_by(move |a, b| holds(a) == holds(b)).filter(move |run| holds(&run[0]));
    runs.map(|run| Rangef::new(times.at(run[0].start_s()), times.at(run[run.len() - 1].end_s())))
        .filter(|x| x.span() > 0.0)
}

pub fn violations(ui: &Ui, plot: Rect, times: &Axis, columns: &[Column], scene: &Scene) {
    let over = |quantity, level: Option<f64>| {
        scene.limit(quantity).is_some_and(|limit| level >= Some(first_above(limit)))
    };
    let too_loud = |column: &Column| {
        let maxima = column.totals.maxima;
        over(Quantity::MaxShortTerm, Power::from(maxima.short_term).lufs())
            || over(Quantity::MaxMomentary, Power::from(maxima.momentary.max(maxima.block)).lufs())
    };
    if scene.limit(Quantity::MaxShortTerm).or(scene.limit(Quantity::MaxMomentary)).is_some() {
        places(times, columns, too_loud)
            .for_each(|x| paint::fill(ui, x, plot.y_range(), RED.gamma_multiply(0.16)));
    }
    let mut free_from = f32::MIN;
    for x in places(times, columns, |column| {
        over(Quantity::TruePeak, amplitude_db(column.totals.maxima.peaks.true_peak))
    }) {
        paint::fill(ui, x.min..=x.max.max(x.min + 1.0), plot.top() - 3.0..=plot.top(), RED);
        if x.center() > free_from {
            paint::peak_mark(ui, pos2(x.center(), plot.top() - 4.0), RED);
            free_from = x.center() + 10.0;
        }
    }
}

fn warnings(ui: &Ui, plot: Rect, times: &Axis, scene: &Scene) {
    let shown = ProgrammeClock::stretch(*times.values.start(), *times.values.end());
    for place in scene.figures.assessment.warned_places().iter().filter(|place| place.meets(shown)) {
        let left = times.at(place.start_s);
        paint::fill(
            ui,
            left..=times.at(place.end_s).max(left + 2.0),
            plot.top() + 1.0..=plot.top() + 5.0,
            AMBER,
        );
    }
}

/// Draws what has been played, the gaps in it, what is outdated, the speech, and what lies outside the programme.
fn strip(ui: &Ui, plot: Rect, times: &Axis, columns: &[Column], scene: &Scene) {
    let band = |x: Rangef, from: f32, to: f32, colour: Color32| {
        paint::fill(ui, x, plot.bottom() + from..=plot.bottom() + to, colour)
    };
    band(plot.x_range(), 9.0, 15.0, CONTROL);
    places(times, columns, |column| column.totals.covered > 0).for_each(|x| band(x, 9.0, 15.0, BLUE));
    for place in scene.outdated_places() {
        let x = Rangef::new(times.at(place.start_s), times.at(place.end_s));
        band(x, 9.0, 15.0, AMBER);
        paint::fill(ui, x, plot.y_range(), WINDOW.gamma_multiply(0.35));
        if x.span() > 130.0 {
            paint::text(
                ui,
                pos2(x.center(), plot.bottom() - 12.0),
                Align2::CENTER_CENTER,
                "before the change",
                regular(SMALL),
                AMBER,
            );
        }
    }
    if let Some(dialogue) = &scene.summary().dialogue {
        let shown = ProgrammeClock::stretch(*times.values.start(), *times.values.end());
        let pixel_s = (shown.end_s - shown.start_s) / f64::from(plot.width());
        for (colour, places) in [(SPEECH_COLOUR, &dialogue.spoken), (AMBER, &dialogue.masked)] {
            for place in charts::bands(places, shown, pixel_s) {
                let left = times.at(place.start_s);
                // What is masked is taller too, so that it does not differ in colour alone.
                let top = if colour == AMBER { -3.0 } else { 2.0 };
                band(Rangef::new(left, times.at(place.end_s).max(left + 1.0)), top, 6.0, colour);
            }
        }
    }
    for gap in scene
        .summary()
        .gaps
        .iter()
        .filter(|gap| gap.end_s > *times.values.start() && gap.start_s < *times.values.end())
    {
        let x = Rangef::new(times.at(gap.start_s), times.at(gap.end_s).max(times.at(gap.start_s) + 2.0));
        band(x, 9.0, 15.0, CONTROL);
        band(x, 11.0, 13.0, AMBER);
        if x.span() > 70.0 {
            paint::label(ui, pos2(x.center(), plot.bottom() - 12.0), Align2::CENTER_CENTER, "not played");
        }
    }
    if scene.figures.by_position
        && let Some(programme) = scene.settings.programme()
    {
        let [start, end] = [programme.start, programme.end].map(|index| times.at(seconds_at(index, 0)));
        [plot.left()..=start, end..=plot.right()]
            .into_iter()
            .for_each(|x| paint::fill(ui, x, plot.y_range(), WINDOW.gamma_multiply(0.7)));
    }
}
