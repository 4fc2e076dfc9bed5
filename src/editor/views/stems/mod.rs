//! Every Loudline in the process, in one table or one graph.

mod dialogue_menu;
mod row;
mod toolbar;

use super::history::{Curves, History};
use crate::editor::scene::Scene;
use crate::editor::theme::{QUIET, SMALL, TEXT, regular};
use crate::editor::widgets::paint::{self, cut_top};
use crate::editor::widgets::{focus, stem_words};
use crate::plugin::settings::StemsPage;
use crate::plugin::{Figures, Instance, Levels, StemRow, instances};
use egui::{Align, Align2, Button, Rangef, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder, pos2, vec2};
use std::sync::Arc;

const ROW_HEIGHT: f32 = 22.0;
const SCROLL_BAR_WIDTH: f32 = 12.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Name,
    Momentary,
    ShortTerm,
    Integrated,
    Range,
    Peak,
    Distance,
    Verdict,
}

/// Each column's title and least width. The first two share what is left over.
const COLUMNS: [(Column, &str, f32); 8] = [
    (Column::Name, "Name", 140.0),
    (Column::Momentary, "M", 46.0),
    (Column::ShortTerm, "S", 48.0),
    (Column::Integrated, "I", 48.0),
    (Column::Range, "LRA", 44.0),
    (Column::Peak, "Peak", 50.0),
    (Column::Distance, "To ref.", 70.0),
    (Column::Verdict, "Verdict", 116.0),
];

#[derive(Default)]
pub struct Stems {
    /// The column, and whether the order is reversed.
    order: Option<(Column, bool)>,
}

struct Stem<'a> {
    instance: Arc<Instance>,
    row: &'a StemRow,
    /// The stem's own figures, of which only the verdict is shown.
    figures: Arc<Figures>,
    levels: Levels,
    is_over_the_master: bool,
}

impl Stem<'_> {
    fn value(&self, column: Column) -> Option<f64> {
        let figures = stem_words::figures(self.row);
        match column {
            Column::Name => None,
            Column::Momentary => self.levels.momentary_lufs,
            Column::ShortTerm => self.levels.short_term_lufs,
            Column::Integrated | Column::Distance => figures.integrated_lufs,
            Column::Range => figures.range_lu,
            Column::Peak => figures.true_peak_dbtp,
            Column::Verdict => {
                self.figures.assessment.verdict().map(|verdict| -f64::from(verdict.outcome as u8))
            }
        }
    }
}

impl Stems {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, history: &mut History, scene: &Scene) {
        let mut first_row = cut_top(&mut rect, 24.0);
        first_row.min.x = toolbar::pages(ui, first_row, scene);
        match scene.settings.stems_page {
            StemsPage::Graph => history.show(ui, first_row, rect, Curves::Stems, scene),
            StemsPage::Table => self.table(ui, first_row, rect, scene),
        }
    }

    fn table(&mut self, ui: &mut Ui, first_row: Rect, mut rect: Rect, scene: &Scene) {
        let view = scene.instance.stems.latest();
        let master = instances::master()
            .and_then(|master| view.rows.iter().find(|row| row.number == master.config.number));
        let mut stems = Vec::new();
        for row in &view.rows {
            let Some(instance) = instances::numbered(row.number) else { continue };
            stems.push(Stem {
                row,
                figures: instance.figures.latest(),
                levels: instance.figures.levels(),
                is_over_the_master: master.is_some_and(|master| stem_words::is_over_the_master(row, master)),
                instance,
            });
        }
        toolbar::choices(ui, first_row, scene, &stems);
        cut_top(&mut rect, 4.0);
        toolbar::commands(ui, cut_top(&mut rect, 24.0), scene, &stems);
        let [place, scope] = stem_words::stretch(&view);
        let (lead, colour) =
            if view.stretch.is_some() { ("I, LRA and peak are all over ", TEXT) } else { ("", QUIET) };
        let caption = cut_top(&mut rect, 20.0).translate(vec2(0.0, 3.0));
        paint::confined(ui, caption, &format!("{lead}{place}: {scope}."), regular(SMALL), colour, 1);
        // Rows stand still while a name is being typed.
        if let Some((column, is_reversed)) =
            self.order.filter(|&(column, _)| column != Column::Name || !ui.ctx().text_edit_focused())
        {
            let key = |stem: &Stem| (-stem.value(column).unwrap_or(f64::MIN), stem.row.name.to_lowercase());
            stems.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
            if is_reversed {
                stems.reverse();
            }
        }
        let spare =
            (rect.width() - SCROLL_BAR_WIDTH - COLUMNS.iter().map(|&(_, _, width)| width).sum::<f32>())
                .max(0.0);
        let mut left = rect.left();
        let places = COLUMNS.map(|(column, _, width)| {
            let share = if matches!(column, Column::Name | Column::Momentary) { 0.32 } else { 0.06 };
            let start = left;
            left += width + spare * share;
            Rangef::new(start, left)
        });
        self.titles(ui, cut_top(&mut rect, 36.0), &places, scene);
        cut_top(&mut rect, 4.0);
        let reference_lufs = stem_words::reference_lufs(&view);
        ui.scope_builder(UiBuilder::new().max_rect(rect), |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, stems.len(), |ui, rows| {
                for stem in &stems[rows] {
                    let (row, _) =
                        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
                    let cells = places.map(|x| Rect::from_x_y_ranges(x, row.y_range()));
                    let mut ui =
                        ui.new_child(UiBuilder::new().id_salt(stem.instance.config.number).max_rect(row));
                    row::show(&mut ui, &cells, stem, reference_lufs, scene);
                }
                focus::keep_in_view(ui);
            });
        });
    }

    fn titles(&mut self, ui: &mut Ui, rect: Rect, places: &[Rangef; 8], scene: &Scene) {
        let units = ["", scene.scale.unit(), scene.scale.unit(), scene.scale.unit(), "LU", "dBTP", "LU", ""];
        for (((column, title, _), &x), unit) in COLUMNS.into_iter().zip(places).zip(units) {
            if column == Column::Verdict && !scene.settings.stem_verdicts {
                continue;
            }
            let (sorted, cell) = (
                self.order.filter(|&(by, _)| by == column),
                Rect::from_x_y_ranges(x, rect.top() + 4.0..=rect.top() + 20.0),
            );
            let (from, x) = match column {
                Column::Name | Column::Momentary => (Align::Min, x.min),
                Column::Verdict => (Align::Min, x.min + 12.0),
                _ => (Align::Max, x.max),
            };
            let words = format!(
                "{}{title}",
                sorted.map_or("", |(_, is_reversed)| if is_reversed { "▴" } else { "▾" })
            );
            let button = Button::new(RichText::new(words).font(regular(SMALL))).frame(false);
            let cell = if from == Align::Min { cell.with_min_x(x) } else { cell };
            if paint::row(ui, cell, from, |ui| ui.add(button).on_hover_text("Click to sort.").clicked()) {
                self.order = Some((column, sorted.is_some_and(|(_, is_reversed)| !is_reversed)));
            }
            paint::text(
                ui,
                pos2(x, rect.bottom() - 2.0),
                Align2([from, Align::Max]),
                unit,
                regular(SMALL),
                QUIET,
            );
        }
    }
}
