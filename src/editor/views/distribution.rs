//! The histogram of short-term loudness behind the loudness range.

use crate::assessment::charts::Distribution;
use crate::editor::scene::Scene;
use crate::editor::theme::{AMBER, BLUE, BODY, DIM_BLUE, GREEN, SMALL, TEXT, regular};
use crate::editor::widgets::paint::{self, Axis};
use crate::plugin::OwnRange;
use egui::{Align, Align2, Rect, Shape, Stroke, Ui, pos2, vec2};
use loudline_analysis::text::level;

const ABSOLUTE_GATE_LUFS: f64 = -70.0;
const TAIL_PERCENT: f64 = 2.0;

/// A target that is this near to the data is kept in view.
const NEAR_LU: f64 = 6.0;

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene) {
    // On a timeline a replay rewrites the past, and a selection in History gives the range of any part.
    if !scene.figures.by_position {
        paint::row(ui, rect.with_max_y(rect.top() + 24.0), Align::Max, |ui| own_range_buttons(ui, scene));
    }
    histogram(ui, rect, scene);
}

fn own_range_buttons(ui: &mut Ui, scene: &Scene) {
    let (figures, focus) = (&scene.figures, &scene.instance.focus);
    let (played, generation) = (figures.extent.clone().unwrap_or_default(), figures.revision.generation);
    let own = figures.own_range.as_ref().map(|(own, _)| own);
    let is_paused = own.is_some_and(OwnRange::is_paused);
    let mut button = |name: &str, help: &str| paint::small_button(ui, name).on_hover_text(help).clicked();
    if button("Reset LRA", "Start the range afresh, and nothing else. The verdict keeps that of the whole.") {
        let mut fresh = OwnRange::starting_at(played.end, generation);
        fresh.set_paused(is_paused, played.end);
        focus.set_own_range(Some(fresh));
    }
    if button(
        if is_paused { "Resume LRA" } else { "Pause LRA" },
        "Hold or continue the range, and nothing else.",
    ) {
        let mut own = own.cloned().unwrap_or(OwnRange::starting_at(played.start, generation));
        own.set_paused(!is_paused, played.end);
        focus.set_own_range(Some(own));
    }
    if own.is_some() && button("Whole", "Show the range of the whole programme again.") {
        focus.set_own_range(None);
    }
}

fn histogram(ui: &Ui, rect: Rect, scene: &Scene) {
    let (distribution, scale) = (&scene.figures.distribution, scene.scale);
    let Some(spread) = distribution.spread else {
        return paint::placeholder(ui, rect, "The distribution needs 3 s of audio above the gate.");
    };
    let plot = Rect::from_min_max(rect.min + vec2(40.0, 46.0), rect.max - vec2(16.0, 36.0));
    // A fade leaves a long, thin tail, which would squeeze all the rest.
    let mut tail_percent = 0.0;
    let first = distribution.bins.iter().find(|&&(_, percent)| {
        tail_percent += percent;
        tail_percent > TAIL_PERCENT
    });
    let mut lowest_lufs = first.map_or(spread.low_lufs, |&(edge, _)| edge.min(spread.low_lufs));
    let mut highest_lufs = distribution.bins.last().map_or(spread.high_lufs, |&(edge, _)| edge);
    if scene.has_target && (lowest_lufs - NEAR_LU..highest_lufs + NEAR_LU).contains(&scale.target_lufs) {
        lowest_lufs = lowest_lufs.min(scale.target_lufs);
        highest_lufs = highest_lufs.max(scale.target_lufs);
    }
    let levels = Axis::rightward((lowest_lufs - 2.0).floor()..=(highest_lufs + 2.5).ceil(), plot);
    let shares = Axis::upward(0.0..=(distribution.tallest_percent() / 5.0).ceil() * 5.0, plot);
    shares.grid(ui, plot.x_range(), shares.ticks(0.0, &[1.0, 5.0, 10.0, 25.0, 50.0], 28.0), |percent| {
        format!("{percent} %")
    });
    for lufs in levels.ticks(scale.target_lufs, &[1.0, 2.0, 3.0, 6.0, 9.0], 40.0) {
        paint::label(ui, pos2(levels.at(lufs), plot.bottom() + 5.0), Align2::CENTER_TOP, scale.mark(lufs));
    }
    paint::label(
        ui,
        pos2(plot.center().x, rect.bottom()),
        Align2::CENTER_BOTTOM,
        format!("Short-term loudness, {}", scale.unit()),
    );

    paint::fill(
        ui,
        levels.at(spread.low_lufs)..=levels.at(spread.high_lufs),
        plot.y_range(),
        BLUE.gamma_multiply(0.1),
    );
    for &(edge, percent) in distribution.bins.iter().filter(|(edge, _)| levels.values.contains(edge)) {
        let colour = if edge + Distribution::BIN_LU > spread.gate_lufs { BLUE } else { DIM_BLUE };
        paint::fill(
            ui,
            levels.at(edge) + 0.5..=levels.at(edge + Distribution::BIN_LU) - 0.5,
            shares.at(percent).min(plot.bottom() - 1.0)..=plot.bottom(),
            colour,
        );
    }
    if scene.has_target && levels.values.contains(&scale.target_lufs) {
        ui.painter().vline(levels.at(scale.target_lufs), plot.y_range(), Stroke::new(1.5, GREEN));
    }
    let marks = [
        (ABSOLUTE_GATE_LUFS, AMBER, "absolute gate", Align2::LEFT_TOP, 4.0),
        (spread.gate_lufs, AMBER, "relative gate", Align2::LEFT_TOP, 20.0),
        (spread.low_lufs, TEXT, "10 %", Align2::RIGHT_BOTTOM, -3.0),
        (spread.high_lufs, TEXT, "95 %", Align2::LEFT_BOTTOM, -3.0),
    ];
    for (lufs, colour, name, anchor, below_top) in marks {
        if !levels.values.contains(&lufs) {
            let corner = plot.left_top() + vec2(4.0, below_top);
            paint::text(ui, corner, anchor, format!("◂ {name}"), regular(SMALL), colour);
            continue;
        }
        let x = levels.at(lufs);
        ui.painter().extend(Shape::dashed_line(
            &[pos2(x, plot.top()), pos2(x, plot.bottom())],
            Stroke::new(1.0, colour),
            4.0,
            3.0,
        ));
        paint::text(
            ui,
            pos2(x + if anchor.x() == Align::Min { 4.0 } else { -4.0 }, plot.top() + below_top),
            anchor,
            name,
            regular(SMALL),
            colour,
        );
    }
    let [low, high, gate] =
        [spread.low_lufs, spread.high_lufs, spread.gate_lufs].map(|lufs| scale.with_unit(Some(lufs)));
    let words = format!("Range {} LU, from {low} to {high}. Relative gate {gate}.", level(spread.range_lu()));
    paint::text(ui, rect.left_top() + vec2(0.0, 12.0), Align2::LEFT_CENTER, words, regular(BODY), TEXT);
}
