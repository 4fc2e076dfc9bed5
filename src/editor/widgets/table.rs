//! What the tables and lists share.

use super::{focus, paint};
use crate::editor::theme::{QUIET, SMALL, regular};
use egui::{Align, Button, Color32, Rect, RichText, ScrollArea, Sense, TextEdit, Ui, UiBuilder, vec2};

pub const TITLES_HEIGHT: f32 = 26.0;
pub const ROW_HEIGHT: f32 = 22.0;
pub const REMOVE_WIDTH: f32 = 24.0;
const SCROLL_BAR_WIDTH: f32 = 10.0;

pub fn height(rows: usize) -> f32 {
    TITLES_HEIGHT + ROW_HEIGHT * rows as f32 + 2.0
}

pub fn without_scroll_bar(rect: Rect) -> Rect {
    rect.with_max_x(rect.right() - SCROLL_BAR_WIDTH)
}

/// Gives `show` the number and the place of each row that is in view.
pub fn rows(ui: &mut Ui, rect: Rect, height: f32, count: usize, mut show: impl FnMut(&mut Ui, usize, Rect)) {
    ui.scope_builder(UiBuilder::new().max_rect(rect), |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical().id_salt("table").auto_shrink(false).min_scrolled_height(height);
        area.show_rows(ui, height, count, |ui, numbers| {
            for number in numbers {
                let size = vec2(without_scroll_bar(rect).width(), height);
                let (row, _) = ui.allocate_exact_size(size, Sense::hover());
                show(&mut ui.new_child(UiBuilder::new().id_salt(number).max_rect(row)), number, row);
            }
            focus::keep_in_view(ui);
        });
    });
}

/// Returns true if the name was changed.
pub fn name_field(ui: &mut Ui, cell: Rect, label: &str, name: &mut String) -> bool {
    let field =
        TextEdit::singleline(name).background_color(Color32::TRANSPARENT).desired_width(f32::INFINITY);
    let response = paint::row(ui, cell.with_max_x(cell.right() - 6.0), Align::Min, |ui| ui.add(field));
    focus::name(&response, egui::Role::TextInput, &format!("Name of {label}"));
    response.on_hover_text("Click to rename.").changed()
}

pub fn remove_button(ui: &mut Ui, cell: Rect, name: &str) -> bool {
    let button = Button::new(RichText::new("✕").font(regular(SMALL)).color(QUIET)).frame(false);
    let response = paint::row(ui, cell, Align::Max, |ui| ui.add(button));
    focus::name(&response, egui::Role::Button, &format!("Remove {name}"));
    response.on_hover_text("Remove it.").clicked()
}
