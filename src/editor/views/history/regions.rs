//! The named regions, each with its figures and its verdict, and then the whole.

use crate::assessment::Assessment;
use crate::editor::scene::Scene;
use crate::editor::theme::{BODY, QUIET, SLATE, SMALL, TEXT, regular};
use crate::editor::widgets::paint::{self, Axis, cut_left, cut_right, cut_top};
use crate::editor::widgets::place_field::{Field, seconds};
use crate::editor::widgets::table::{self, ROW_HEIGHT};
use crate::editor::widgets::{focus, status};
use crate::plugin::settings::{MAX_REGIONS, Region};
use egui::{Align, Align2, Button, Rect, Stroke, Ui, pos2, vec2};
use loudline_analysis::text::{level, signed};
use loudline_analysis::time::{HostClock, Stretch, Timebase};
use loudline_analysis::timeline::Slices;
use std::collections::BTreeMap;

const PLACE_WIDTH: f32 = 98.0;
const NUMBER_WIDTH: f32 = 48.0;
const VERDICT_WIDTH: f32 = 116.0;

#[derive(Default)]
pub struct Regions {
    /// The fields for the start and the end of each row that has been shown.
    fields: BTreeMap<usize, [Field; 2]>,
}

struct Cells {
    name: Rect,
    places: [Rect; 2],
    numbers: [Rect; 3],
    verdict: Rect,
    remove: Rect,
}

impl Cells {
    fn of(mut row: Rect) -> Self {
        let remove = cut_right(&mut row, table::REMOVE_WIDTH);
        let verdict = cut_right(&mut row, VERDICT_WIDTH);
        let name_width = row.width() - 2.0 * PLACE_WIDTH - 3.0 * NUMBER_WIDTH;
        Self {
            name: cut_left(&mut row, name_width),
            places: [(); 2].map(|()| cut_left(&mut row, PLACE_WIDTH)),
            numbers: [(); 3].map(|()| cut_left(&mut row, NUMBER_WIDTH)),
            verdict: verdict.with_min_x(verdict.left() + 12.0),
            remove,
        }
    }
}

pub fn rows(scene: &Scene) -> usize {
    scene.settings.regions.len() + 1
}

impl Regions {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, selection: Option<&Slices>, scene: &Scene) {
        let titles = Cells::of(table::without_scroll_bar(cut_top(&mut rect, table::TITLES_HEIGHT)));
        paint::row(ui, titles.name, Align::Min, |ui| add_button(ui, selection, scene));
        for (cell, title) in
            titles.places.into_iter().zip(["From", "To"]).chain([(titles.verdict, "Verdict")])
        {
            paint::label(ui, cell.left_center() + vec2(4.0, 0.0), Align2::LEFT_CENTER, title);
        }
        for (cell, title) in titles.numbers.into_iter().zip(["I", "LRA", "Peak"]) {
            paint::label(ui, cell.right_center(), Align2::RIGHT_CENTER, title);
        }
        let (whole, mut regions) = (&scene.figures.assessment, scene.settings.regions.clone());
        let mut removed = None;
        table::rows(ui, rect, table::ROW_HEIGHT, rows(scene), |ui, number, row| {
            let cells = Cells::of(row);
            let Some(region) = regions.get_mut(number) else {
                paint::confined(ui, cells.name.shrink2(vec2(4.0, 0.0)), "The whole", regular(BODY), QUIET, 1);
                return figures(ui, &cells, whole, scene);
            };
            table::name_field(ui, cells.name, &format!("Region {}", number + 1), &mut region.name);
            place_fields(ui, cells.places, self.fields.entry(number).or_default(), region, scene);
            // The figures lag a moment behind an edit, and must not be shown for another region.
            if let Some(judged) = whole.regions.get(number).filter(|judged| judged.place == region.place()) {
                figures(ui, &cells, &judged.assessment, scene);
            }
            if table::remove_button(ui, cells.remove, &region.name) {
                removed = Some(number);
            }
        });
        if let Some(number) = removed {
            regions.remove(number);
            self.fields.clear();
        }
        if regions != scene.settings.regions {
            scene.instance.config.change_settings(|settings| settings.regions = regions);
        }
    }
}

