//! Drawing that several views share.

use crate::assessment::charts;
use crate::editor::theme::{self, BODY, GRID, PANEL, QUIET, SMALL, TEXT, WELL, regular};
use crate::plugin::Curve;
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align, Align2, Color32, FontId, Layout, Pos2, Rangef, Rect, Sense, Stroke, Ui, UiBuilder, pos2};
use loudline_analysis::time::{ProgrammeClock, Timebase};
use std::ops::RangeInclusive;

pub fn panel(ui: &Ui, rect: Rect) {
    ui.painter().rect_filled(rect, 8.0, PANEL);
}

pub fn fill(ui: &Ui, x: impl Into<Rangef>, y: impl Into<Rangef>, colour: Color32) {
    ui.painter().rect_filled(Rect::from_x_y_ranges(x, y), 0.0, colour);
}

pub fn text(ui: &Ui, at: Pos2, anchor: Align2, text: impl ToString, font: FontId, colour: Color32) -> Rect {
    ui.painter().text(at, anchor, text, font, colour)
}

/// Draws a small, quiet label.
pub fn label(ui: &Ui, at: Pos2, anchor: Align2, words: impl ToString) -> Rect {
    text(ui, at, anchor, words, regular(SMALL), QUIET)
}

/// Draws text that keeps within `rect`, on up to `rows` rows, and ends in an ellipsis if it must.
pub fn confined(ui: &Ui, rect: Rect, words: &str, font: FontId, colour: Color32, rows: usize) -> Rect {
    let mut job = LayoutJob::simple(words.to_owned(), font, colour, rect.width());
    job.wrap = TextWrapping {
        max_width: rect.width(),
        max_rows: rows,
        break_anywhere: rows == 1,
        ..Default::default()
    };
    let galley = ui.painter().layout_job(job);
    let place = Align2::LEFT_CENTER.anchor_size(rect.left_center(), galley.size());
    ui.painter().galley(place.min, galley, colour);
    place
}

pub fn width_of(ui: &Ui, words: &str, font: FontId) -> f32 {
    ui.painter().layout_no_wrap(words.to_owned(), font, TEXT).size().x
}

pub fn tooltip(ui: &Ui, rect: Rect, name: &str, words: &str) {
    let response = ui.interact(rect, ui.scope_id().with(name), Sense::hover());
    // A screen reader has no pointer.
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(words));
    response.on_hover_text(words);
}

pub fn small_button(ui: &mut Ui, name: &str) -> egui::Response {
    ui.button(egui::RichText::new(name).font(regular(SMALL)))
}

/// Lays out a row of widgets within `rect`.
pub fn row<R>(ui: &mut Ui, rect: Rect, from: Align, add: impl FnOnce(&mut Ui) -> R) -> R {
    let layout = if from == Align::Max {
        Layout::right_to_left(Align::Center)
    } else {
        Layout::left_to_right(Align::Center)
    };
    add(&mut ui.new_child(UiBuilder::new().max_rect(rect).layout(layout)))
}

/// Takes `height` off the top of `rect`.
pub fn cut_top(rect: &mut Rect, height: f32) -> Rect {
    let (top, rest) = rect.split_top_bottom_at_y(rect.top() + height);
    *rect = rest;
    top
}

pub fn cut_left(rect: &mut Rect, width: f32) -> Rect {
    let (left, rest) = rect.split_left_right_at_x(rect.left() + width);
    *rect = rest;
    left
}

pub fn cut_right(rect: &mut Rect, width: f32) -> Rect {
    let (rest, right) = rect.split_left_right_at_x(rect.right() - width);
    *rect = rest;
    right
}

pub fn whole(value: f64) -> String {
    format!("{}", (value * 10.0).round() / 10.0 + 0.0).replace('-', "−")
}

/// Places levels on the screen, from the first value at `from` to the last at `to`.
#[derive(Clone)]
pub struct Axis {
    pub values: RangeInclusive<f64>,
    pub from: f32,
    pub to: f32,
}

impl Axis {
    pub fn upward(values: RangeInclusive<f64>, rect: Rect) -> Self {
        Self { values, from: rect.bottom(), to: rect.top() }
    }

    pub fn rightward(values: RangeInclusive<f64>, rect: Rect) -> Self {
        Self { values, from: rect.left(), to: rect.right() }
    }

    pub fn at(&self, value: f64) -> f32 {
        let share = (value - self.values.start()) / (self.values.end() - self.values.start());
        self.from + (self.to - self.from) * share.clamp(0.0, 1.0) as f32
    }

    pub fn value_at(&self, place: f32) -> f64 {
        self.values.start()
            + (self.values.end() - self.values.start())
                * f64::from((place - self.from) / (self.to - self.from))
    }

    /// Returns `origin` plus multiples of the first of `steps` that leaves `room` between them.
    pub fn ticks(&self, origin: f64, steps: &[f64], room: f32) -> impl Iterator<Item = f64> + use<> {
        let per_unit = f64::from((self.to - self.from).abs()) / (self.values.end() - self.values.start());
        let step = steps
            .iter()
            .copied()
            .find(|step| step * per_unit >= f64::from(room))
            .unwrap_or((f64::from(room) / per_unit).ceil());
        let [first, last] =
            [self.values.start() - 1e-6, self.values.end() + 1e-6].map(|end| (end - origin) / step);
        (first.ceil() as i64..=last.floor() as i64).map(move |n| origin + n as f64 * step)
    }

    /// Draws lines across `x`, each with its name on the left.
    pub fn grid(&self, ui: &Ui, x: Rangef, ticks: impl Iterator<Item = f64>, name: impl Fn(f64) -> String) {
        for value in ticks {
            ui.painter().hline(x, self.at(value), Stroke::new(1.0, GRID));
            label(ui, pos2(x.min - 5.0, self.at(value)), Align2::RIGHT_CENTER, name(value));
        }
    }

