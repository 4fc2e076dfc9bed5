//! The snapshots' figures under the present ones, with the differences.

use crate::editor::scene::{Purpose, Scene, Wish};
use crate::editor::theme::{AMBER, BLUE, BODY, QUIET, SMALL, TEXT, regular};
use crate::editor::widgets::paint::{self, cut_left, cut_right, cut_top};
use crate::editor::widgets::table;
use crate::plugin::{
    CheckedFile, FileResult, MAX_SNAPSHOTS, RangeFigures, Snapshot, SnapshotRow, SnapshotsView,
};
use egui::{Align, Align2, Button, Color32, Rect, Sense, Ui, vec2};
use loudline_analysis::text::{clock, level, signed, tenths};
use loudline_engine::meter::level::difference;

const STRETCH_WIDTH: f32 = 112.0;
const NUMBER_WIDTH: f32 = 84.0;
const DIFFERENCE_WIDTH: f32 = 38.0;

/// The difference in integrated loudness has a word after it.
const WORD_WIDTH: f32 = 44.0;

struct Cells {
    name: Rect,
    stretch: Rect,
    numbers: [Rect; 4],
    remove: Rect,
}

impl Cells {
    fn of(mut row: Rect) -> Self {
        let remove = cut_right(&mut row, table::REMOVE_WIDTH);
        let mut numbers = cut_right(&mut row, 4.0 * NUMBER_WIDTH + WORD_WIDTH);
        let stretch = cut_right(&mut row, STRETCH_WIDTH);
        let numbers = [WORD_WIDTH, 0.0, 0.0, 0.0].map(|more| cut_left(&mut numbers, NUMBER_WIDTH + more));
        Self { name: row, stretch, numbers, remove }
    }
}

/// Returns where a cell's own figure ends. The difference follows.
fn end_of_figure(cell: Rect) -> egui::Pos2 {
    cell.left_center() + vec2(NUMBER_WIDTH - DIFFERENCE_WIDTH, 0.0)
}

pub fn rows(scene: &Scene) -> usize {
    let is_loading = !scene.instance.snapshots.references.all().is_empty();
    1 + scene.snapshots.len() + usize::from(is_loading)
}

pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) {
    let view = scene.instance.snapshots.latest();
    let titles = Cells::of(table::without_scroll_bar(cut_top(&mut rect, table::TITLES_HEIGHT)));
    paint::row(ui, titles.name.union(titles.stretch), Align::Min, |ui| buttons(ui, scene));
    for (cell, title) in titles.numbers.into_iter().zip(["I", "LRA", "Max S", "Peak"]) {
        paint::label(ui, end_of_figure(cell), Align2::RIGHT_CENTER, title);
        paint::label(
            ui,
            cell.right_center(),
            Align2::RIGHT_CENTER,
            if title == "I" { "now is" } else { "now" },
        );
        paint::tooltip(
            ui,
            cell,
            title,
            "The snapshot's figure, and how far the present one is above or below it.",
        );
    }
    table::rows(ui, rect, table::ROW_HEIGHT, rows(scene), |ui, number, row| {
        let cells = Cells::of(row);
        match number.checked_sub(1).map(|place| scene.coloured_snapshots().nth(place)) {
            None => present_row(ui, &cells, &view, scene),
            Some(Some((snapshot, colour))) => snapshot_row(ui, &cells, snapshot, colour, &view, scene),
            Some(None) => loading_row(ui, &cells, scene),
        }
    });
}

fn buttons(ui: &mut Ui, scene: &Scene) {
    let has_room = scene.snapshots.len() < MAX_SNAPSHOTS;
    let no_room = format!("There is room for {MAX_SNAPSHOTS} snapshots.");
    let keep = ui
        .add_enabled(has_room && scene.figures.extent.is_some(), Button::new("Keep this"))
        .on_hover_text(
            "Keep the present measurement, to compare later versions with. It has a spectrum if that was on.",
        )
        .on_disabled_hover_text(if has_room { "Nothing has been measured yet." } else { &no_room });
    if keep.clicked() {
        scene.instance.snapshots.keep_present();
    }
    let load = ui
        .add_enabled(has_room, Button::new("Load a file…"))
        .on_hover_text("Measure a reference, and keep it.")
        .on_disabled_hover_text(no_room);
    if load.clicked() {
        scene.wish.set(Some(Wish::Dialog(Purpose::ReferenceFile)));
    }
}

fn swatch(ui: &Ui, cell: Rect, colour: Color32, is_drawn: bool) {
    let sign = if is_drawn { "■" } else { "□" };
    paint::text(ui, cell.center(), Align2::CENTER_CENTER, sign, regular(BODY), colour);
}

