//! Loudness over time.

mod graph;
mod overs;
mod viewport;

use super::paint::{self, Axis, cut_top};
use super::scene::Scene;
use super::theme::{AMBER, BLUE, DIM_BLUE, RED, TEXT, VIOLET, regular};
use crate::plugin::{PassSwap, Revision};
use crate::report::charts::{self, Column};
use egui::{Align, Button, PointerButton, Rect, Response, Sense, Stroke, Ui, pos2};
use loudline_analysis::text::{level, signed};
use loudline_analysis::timeline::Slices;
use loudline_engine::meter::grid::SLICES_PER_SECOND;
use loudline_engine::meter::level::{Power, amplitude_db};
use loudline_engine::meter::slice::seconds_at;
use viewport::Viewport;

#[derive(Default)]
pub struct History {
    viewport: Viewport,
    /// The slice on which a drag began, and whether it pans.
    drag: Option<(i64, bool)>,
    selection: Option<Slices>,
    columns: Vec<Column>,
    lists_overs: bool,
    /// What the columns were made from.
    made_from: Option<(Revision, Slices, usize)>,
}

fn slice_at(seconds: f64) -> i64 {
    (seconds * SLICES_PER_SECOND).floor() as i64
}

impl History {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, scene: &Scene) {
        let mut toolbar = cut_top(&mut rect, 24.0);
        if self.lists_overs {
            let (graph, list) = rect.split_left_right_at_x(rect.right() - overs::WIDTH);
            rect = graph;
            if let Some(place) = overs::list(&mut ui.new_child(egui::UiBuilder::new()), list, scene) {
                self.viewport.show(place.start_s..place.end_s);
                self.select(Some(slice_at(place.start_s + 0.01)..slice_at(place.end_s + 0.01)), scene);
            }
        }
        let plot = Rect::from_min_max(rect.min + egui::vec2(36.0, 20.0), rect.max - egui::vec2(14.0, 34.0));
        if self
            .made_from
            .as_ref()
            .is_some_and(|(revision, ..)| revision.generation != scene.figures.revision.generation)
        {
            *self = Self::default();
            scene.instance.focus.select(None);
        }
        let played =
            scene.figures.extent.iter().chain(scene.figures.by_position.then_some(&scene.summary().slices));
        let whole = played
            .filter(|slices| !slices.is_empty())
            .cloned()
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let whole_s = whole.map_or(0.0..0.0, |slices| seconds_at(slices.start, 0)..seconds_at(slices.end, 0));
        self.viewport.update(whole_s, scene.figures.playhead.map(|index| seconds_at(index + 1, 0)));
        toolbar.max.x = paint::row(ui, toolbar, Align::Max, |ui| self.buttons(ui, scene)) - 6.0;

        let response = ui.interact(
            plot.with_max_y(rect.bottom()),
            ui.scope_id().with("history"),
            Sense::click_and_drag(),
        );
        self.handle(ui, &response, plot, scene);
        let times = Axis::rightward(self.viewport.range_s(), plot);
        self.renew_columns(&times, scene);
        graph::draw(ui, plot, &times, &self.columns, scene);