/// A new region is the selection, or else all that was played after the last region.
fn new_place(selection: Option<&Slices>, scene: &Scene) -> Option<Stretch<HostClock>> {
    let played = scene.figures.played;
    let stretch = selection.map_or(Some(played), |slices| Stretch::of(slices).shared_with(played))?;
    let mut place = scene.figures.assessment.timebase.longest_on_host(stretch)?;
    if let Some(last) = scene.settings.regions.last().filter(|_| selection.is_none()) {
        place.start_s = place.start_s.max(last.place().end_s);
    }
    (place.length_s() >= 0.1).then_some(place)
}

fn add_button(ui: &mut Ui, selection: Option<&Slices>, scene: &Scene) {
    let count = scene.settings.regions.len();
    let place = new_place(selection, scene).filter(|_| count < MAX_REGIONS);
    let why_not = if count < MAX_REGIONS {
        "Play it in the host, and drag over it in the graph.".to_owned()
    } else {
        format!("There is room for {MAX_REGIONS} regions.")
    };
    let button = ui
        .add_enabled(place.is_some(), Button::new("Add region"))
        .on_hover_text("Name the selection, or with none what follows the last region.")
        .on_disabled_hover_text(why_not);
    if let Some(place) = place.filter(|_| button.clicked()) {
        scene.instance.config.change_settings(|settings| {
            settings.regions.push(Region::new(format!("Region {}", count + 1), place));
            settings.regions.sort_by_key(|region| region.start_ms);
        });
    }
}

fn place_fields(ui: &mut Ui, cells: [Rect; 2], fields: &mut [Field; 2], region: &mut Region, scene: &Scene) {
    let timebase = Timebase::unanchored(scene.settings.timecode());
    for (is_end, (cell, field)) in [false, true].into_iter().zip(cells.into_iter().zip(fields)) {
        let place = region.place();
        let label = format!("{} of {}", if is_end { "End" } else { "Start" }, region.name);
        let current = timebase.label(if is_end { place.end() } else { place.start() });
        let take = |typed: &str| {
            let typed_s = seconds(typed, timebase.timecode)?;
            let (start_s, end_s) = if is_end { (place.start_s, typed_s) } else { (typed_s, place.end_s) };
            let changed = Region::new(region.name.clone(), HostClock::stretch(start_s, end_s));
            if !changed.is_valid() {
                return Err("it must end after it begins".to_owned());
            }
            *region = changed;
            Ok(())
        };
        let response =
            paint::row(ui, cell, Align::Min, |ui| field.show(ui, PLACE_WIDTH - 4.0, current, take));
        focus::name(&response, egui::Role::TextInput, &label);
        if let Some(fault) = &field.fault {
            response.on_hover_text(fault);
        }
    }
}

fn figures(ui: &Ui, cells: &Cells, assessment: &Assessment, scene: &Scene) {
    let summary = &assessment.summary;
    let numbers = [
        scene.scale.number(summary.integrated_lufs),
        level(summary.range_lu()),
        signed(summary.true_peak_dbtp),
    ];
    for (number, cell) in numbers.into_iter().zip(cells.numbers) {
        paint::text(ui, cell.right_center(), Align2::RIGHT_CENTER, number, regular(BODY), TEXT);
    }
    let Some(verdict) = assessment.verdict() else { return };
    let (words, colour) = status::badge(verdict);
    paint::confined(ui, cells.verdict, &words, regular(SMALL), colour, 1);
    paint::tooltip(ui, cells.verdict, "verdict", &scene.scale.words().verdict(verdict));
}

/// Marks each region on the graph, with its name.
pub fn mark(ui: &Ui, plot: Rect, times: &Axis, scene: &Scene) {
    for region in &scene.figures.assessment.regions {
        let place = Stretch::of(&region.assessment.summary.slices);
        let (left, right) = (times.at(place.start_s), times.at(place.end_s));
        if right > left {
            let bottom = plot.top() + ROW_HEIGHT;
            let corners = vec![
                pos2(left, bottom),
                pos2(left, plot.top() + 7.0),
                pos2(right, plot.top() + 7.0),
                pos2(right, bottom),
            ];
            ui.painter().line(corners, Stroke::new(1.0, SLATE));
        }
        if right - left > 30.0 {
            let name =
                Rect::from_x_y_ranges(left + 4.0..=right - 4.0, plot.top() + 8.0..=plot.top() + ROW_HEIGHT);
            paint::confined(ui, name, &region.name, regular(SMALL), QUIET, 1);
        }
    }
}
