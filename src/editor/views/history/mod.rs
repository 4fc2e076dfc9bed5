//! Loudness over time: this instance's own, or every stem's, with one zoom and one selection.

mod fix_list;
mod graph;
mod hover;
mod keys;
mod peak_curves;
mod regions;
mod snapshots;
mod stem_graph;
mod stem_list;
mod toolbar;
mod traces;
mod viewport;
mod what_if;

use crate::assessment::charts::{self, Column};
use crate::editor::scene::Scene;
use crate::editor::theme::{GAP, TEXT};
use crate::editor::views::places;
use crate::editor::widgets::paint::{self, Axis, cut_right, cut_top};
use crate::editor::widgets::{focus, table};
use crate::plugin::settings::{Tab, View};
use crate::plugin::{GraphWindow, Revision};
use egui::{PointerButton, Rect, Response, Sense, Ui, UiBuilder, vec2};
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::Slices;
use loudline_engine::meter::grid::{MOMENTARY_SLICES, SLICES_PER_SECOND};
use loudline_engine::meter::slice::{WHOLE, seconds_at};
use peak_curves::PeakCurves;
use regions::Regions;
use stem_list::StemList;
use viewport::Viewport;
use what_if::WhatIf;

/// Another take's curve has a point for about this many points of the screen.
const TRACE_PITCH: f32 = 1.5;

/// A table leaves the graph this much, and scrolls.
const LEAST_GRAPH_HEIGHT: f32 = 262.0;

const LEAST_WIDTH_FOR_SWITCHES: f32 = 480.0;

/// Whose loudness the graph shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Curves {
    Own,
    Stems,
}

/// The table that is open under the graph.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Table {
    Regions,
    Snapshots,
    WhatIf,
    Programme,
}

#[derive(Default)]
pub struct History {
    viewport: Viewport,
    /// The slice on which a drag began, and whether it pans.
    drag: Option<(i64, bool)>,
    selection: Option<Slices>,
    columns: Vec<Column>,
    peak_curves: PeakCurves,
    /// The slice that the arrow keys have moved to.
    key_cursor: Option<i64>,
    what_if: WhatIf,
    lists_fixes: bool,
    lists_stems: bool,
    stem_list: StemList,
    table: Option<Table>,
    regions: Regions,
    programme: places::Fields,
    /// What the columns were made from.
    made_from: Option<(Revision, Slices, usize, [bool; 2])>,
}

fn slice_at(seconds: f64) -> i64 {
    (seconds * SLICES_PER_SECOND).floor() as i64
}

impl History {
    /// Ends a preview as soon as its panel is out of sight, since only that says what the preview is.
    pub fn end_hidden_preview(&self, scene: &Scene) {
        let is_in_sight = scene.settings.tab == Tab::History && scene.settings.view == View::Full;
        if !is_in_sight || self.table != Some(Table::WhatIf) {
            scene.instance.focus.suppose(None);
        }
    }

    pub fn show_fix(&mut self, place: Stretch, scene: &Scene) {
        self.lists_fixes = true;
        self.go_to(place, scene);
    }

    /// Drops the zoom and the selection once they belong to another measurement.
    pub fn follow_resets(&mut self, scene: &Scene) {
        let generation = scene.figures.revision.generation;
        if self.made_from.as_ref().is_some_and(|(revision, ..)| revision.generation != generation) {
            self.select(None, scene);
            self.viewport = Viewport::default();
            self.drag = None;
            self.columns.clear();
            self.made_from = None;
        }
    }