        if let Some(selection) = &self.selection {
            let x = times.at(seconds_at(selection.start, 0))..=times.at(seconds_at(selection.end, 0));
            paint::fill(ui, x, plot.y_range(), TEXT.gamma_multiply(0.1));
        }
        let pointer = response.hover_pos().filter(|_| self.drag.is_none());
        let under_cursor = pointer.and_then(|at| Some((at, self.values_at(times.value_at(at.x), scene)?)));
        let selected = scene.figures.selection.as_ref().filter(|_| self.selection.is_some()).map(|part| {
            format!(
                "{}   I {}   LRA {} LU   peak {} dBTP",
                scene.range(&part.slices),
                scene.scale.with_unit(part.integrated_lufs),
                level(part.range_lu()),
                signed(part.true_peak_dbtp)
            )
        });
        match selected {
            Some(words) => {
                _ = paint::confined(
                    ui,
                    toolbar,
                    &words,
                    regular(if toolbar.width() < 440.0 { 10.0 } else { 12.0 }),
                    TEXT,
                    2,
                )
            }
            None => {
                let mut entries =
                    vec![("─", DIM_BLUE, "M"), ("━", BLUE, "S"), ("╍", TEXT, "I"), ("▼", RED, "peak over")];
                if let Some(dialogue) = &scene.summary().dialogue {
                    entries.push(("▬", VIOLET, "speech"));
                    entries.extend((!dialogue.masked.is_empty()).then_some(("▬", AMBER, "masked")));
                }
                if !scene.figures.assessment.warned_places().is_empty() {
                    entries.push(("▬", AMBER, "warning"));
                }
                entries.extend(scene.figures.overlay.as_ref().map(|_| ("━", AMBER, "file")));
                paint::legend(ui, toolbar.left_center(), &entries);
            }
        }
        if let Some((at, words)) = under_cursor {
            ui.painter().vline(at.x, plot.y_range(), Stroke::new(1.0, TEXT.gamma_multiply(0.4)));
            let galley = ui.painter().layout_no_wrap(words, regular(11.5), TEXT);
            let left = if at.x > plot.center().x { at.x - 14.0 - galley.size().x } else { at.x + 14.0 };
            let place = Rect::from_min_size(pos2(left, plot.bottom() - galley.size().y - 8.0), galley.size());
            ui.painter().rect_filled(place.expand(6.0), 4.0, super::theme::WELL);
            ui.painter().galley(place.min, galley, TEXT);
        }
    }

    /// Returns where the buttons begin.
    fn buttons(&mut self, ui: &mut Ui, scene: &Scene) -> f32 {
        let help = "Scroll to zoom. Drag the time axis, or drag with Shift, to pan. Drag in the graph to measure a range.";
        if ui
            .add_enabled(self.viewport.is_zoomed(), Button::new("Fit"))
            .on_hover_text("Show the whole measurement.")
            .on_disabled_hover_text(help)
            .clicked()
        {
            self.viewport = Viewport::default();
        }
        let follows = self.viewport.follows();
        if ui
            .add(Button::new(if follows { "● Follow" } else { "○ Follow" }).selected(follows))
            .on_hover_text(format!("Keep the playhead in view.\n{help}"))
            .clicked()
        {
            self.viewport.set_follows(!follows);
        }
        let overs = Button::new(overs::title(scene)).selected(self.lists_overs);
        self.lists_overs ^= ui
            .add(overs)
            .on_hover_text("List the places where a limit is broken or the audio has a fault.")
            .clicked();
        let programme = match &self.selection {
            _ if !scene.figures.by_position => None,
            Some(range) => Some((
                "Set programme",
                "Judge this range alone. Any part of it that was not played blocks a pass.",
                Some([range.start, range.end]),
            )),
            None => scene
                .settings
                .programme
                .map(|_| ("Clear programme", "Judge all that was played again.", None)),
        };
        if let Some((name, help, range)) = programme
            && ui.button(name).on_hover_text(help).clicked()
        {
            scene.instance.config.change_settings(|settings| settings.programme = range);
            self.select(None, scene);
        }
        if let Some(swap) = scene.figures.pass_swap {
            let (name, help) = match swap {
                PassSwap::Undo => {
                    ("Undo pass", "Take back all that was measured since the host last began to play.")
                }
                PassSwap::Redo => ("Redo pass", "Put back the pass that was undone."),
            };
            let button = ui.add_enabled(!scene.is_running(), Button::new(name));
            if button.on_hover_text(help).on_disabled_hover_text("Stop the host first.").clicked() {
                scene.instance.takes.lock().swap_pass();
            }
        }
        ui.cursor().right()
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
        }
    }

    fn renew_columns(&mut self, times: &Axis, scene: &Scene) {
        let slices = slice_at(*times.values.start()) - 1..slice_at(*times.values.end()) + 1;
        let wanted = (scene.figures.revision, slices.clone(), (times.to - times.from).min(1200.0) as usize);
        if self.made_from.as_ref() == Some(&wanted) {
            return;
        }
        match scene.instance.takes.try_lock() {
            Some(takes) => {
                self.columns = charts::columns(&takes.current.measurement.timeline, &slices, wanted.2);
                self.made_from = Some(wanted);
            }
            None => scene.instance.figures.repaint(),
        }
    }

    fn values_at(&self, seconds: f64, scene: &Scene) -> Option<String> {
        let index = slice_at(seconds);
        let totals = self
            .columns
            .iter()
            .find(|column| column.slices.contains(&index))
            .map(|column| column.totals)
            .filter(|totals| totals.covered > 0)?;
        let [momentary, short_term] = [totals.block.most, totals.short_term.most]
            .map(|power| scene.scale.with_unit(Power::from(power).lufs()));
        let trend = &scene.figures.trend;
        let integrated =
            trend[..trend.partition_point(|&(at, _)| at <= index)].last().map(|&(_, lufs)| f64::from(lufs));
        let peak = signed(amplitude_db(totals.maxima.peaks.true_peak));
        Some(format!(
            "{}\nM {momentary}\nS {short_term}\nI {}\nPeak {peak} dBTP",
            scene.place(seconds),
            scene.scale.with_unit(integrated)
        ))
    }
}
