//! BS.2103's comparison of VU, PPM and loudness.

use crate::editor::scene::Scene;
use crate::editor::theme::{AMBER, BLUE, BODY, SLATE, SMALL, TEXT, regular};
use crate::editor::widgets::paint::{self, Axis, whole};
use crate::plugin::{ENVELOPE_POINTS, ENVELOPE_SECONDS, MeterReadings};
use egui::{Align, Align2, Color32, Rect, Shape, Stroke, Ui, pos2, vec2};
use loudline_analysis::text::level;
use loudline_engine::meter::classic::Comparison;
use loudline_engine::meter::level::amplitude_db;

const TABLE_WIDTH: f32 = 226.0;

/// Each envelope's name, a sample of its line, and the line.
const ENVELOPES: [(&str, &str, Color32, f32); 3] =
    [("VU", "╍", AMBER, 1.3), ("PPM", "─", SLATE, 1.0), ("M", "━", BLUE, 2.2)];

pub fn show(ui: &mut Ui, toolbar: Rect, rect: Rect, scene: &Scene, view: &MeterReadings) {
    paint::row(ui, toolbar, Align::Max, |ui| {
        scene
            .switch(ui, "Compare", scene.settings.comparison, |settings, on| settings.comparison = on)
            .on_hover_text("While it is off, it costs nothing.");
        if scene.settings.comparison && ui.button("Clear").clicked() {
            scene.instance.meters.reset_comparison();
        }
    });
    if !scene.settings.comparison {
        return paint::placeholder(
            ui,
            rect,
            "Switch on Compare to see VU, PPM and loudness over one another.",
        );
    }
    let (graph, table) = rect.split_left_right_at_x(rect.right() - TABLE_WIDTH);
    let plot = Rect::from_min_max(graph.min + vec2(34.0, 20.0), graph.max - vec2(20.0, 20.0));
    let (levels, times) =
        (Axis::upward(-50.0..=0.0, plot), Axis::rightward(-(ENVELOPE_SECONDS as f64)..=0.0, plot));
    paint::label(ui, plot.left_top() + vec2(-5.0, -8.0), Align2::RIGHT_BOTTOM, "dB");
    levels.grid(ui, plot.x_range(), levels.ticks(0.0, &[5.0, 10.0, 25.0], 20.0), whole);
    for s in times.ticks(0.0, &[2.0, 5.0], 50.0) {
        paint::label(
            ui,
            pos2(times.at(s), plot.bottom() + 7.0),
            Align2::CENTER_TOP,
            format!("{} s", whole(s)),
        );
    }
    for (n, (_, _, colour, width)) in ENVELOPES.into_iter().enumerate() {
        let point = |(age, envelopes): (usize, &[f32; 3])| {
            let s = -((age * ENVELOPE_SECONDS) as f64) / ENVELOPE_POINTS as f64;
            pos2(times.at(s), levels.at(amplitude_db(envelopes[n]).unwrap_or(f64::MIN)))
        };
        let (points, stroke): (Vec<_>, _) =
            (view.envelopes.iter().rev().enumerate().map(point).collect(), Stroke::new(width, colour));
        ui.painter().extend(if n == 0 {
            Shape::dashed_line(&points, stroke, 5.0, 2.0)
        } else {
            vec![Shape::line(points, stroke)]
        });
    }
    statistics(ui, table, scene, &view.meters.comparison.unwrap_or_default());
}

fn statistics(ui: &Ui, table: Rect, scene: &Scene, comparison: &Comparison) {
    let pitch = (table.height() / 8.0).min(22.0);
    let cell = |column: usize, row: usize| {
        pos2(table.left() + 124.0 + 50.0 * column as f32, table.top() + pitch * (row as f32 + 0.5))
    };
    for (row, name) in
        ["Median", "75 %", "95 %", "Maximum", "Arithmetic mean", "Geometric mean"].into_iter().enumerate()
    {
        paint::label(ui, pos2(table.left(), cell(0, row + 2).y), Align2::LEFT_CENTER, name);
    }
    for (column, (of, (name, sign, colour, _))) in
        [comparison.vu, comparison.ppm, comparison.loudness].into_iter().zip(ENVELOPES).enumerate()
    {
        paint::text(
            ui,
            cell(column, 0),
            Align2::RIGHT_CENTER,
            format!("{sign} {name}"),
            regular(SMALL),
            colour,
        );
        paint::label(
            ui,
            cell(column, 1),
            Align2::RIGHT_CENTER,
            if column == 2 { scene.scale.absolute_unit() } else { "dB" },
        );
        let means = [comparison.arithmetic_mean_lufs, comparison.geometric_mean_lufs]
            .into_iter()
            .filter(|_| column == 2);
        for (row, db) in [of.median_db, of.percentile_75_db, of.percentile_95_db, of.max_db]
            .into_iter()
            .chain(means)
            .enumerate()
        {
            paint::text(ui, cell(column, row + 2), Align2::RIGHT_CENTER, level(db), regular(BODY), TEXT);
        }
    }
}
