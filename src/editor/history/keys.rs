//! The graph by keyboard: a cursor that moves, selects and zooms.

use super::{History, slice_at};
use crate::editor::scene::Scene;
use egui::{EventFilter, Key, Response, Ui};
use loudline_engine::meter::slice::seconds_at;

/// This many presses of an arrow cross the graph.
const STEPS: i64 = 50;

impl History {
    pub(super) fn handle_keys(&mut self, ui: &Ui, graph: &Response, scene: &Scene) {
        if !graph.has_focus() {
            self.key_cursor = None;
            return;
        }
        let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(graph.id, arrows));
        let presses = |key| ui.input(|input| input.num_presses(key)) as i64;
        let (start, end) = self.viewport.range_s().into_inner();
        let [start, end] = [start, end].map(slice_at);
        let before = self.key_cursor.unwrap_or(start).clamp(start, end);
        let steps = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        let mut cursor = before + steps * ((end - start) / STEPS).max(1);
        if let Some(played) = &scene.figures.extent {
            cursor = cursor.clamp(played.start, played.end - 1);
        }
        self.key_cursor = Some(cursor);
        if steps != 0 {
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
