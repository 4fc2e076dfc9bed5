//! The stems in the order of their level or their peak, beside a graph.

use crate::delivery::first_above;
use crate::editor::scene::Scene;
use crate::editor::theme::{self, AMBER, QUIET, SMALL, TEXT, regular};
use crate::editor::widgets::paint::{self, cut_top};
use crate::editor::widgets::{focus, stem_words};
use crate::plugin::{StemRow, StemsView, instances};
use egui::{Align, Align2, Button, Rect, RichText, ScrollArea, Sense, Stroke, Ui, UiBuilder, pos2, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::signed;
use loudline_engine::meter::level::difference;

pub const WIDTH: f32 = 262.0;
const ROW_HEIGHT: f32 = 17.0;
const NUMBER_WIDTH: f32 = 44.0;
const SCROLL_BAR_WIDTH: f32 = 10.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ranking {
    Loudness,
    Peak,
}

#[derive(Default)]
pub struct StemList {
    /// The user's choice, which lasts until the selection changes.
    ranking: Option<Ranking>,
}

/// Returns the places of the columns of numbers, which are the last of a row.
fn number_cells(row: Rect) -> [Rect; 3] {
    [3.0, 2.0, 1.0].map(|count| {
        let left = row.right() - count * NUMBER_WIDTH;
        Rect::from_x_y_ranges(left..=left + NUMBER_WIDTH, row.y_range())
    })
}

impl StemList {
    /// Returns the number of the stem that the pointer is on.
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, stems: &StemsView, scene: &Scene) -> Option<u64> {
        let caption = cut_top(&mut rect, 16.0);
        let [place, scope] = stem_words::stretch(stems);
        paint::confined(ui, caption, &place, regular(SMALL), TEXT, 1);
        paint::tooltip(ui, caption, "stretch", &format!("{place}: {scope}."));
        let ranking = self.ranking.unwrap_or_else(|| usual_ranking(stems, scene));
        let titles = cut_top(&mut rect, 18.0);
        let cells = number_cells(titles.with_max_x(titles.right() - SCROLL_BAR_WIDTH));
        paint::label(ui, titles.left_center(), Align2::LEFT_CENTER, "Stems");
        paint::label(ui, cells[2].right_center(), Align2::RIGHT_CENTER, "To ref.");
        for (cell, by, title) in [(cells[0], Ranking::Loudness, "I"), (cells[1], Ranking::Peak, "Peak")] {
            let sign = if by == ranking && stems.stretch.is_some() { "▾" } else { "" };
            let button =
                Button::new(RichText::new(format!("{sign}{title}")).font(regular(SMALL))).frame(false);
            if paint::row(ui, cell, Align::Max, |ui| ui.add(button).on_hover_text("Click to sort.").clicked())
            {
                self.ranking = Some(by);
            }
        }
        let mut rows: Vec<&StemRow> = stems.rows.iter().collect();
        if stems.stretch.is_some() {
            let key = |row: &StemRow| match ranking {
                Ranking::Loudness => stem_words::figures(row).integrated_lufs.unwrap_or(f64::MIN),
                Ranking::Peak => stem_words::figures(row).true_peak_dbtp.unwrap_or(f64::MIN),
            };
            rows.sort_by(|a, b| key(b).total_cmp(&key(a)));
        }
        let mut pointed_at = None;
        ui.scope_builder(UiBuilder::new().id_salt("stem list").max_rect(rect), |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, rows.len(), |ui, shown| {
                for row in &rows[shown] {
                    if show_row(ui, rect.width() - SCROLL_BAR_WIDTH, row, stems, scene) {
                        pointed_at = Some(row.number);
                    }
                }
                focus::keep_in_view(ui);
            });
        });
        pointed_at
    }
}

/// Where this instance is over its peak limit, the question is which stem has the peak.
fn usual_ranking(stems: &StemsView, scene: &Scene) -> Ranking {
    let own =
        stems.rows.iter().find(|row| row.number == scene.instance.config.number).map(stem_words::figures);
    let is_over = own.zip(scene.limit(Quantity::TruePeak)).is_some_and(|(own, limit_dbtp)| {
        // In a longer range the over is one event among many.
        own.duration_s < 3.0 && own.true_peak_dbtp >= Some(first_above(limit_dbtp))
    });
    if is_over { Ranking::Peak } else { Ranking::Loudness }
}

/// Returns true if the pointer is on the row.
fn show_row(ui: &mut Ui, width: f32, row: &StemRow, stems: &StemsView, scene: &Scene) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::click());
    focus::name(&response, egui::Role::CheckBox, &format!("Draw {}", row.name));
    if response.hovered() || row.number == scene.instance.config.number {
        ui.painter().rect_filled(rect, 3.0, theme::CONTROL.gamma_multiply(0.6));
    }
    let swatch = Rect::from_center_size(pos2(rect.left() + 8.0, rect.center().y), vec2(10.0, 10.0));
    let colour = theme::of_rgb(row.colour);
    ui.painter().rect_stroke(swatch, 2.0, Stroke::new(1.0, colour), egui::StrokeKind::Inside);
    if row.is_drawn {
        ui.painter().rect_filled(swatch, 2.0, colour);
    }
    let cells = number_cells(rect);
    let name = Rect::from_x_y_ranges(swatch.right() + 6.0..=cells[0].left(), rect.y_range());
    paint::confined(ui, name, &row.name, regular(SMALL), if row.is_drawn { TEXT } else { QUIET }, 1);
    match row.figures {
        Ok(figures) => {
            let distance = signed(difference(figures.integrated_lufs, stem_words::reference_lufs(stems)));
            let distance = if row.is_reference { "ref.".to_owned() } else { distance };
            let numbers =
                [scene.scale.number(figures.integrated_lufs), signed(figures.true_peak_dbtp), distance];
            for (number, cell) in numbers.into_iter().zip(cells) {
                let colour = if row.is_outdated { AMBER } else { TEXT };
                paint::text(ui, cell.right_center(), Align2::RIGHT_CENTER, number, regular(SMALL), colour);
            }
        }
        Err(mismatch) => {
            let words = format!("– {}", stem_words::mismatch(mismatch)[0]);
            paint::text(ui, rect.right_center(), Align2::RIGHT_CENTER, words, regular(SMALL), AMBER);
        }
    }
    if response.clicked()
        && let Some(stem) = instances::numbered(row.number)
    {
        stem.config.change_settings(|settings| settings.is_drawn ^= true);
    }
    let is_pointed_at = (response.hovered() || response.has_focus()) && row.is_drawn;
    if let Some([_, help]) = stem_words::remark(row) {
        response.on_hover_text(help);
    }
    is_pointed_at
}
