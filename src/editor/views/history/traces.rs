//! Other takes' short-term loudness on this instance's graph.

use crate::editor::widgets::paint::Axis;
use crate::plugin::TracePoint;
use egui::{Pos2, Shape, Stroke, Ui, pos2};
use loudline_analysis::time::Stretch;

/// What lies under the graph's floor is left out, so that resting stems do not pile up there.
pub fn draw(ui: &Ui, trace: &[TracePoint], times: &Axis, levels: &Axis, stroke: Stroke) {
    let floor_lufs = *levels.values.start();
    let is_above_floor = |point: &TracePoint| point.short_term_lufs.is_some_and(|lufs| lufs > floor_lufs);
    let mut line: Vec<Pos2> = Vec::new();
    for (number, point) in trace.iter().enumerate() {
        let seconds = Stretch::of(&point.slices).end_s;
        let is_needed =
            trace[number.saturating_sub(1)..trace.len().min(number + 2)].iter().any(is_above_floor);
        match point.short_term_lufs.filter(|_| is_needed && times.values.contains(&seconds)) {
            Some(lufs) => line.push(pos2(times.at(seconds), levels.at(lufs))),
            None if line.is_empty() => {}
            None => _ = ui.painter().add(Shape::line(std::mem::take(&mut line), stroke)),
        }
    }
    ui.painter().add(Shape::line(line, stroke));
}

pub fn at(trace: &[TracePoint], index: i64) -> Option<&TracePoint> {
    let point = trace.get(trace.partition_point(|point| point.slices.end <= index))?;
    point.slices.contains(&index).then_some(point)
}
