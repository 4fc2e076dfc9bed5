//! The graph by keyboard: a cursor that moves, selects and zooms.

use super::{History, slice_at};
use crate::editor::scene::Scene;
use crate::editor::widgets::paint::Axis;
use egui::{EventFilter, Key, Rect, Response, Ui};
use loudline_engine::meter::slice::seconds_at;

/// This many presses of an arrow cross the graph.
const STEPS: i64 = 50;

impl History {
    pub(super) fn handle_keys(&mut self, ui: &Ui, graph: &Response, plot: Rect, scene: &Scene) {
        if graph.clicked() || graph.drag_started() {
            graph.request_focus();
        }
        // The values under the pointer are shown until an arrow is pressed, and again once the pointer moves.
        if !graph.has_focus() || ui.input(|input| input.pointer.is_moving()) {
            self.key_cursor = None;
        }
        if !graph.has_focus() {
            return;
        }
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(graph.id, arrows));
        let presses = |key| ui.input(|input| input.num_presses(key)) as i64;
        let times = Axis::rightward(self.viewport.range_s(), plot);
        let (start, end) = self.viewport.range_s().into_inner();
        let [start, end] = [start, end].map(slice_at);
        let pointed = graph.hover_pos().map(|at| slice_at(times.value_at(at.x)));
        let before = self.key_cursor.or(pointed).unwrap_or(start).clamp(start, end);
        let steps = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        let mut cursor = before + steps * ((end - start) / STEPS).max(1);
        if let Some(played) = &scene.figures.extent {
            cursor = cursor.clamp(played.start, played.end - 1);
        }
        if steps != 0 {
            self.key_cursor = Some(cursor);
            self.viewport.pan(seconds_at(cursor - cursor.clamp(start, end), 0));
            let anchor = match &self.selection {
                Some(selection) if selection.start == before => selection.end - 1,
                Some(selection) if selection.end - 1 == before => selection.start,
                _ => before,
            };
            let is_selecting = ui.input(|input| input.modifiers.shift);
            self.select(is_selecting.then(|| anchor.min(cursor)..anchor.max(cursor) + 1), scene);
        }
        let halvings = presses(Key::ArrowUp) - presses(Key::ArrowDown);
        self.viewport.zoom(0.5_f64.powi(halvings as i32), seconds_at(cursor, 0));
    }
}