    /// The `toolbar` is filled from its right.
    pub fn show(&mut self, ui: &mut Ui, toolbar: Rect, mut rect: Rect, curves: Curves, scene: &Scene) {
        toolbar::show(&mut ui.new_child(UiBuilder::new()), toolbar, self, curves, scene);
        self.show_table(&mut ui.new_child(UiBuilder::new()), &mut rect, curves, scene);
        let stems = scene.instance.stems.latest();
        let mut pointed_at = None;
        // The list neither comes nor goes during a drag, since the graph would rescale under the pointer.
        if self.drag.is_none() {
            self.lists_stems = self.selection.is_some() && !stems.rows.is_empty();
        }
        if curves == Curves::Stems || self.lists_stems {
            let list = cut_right(&mut rect, stem_list::WIDTH);
            let list = list.with_min_y(list.top() + 4.0);
            pointed_at = self.stem_list.show(&mut ui.new_child(UiBuilder::new()), list, &stems, scene);
        } else {
            // Widgets are numbered in order, and those that follow must keep their numbers.
            ui.skip_ahead_auto_ids(1);
        }
        let mut of_fixes = ui.new_child(UiBuilder::new());
        if self.lists_fixes
            && let Some(place) = fix_list::show(&mut of_fixes, cut_right(&mut rect, fix_list::WIDTH), scene)
        {
            self.go_to(place, scene);
        }
        self.fit_viewport(scene);
        let mut caption = cut_top(&mut rect, 18.0).translate(vec2(0.0, 1.0));
        // The levels' unit has the corner.
        caption.min.x += 40.0;
        if curves == Curves::Own {
            // A narrow graph needs the row for its legend or its selection.
            if caption.width() > LEAST_WIDTH_FOR_SWITCHES {
                caption.max.x = toolbar::curve_switches(
                    ui,
                    caption
                        .with_max_x(caption.right() - GAP - 14.0 - peak_curves::axes_width(&scene.settings)),
                    self,
                    scene,
                );
            }
            cut_right(&mut rect, peak_curves::axes_width(&scene.settings));
        }
        let plot = Rect::from_min_max(rect.min + vec2(36.0, 12.0), rect.max - vec2(14.0, 32.0));
        let id = ui.scope_id().with("history");
        let response = ui.interact(plot.with_max_y(rect.bottom()), id, Sense::click_and_drag());
        focus::name(&response, egui::Role::Image, "Graph of loudness");
        self.handle(ui, &response, plot, scene);
        self.handle_keys(ui, &response, plot, scene);
        let times = Axis::rightward(self.viewport.range_s(), plot);
        self.renew_columns(&times, scene);
        match curves {
            Curves::Own => {
                self.peak_curves.draw(ui, plot, &times, scene);
                graph::draw(ui, plot, &times, &self.columns, scene);
            }
            Curves::Stems => stem_graph::draw(ui, plot, &times, &self.columns, &stems, pointed_at, scene),
        }
        regions::mark(ui, plot, &times, scene);
        if let Some(selection) = &self.selection {
            let x = times.at(seconds_at(selection.start, 0))..=times.at(seconds_at(selection.end, 0));
            paint::fill(ui, x, plot.y_range(), TEXT.gamma_multiply(0.1));
        }
        toolbar::caption(ui, caption, self.selection.is_some(), curves, scene);
        let pointed_s = response.hover_pos().filter(|_| self.drag.is_none()).map(|at| times.value_at(at.x));
        if let Some(seconds) = self.key_cursor.map(|index| seconds_at(index, WHOLE / 2)).or(pointed_s) {
            let lines = match curves {
                Curves::Own => hover::own_values(slice_at(seconds), &self.columns, &self.peak_curves, scene),
                Curves::Stems => stem_graph::values_at(slice_at(seconds), &stems, scene),
            };
            hover::show(ui, plot, times.at(seconds), &scene.place(seconds), &lines);
        }
    }

    /// Takes the room that it needs off the bottom of `rect`.
    fn show_table(&mut self, ui: &mut Ui, rect: &mut Rect, curves: Curves, scene: &Scene) {
        let Some(table) = self.table.filter(|_| curves == Curves::Own) else { return };
        let of_rows =
            |rows| table::height(rows).min(rect.height() - LEAST_GRAPH_HEIGHT).max(table::height(1));
        let height = match table {
            Table::Regions => of_rows(regions::rows(scene)),
            Table::Snapshots => of_rows(snapshots::rows(scene)),
            Table::WhatIf => what_if::HEIGHT,
            Table::Programme => 30.0,
        };
        let (graph, place) = rect.split_top_bottom_at_y(rect.bottom() - height);
        *rect = graph;
        match table {
            Table::Regions => self.regions.show(ui, place, self.selection.as_ref(), scene),
            Table::Snapshots => snapshots::show(ui, place, scene),
            Table::WhatIf => self.what_if.show(ui, place, self.selection.as_ref(), scene),
            Table::Programme => {
                let mut settings = scene.settings.clone();
                paint::row(ui, place, egui::Align::Min, |ui| {
                    self.programme.programme(ui, scene, &mut settings)
                });
                if settings.programme != scene.settings.programme {
                    scene.instance.config.change_settings(|current| current.programme = settings.programme);
                }
            }
        }
    }