fn present_row(ui: &Ui, cells: &Cells, view: &SnapshotsView, scene: &Scene) {
    let mut name = cells.name;
    swatch(ui, cut_left(&mut name, 16.0), BLUE, true);
    paint::confined(ui, name.shrink2(vec2(4.0, 0.0)), "Now", regular(BODY), TEXT, 1);
    let stretch = view.slices.as_ref().map_or("–".to_owned(), |slices| scene.range(slices));
    paint::confined(ui, cells.stretch, &stretch, regular(SMALL), QUIET, 1);
    paint::tooltip(ui, cells.stretch, "stretch", &stretch);
    figures(ui, cells, view.present, None, scene);
}

fn snapshot_row(
    ui: &mut Ui,
    cells: &Cells,
    snapshot: &Snapshot,
    colour: Color32,
    view: &SnapshotsView,
    scene: &Scene,
) {
    let (job, mut name_cell) = (&scene.instance.snapshots, cells.name);
    let tick_cell = cut_left(&mut name_cell, 16.0);
    swatch(ui, tick_cell, colour, snapshot.is_drawn);
    let tick = ui.interact(tick_cell, ui.scope_id().with("tick"), Sense::click());
    tick.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::CheckBox, true, format!("Draw {}", snapshot.name))
    });
    if tick.on_hover_text("Draw its curve and its spectrum.").clicked() {
        job.change(snapshot.id, |snapshot| snapshot.is_drawn ^= true);
    }
    let mut name = snapshot.name.clone();
    if table::name_field(ui, name_cell, &snapshot.name, &mut name) {
        job.change(snapshot.id, |snapshot| snapshot.name = name);
    }
    if let Some(row) = view.row_of(snapshot) {
        stretch(ui, cells.stretch, snapshot, row);
        figures(ui, cells, row.figures, Some(view.present), scene);
    }
    if table::remove_button(ui, cells.remove, &snapshot.name) {
        job.remove(snapshot.id);
    }
}

fn stretch(ui: &Ui, cell: Rect, snapshot: &Snapshot, row: &SnapshotRow) {
    let length = clock(row.figures.duration_s);
    let (mut words, mut help, mut colour) = if row.is_same_stretch {
        (
            "same stretch".to_owned(),
            "Its figures are of the same stretch as the present ones.".to_owned(),
            QUIET,
        )
    } else if snapshot.kept.is_file {
        (format!("whole file, {length}"), "Its figures are of the whole file.".to_owned(), QUIET)
    } else {
        let help = "It does not hold the present stretch, so its figures are of all that it holds.";
        (format!("its own {length}"), help.to_owned(), AMBER)
    };
    if !snapshot.kept.caveat.is_empty() {
        words = format!("! {words}");
        help += &format!("\nWhen it was kept: {}.", snapshot.kept.caveat);
        colour = AMBER;
    }
    paint::confined(ui, cell, &words, regular(SMALL), colour, 1);
    paint::tooltip(ui, cell, "stretch", &help);
}

fn loading_row(ui: &mut Ui, cells: &Cells, scene: &Scene) {
    let references = &scene.instance.snapshots.references;
    let Some(CheckedFile { number, name, result, .. }) = references.all().into_iter().next() else { return };
    let progress = if let FileResult::Running(progress) = result { progress } else { None };
    let words = format!("Measuring {name}: {}", clock(progress.map_or(0.0, |progress| progress.seconds)));
    paint::confined(
        ui,
        cells.name.union(cells.numbers[3]).shrink2(vec2(20.0, 0.0)),
        &words,
        regular(BODY),
        QUIET,
        1,
    );
    if table::remove_button(ui, cells.remove, &name) {
        references.remove(Some(number));
    }
}

fn figures(ui: &Ui, cells: &Cells, own: RangeFigures, present: Option<RangeFigures>, scene: &Scene) {
    let values =
        |of: RangeFigures| [of.integrated_lufs, of.range_lu, of.max_short_term_lufs, of.true_peak_dbtp];
    let numbers = [
        scene.scale.number(own.integrated_lufs),
        level(own.range_lu),
        scene.scale.number(own.max_short_term_lufs),
        signed(own.true_peak_dbtp),
    ];
    for (column, (number, cell)) in numbers.into_iter().zip(cells.numbers).enumerate() {
        let end = cell.right_center();
        paint::text(ui, end_of_figure(cell), Align2::RIGHT_CENTER, number, regular(BODY), TEXT);
        if let Some(present) = present {
            let above = match difference(values(present)[column], values(own)[column]).map(tenths) {
                Some(lu) if column == 0 && lu != 0.0 => {
                    format!("{:.1} {}", lu.abs(), if lu > 0.0 { "louder" } else { "quieter" })
                }
                other => signed(other),
            };
            paint::text(ui, end, Align2::RIGHT_CENTER, above, regular(SMALL), BLUE);
        }
    }
}