    /// Draws an upright bar that turns amber above `limit`, with a line at its hold.
    pub fn bar(
        &self,
        ui: &Ui,
        x: Rangef,
        level: Option<f64>,
        limit: f64,
        colour: Color32,
        hold: Option<(f64, Color32)>,
    ) {
        ui.painter().rect_filled(Rect::from_x_y_ranges(x, self.to..=self.from), 2.0, WELL);
        if let Some(level) = level {
            fill(ui, x, self.at(level.min(limit))..=self.from, colour);
            fill(ui, x, self.at(level)..=self.at(level.min(limit)), theme::AMBER);
        }
        if let Some((hold, colour)) = hold.filter(|(hold, _)| hold > self.values.start()) {
            ui.painter().hline(x, self.at(hold), Stroke::new(2.0, colour));
        }
    }
}

/// Draws the times under a graph.
pub fn time_axis(ui: &Ui, times: &Axis, top: f32, timebase: &Timebase) {
    let graph = ProgrammeClock::stretch(*times.values.start(), *times.values.end());
    for mark in charts::axis_marks(graph, (times.to - times.from) as usize / 72, timebase) {
        let x = times.at(mark.at.seconds);
        if x < times.to - 3.0 * mark.label.len() as f32 {
            label(ui, pos2(x, top), Align2::CENTER_TOP, mark.label);
        }
    }
}

/// Draws a line at each place where the host looped or jumped.
pub fn jumps(ui: &Ui, times: &Axis, y: Rangef, timebase: &Timebase) {
    let graph = ProgrammeClock::stretch(*times.values.start(), *times.values.end());
    for jump in charts::jumps(graph, (times.to - times.from) as usize / 8, timebase) {
        ui.painter().vline(times.at(jump.seconds), y, Stroke::new(1.0, theme::SLATE.gamma_multiply(0.6)));
    }
}

/// Places the part of a line that is in view.
pub fn points(line: &[(f64, f64)], times: &Axis, levels: &Axis) -> Vec<Pos2> {
    let in_view = line.iter().filter(|(seconds, _)| times.values.contains(seconds));
    in_view.map(|&(seconds, level)| pos2(times.at(seconds), levels.at(level))).collect()
}

pub fn curve(ui: &Ui, curve: &Curve, times: &Axis, levels: &Axis, stroke: Stroke) {
    for line in curve {
        ui.painter().add(egui::Shape::line(points(line, times, levels), stroke));
    }
}

/// Draws a triangle that points down at `tip`.
pub fn peak_mark(ui: &Ui, tip: Pos2, colour: Color32) {
    let corners = vec![tip, tip + egui::vec2(-4.5, -8.0), tip + egui::vec2(4.5, -8.0)];
    ui.painter().add(egui::Shape::convex_polygon(corners, colour, Stroke::NONE));
}

/// A column of a table of text.
pub struct Column {
    pub title: &'static str,
    pub width: f32,
    pub align: Align,
}

/// Draws one row of a table of text. The last column takes what is left.
pub fn table_row(ui: &Ui, mut row: Rect, columns: &[Column], cells: &[(String, Color32)], size: f32) {
    for (column, (words, colour)) in columns.iter().zip(cells) {
        let width = column.width.min(row.width());
        let cell = cut_left(&mut row, width).shrink2(egui::vec2(6.0, 0.0));
        if column.align == Align::Max {
            text(ui, cell.right_center(), Align2::RIGHT_CENTER, words, regular(size), *colour);
        } else {
            confined(ui, cell, words, regular(size), *colour, 1);
        }
    }
}

pub fn table_titles(ui: &Ui, row: Rect, columns: &[Column]) {
    let titles: Vec<_> = columns.iter().map(|column| (column.title.to_owned(), QUIET)).collect();
    table_row(ui, row, columns, &titles, SMALL);
    ui.painter().hline(row.x_range(), row.bottom(), Stroke::new(1.0, GRID));
}

/// Draws what a view says while it has nothing to draw.
pub fn placeholder(ui: &Ui, rect: Rect, words: &str) {
    text(ui, rect.center(), Align2::CENTER_CENTER, words, regular(BODY), QUIET);
}

/// Draws names side by side, each after a sample of its line, for as long as they fit in `rect`.
pub fn legend(ui: &Ui, mut rect: Rect, entries: &[(&str, Color32, &str)]) {
    for &(sign, colour, name) in entries {
        if rect.width() < 50.0 {
            return;
        }
        rect.min.x =
            text(ui, rect.left_center(), Align2::LEFT_CENTER, sign, regular(SMALL), colour).right() + 3.0;
        rect.min.x = confined(
            ui,
            rect.with_max_x(rect.right().min(rect.left() + 180.0)),
            name,
            regular(SMALL),
            QUIET,
            1,
        )
        .right()
            + 11.0;
    }
}

/// Draws a channel's name under its bar: upright if it fits, or else on its side.
pub fn channel_name(ui: &Ui, x: Rangef, top: f32, name: &str, upright: bool) {
    if upright {
        label(ui, pos2(x.center(), top), Align2::CENTER_TOP, name);
    } else {
        let galley = ui.painter().layout_no_wrap(name.to_owned(), regular(SMALL), QUIET);
        let corner = pos2(x.center() - galley.size().y / 2.0, top + galley.size().x);
        ui.painter().add(
            egui::epaint::TextShape::new(corner, galley, QUIET).with_angle(-std::f32::consts::FRAC_PI_2),
        );
    }
}