    fn fit_viewport(&mut self, scene: &Scene) {
        let played =
            scene.figures.extent.iter().chain(scene.figures.by_position.then_some(&scene.summary().slices));
        let whole = played
            .filter(|slices| !slices.is_empty())
            .cloned()
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let whole_s = whole.map_or(0.0..0.0, |slices| seconds_at(slices.start, 0)..seconds_at(slices.end, 0));
        self.viewport.update(whole_s, scene.figures.playhead.map(|index| seconds_at(index + 1, 0)));
    }

    /// Shows a place, and selects it. One that is too short to have a loudness is widened.
    fn go_to(&mut self, place: Stretch, scene: &Scene) {
        self.viewport.show(place.start_s..place.end_s);
        let slices = place.covering_slices();
        let margin = (MOMENTARY_SLICES as i64 + 1 - (slices.end - slices.start)).max(0) / 2;
        let played = scene.figures.extent.clone().unwrap_or(slices.clone());
        let start = (slices.start - margin).max(played.start.min(slices.start));
        let end = (slices.end + margin).min(played.end.max(slices.end));
        self.select(Some(start..end.max(start + 1)), scene);
    }

    fn handle(&mut self, ui: &Ui, response: &Response, plot: Rect, scene: &Scene) {
        let times = Axis::rightward(self.viewport.range_s(), plot);
        let per_point_s = times.value_at(1.0) - times.value_at(0.0);
        if let Some(at) = response.hover_pos() {
            let (scroll, pinch) = ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta()));
            self.viewport.zoom((-f64::from(scroll.y) / 200.0).exp() / f64::from(pinch), times.value_at(at.x));
            self.viewport.pan(-f64::from(scroll.x) * per_point_s);
        }
        if response.drag_started() {
            let (origin, shift) = ui.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
            let pans = |at: egui::Pos2| {
                shift || at.y > plot.bottom() || !response.dragged_by(PointerButton::Primary)
            };
            self.drag = origin.map(|at| (slice_at(times.value_at(at.x)), pans(at)));
        }
        match self.drag.zip(response.interact_pointer_pos()) {
            Some(((_, true), _)) => self.viewport.pan(-f64::from(response.drag_delta().x) * per_point_s),
            Some(((anchor, false), at)) => {
                let end = slice_at(times.value_at(plot.x_range().clamp(at.x)));
                self.select(Some(anchor.min(end)..anchor.max(end) + 1), scene);
            }
            None if response.clicked() => self.select(None, scene),
            None => {}
        }
        if !response.dragged() {
            self.drag = None;
        }
    }

    fn select(&mut self, range: Option<Slices>, scene: &Scene) {
        if self.selection != range {
            scene.instance.focus.select(range.clone());
            self.selection = range;
            self.stem_list = StemList::default();
        }
    }

    fn renew_columns(&mut self, times: &Axis, scene: &Scene) {
        let slices = slice_at(*times.values.start()) - 1..slice_at(*times.values.end()) + 1;
        let most_points = ((times.to - times.from) / TRACE_PITCH).min(800.0) as usize;
        scene.instance.focus.look_through(GraphWindow { slices: slices.clone(), most_points });
        let wanted = (
            scene.figures.revision,
            slices.clone(),
            (times.to - times.from).min(1200.0) as usize,
            [scene.settings.draws_true_peak, scene.settings.draws_psr],
        );
        if self.made_from.as_ref() == Some(&wanted) {
            return;
        }
        let was_read = scene.instance.read_timeline(|timeline| {
            self.columns = charts::columns(timeline, &slices, wanted.2);
            self.peak_curves = PeakCurves::of(timeline, &self.columns, &scene.settings);
            self.made_from = Some(wanted);
        });
        was_read.unwrap_or_else(|| scene.instance.figures.repaint());
    }
}
