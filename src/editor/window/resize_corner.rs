//! The corner that resizes the window, in a host that gives it no frame to drag.

use crate::editor::theme::QUIET;
use egui::{CursorIcon, Rect, Sense, Stroke, Ui, Vec2, ViewportCommand, vec2};

const SIZE: f32 = 12.0;

pub fn show(ui: &Ui, window: Rect, least: Vec2) {
    let corner = Rect::from_min_max(window.max - Vec2::splat(SIZE), window.max);
    let response =
        ui.interact(corner, egui::Id::unique("corner"), Sense::DRAG).on_hover_cursor(CursorIcon::ResizeNwSe);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO) {
        ui.send_viewport_cmd(ViewportCommand::InnerSize(
            (pointer - window.min + Vec2::splat(SIZE / 2.0)).max(least) * ui.ctx().zoom_factor(),
        ));
    }
    for length in [4.0, 8.0] {
        let end = corner.max - Vec2::splat(2.0);
        ui.painter()
            .line_segment([end - vec2(length, 0.0), end - vec2(0.0, length)], Stroke::new(1.0, QUIET));
    }
}
