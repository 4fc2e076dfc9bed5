//! The control that the keyboard has reached.

use crate::editor::theme::TEXT;
use egui::{Event, Id, Key, LayerId, Order, Stroke, StrokeKind, Ui};

fn focused(ui: &Ui) -> Option<egui::Response> {
    ui.ctx().read_response(ui.memory(|memory| memory.focused())?)
}

pub fn draw_ring(ui: &Ui) {
    if let Some(control) = focused(ui).filter(|control| control.interact_rect.is_positive()) {
        let painter = ui.ctx().layer_painter(LayerId::new(Order::Tooltip, Id::unique("focus")));
        painter.rect_stroke(
            control.interact_rect.expand(1.0),
            5.0,
            Stroke::new(2.0, TEXT),
            StrokeKind::Outside,
        );
    }
}

/// Scrolls to a control that the keyboard has just reached. It is called at the end of a scroll area's contents.
pub fn keep_in_view(ui: &Ui) {
    let has_moved =
        |event: &Event| matches!(event, Event::Key { key: Key::Tab | Key::ArrowUp | Key::ArrowDown, .. });
    if ui.input(|input| input.events.iter().any(has_moved))
        && let Some(control) = focused(ui).filter(|control| ui.min_rect().contains_rect(control.rect))
    {
        // The margin brings the next row into being, for the next press to reach.
        ui.scroll_to_rect(control.rect.expand2(egui::vec2(0.0, control.rect.height())), None);
    }
}

/// Gives a control the name that a screen reader says.
pub fn name(response: &egui::Response, role: egui::Role, name: &str) {
    response.widget_info(|| egui::WidgetInfo::labeled(role, true, name));
}
