//! The keyboard: Tab moves the focus, Enter presses, and Space stays the host's.

use super::theme::TEXT;
use egui::{Event, Id, Key, LayerId, Order, Stroke, StrokeKind, Ui};

/// Which keys the editor has a use for. All others are left to the host.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum KeyUse {
    /// No window is open.
    #[default]
    None,
    /// Nothing has the focus, and Tab would give it.
    Entering,
    Moving,
    Typing,
}

impl KeyUse {
    pub fn of(context: &egui::Context) -> Self {
        if context.text_edit_focused() {
            Self::Typing
        } else if context.memory(|memory| memory.focused().is_some()) {
            Self::Moving
        } else {
            Self::Entering
        }
    }

    pub fn takes(self, key: Option<Key>) -> bool {
        use Key::*;
        match self {
            Self::None => false,
            Self::Entering => key == Some(Tab),
            Self::Moving => {
                matches!(key, Some(Tab | Enter | Escape | ArrowLeft | ArrowRight | ArrowUp | ArrowDown))
            }
            Self::Typing => true,
        }
    }
}

fn is_space(event: &Event) -> bool {
    matches!(event, Event::Key { key: Key::Space, .. })
}

/// egui would press the focused button with Space, just as the host starts to play.
pub fn leave_space_to_the_host(ui: &Ui) {
    if !ui.ctx().text_edit_focused() {
        ui.input_mut(|input| input.events.retain(|event| !is_space(event)));
    }
}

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
