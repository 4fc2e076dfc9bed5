//! Bounces, each measured and judged as the command would.

use crate::assessment::Assessment;
use crate::delivery::Outcome;
use crate::editor::scene::{Purpose, Scene, Wish};
use crate::editor::theme::{self, AMBER, BLUE, BODY, GAP, GREEN, QUIET, SMALL, TEXT, WELL, bold, regular};
use crate::editor::widgets::paint::{self, cut_left, cut_right, cut_top};
use crate::editor::widgets::{focus, table};
use crate::plugin::settings::Tab;
use crate::plugin::{CheckedFile, DIFFERENCE_LU, FileResult, Instance, Overlay};
use crate::render::columns::Column;
use egui::{Align, Align2, Color32, Rect, Sense, Ui, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::clock;
use std::path::PathBuf;

const ROW_HEIGHT: f32 = 24.0;
const NUMBER_WIDTH: f32 = 62.0;
const VERDICT_WIDTH: f32 = 150.0;

pub fn check(instance: &Instance, paths: Vec<PathBuf>) {
    instance.files.request(paths);
    instance.config.change_settings(|settings| settings.tab = Tab::Files);
}

fn outcome(file: &CheckedFile) -> Option<Outcome> {
    let FileResult::Done { report, .. } = &file.result else { return None };
    Some(report.assessment.verdict()?.outcome)
}

pub fn any_fails(scene: &Scene) -> bool {
    scene.instance.files.all().iter().any(|file| outcome(file) == Some(Outcome::Fail))
}

struct Cells {
    name: Rect,
    numbers: [Rect; 4],
    verdict: Rect,
    remove: Rect,
}

impl Cells {
    fn of(mut row: Rect) -> Self {
        let (remove, verdict) = (cut_right(&mut row, 24.0), cut_right(&mut row, VERDICT_WIDTH));
        let mut numbers = cut_right(&mut row, 4.0 * NUMBER_WIDTH);
        Self {
            name: row.with_min_x(row.left() + 16.0),
            numbers: [(); 4].map(|()| cut_left(&mut numbers, NUMBER_WIDTH)),
            verdict: verdict.with_min_x(verdict.left() + 2.0 * GAP),
            remove,
        }
    }
}

pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) {
    let files = scene.instance.files.all();
    paint::row(ui, cut_top(&mut rect, 24.0), Align::Min, |ui| toolbar(ui, &files, scene));
    if files.is_empty() {
        return paint::placeholder(
            ui,
            rect,
            "Drop bounces or a folder here, to check them against the spec.",
        );
    }
    if scene.file.is_some() {
        let (rest, line) = rect.split_top_bottom_at_y(rect.bottom() - 32.0);
        let (words, colour) = comparison(scene.figures.overlay.as_ref(), scene);
        paint::confined(ui, line, &words, regular(SMALL), colour, 2);
        rect = rest;
    }
    let titles = Cells::of(table::without_scroll_bar(cut_top(&mut rect, ROW_HEIGHT)));
    paint::label(ui, titles.name.left_center(), Align2::LEFT_CENTER, "File");
    paint::label(ui, titles.verdict.left_center(), Align2::LEFT_CENTER, "Verdict");
    let columns = columns(scene);
    let names =
        columns.iter().map(|column| if column.quantity == Quantity::Integrated { "I" } else { column.title });
    for (cell, title) in titles.numbers.into_iter().zip(["Length"].into_iter().chain(names)) {
        paint::label(ui, cell.right_center(), Align2::RIGHT_CENTER, title);
    }
    table::rows(ui, rect, ROW_HEIGHT, files.len(), |ui, number, place| row(ui, place, &files[number], scene));
}

fn toolbar(ui: &mut Ui, files: &[CheckedFile], scene: &Scene) {
    if ui.button("Add files…").on_hover_text("Choose some bounces, or a folder of them.").clicked() {
        scene.wish.set(Some(Wish::Dialog(Purpose::CheckFiles)));
    }
    if files.is_empty() {
        return;
    }
    if ui.button("Check again").on_hover_text("Read every file again, with the present settings.").clicked() {
        scene.instance.files.check_again();
    }
    if ui.button("Remove all").clicked() {
        scene.instance.files.remove(None);
    }
    dialogue_stem(ui, scene);
    if files.len() > 1 {
        let failing = files.iter().filter(|file| outcome(file) == Some(Outcome::Fail)).count();
        let is_open = |file: &&CheckedFile| {
            !matches!(file.result, FileResult::Done { .. }) || outcome(file) == Some(Outcome::NotAssessed)
        };
        match files.iter().filter(is_open).count() {
            0 => ui.colored_label(QUIET, format!("{} files, {failing} failing", files.len())),
            open if failing == 0 => {
                ui.colored_label(AMBER, format!("{} files, {open} with no verdict", files.len()))
            }
            open => ui.colored_label(
                AMBER,
                format!("{} files, {failing} failing, {open} with no verdict", files.len()),
            ),
        };
    }
}

fn dialogue_stem(ui: &mut Ui, scene: &Scene) {
    if let Some(path) = scene.instance.files.dialogue_stem() {
        if ui
            .button("Remove stem")
            .on_hover_text(format!("Dialogue is gated by {}.", path.display()))
            .clicked()
        {
            scene.instance.files.set_dialogue_stem(None);
        }
    } else if scene.summary().dialogue.is_some()
        && ui
            .button("Dialogue stem…")
            .on_hover_text("Choose a file that says where these have speech.")
            .clicked()
    {
        scene.wish.set(Some(Wish::Dialog(Purpose::DialogueStem)));
    }
}

fn row(ui: &mut Ui, rect: Rect, file: &CheckedFile, scene: &Scene) {
    let cells = Cells::of(rect);
    let response =
        ui.interact(rect.with_max_x(cells.remove.left()), ui.scope_id().with("file"), Sense::click());
    focus::name(&response, egui::Role::Button, &format!("Show {}", file.name));
    if scene.file.as_ref().is_some_and(|chosen| chosen.number == file.number) {
        ui.painter().rect_filled(rect, 4.0, theme::CONTROL);
        paint::text(ui, rect.left_center() + vec2(GAP, 0.0), Align2::CENTER_CENTER, "▸", regular(BODY), TEXT);
    }
    paint::confined(ui, cells.name, &file.name, regular(BODY), TEXT, 1);
    let rest = cells.numbers[0].union(cells.verdict);
    let mut help = file.input.name();
    match &file.result {
        FileResult::Waiting => {
            _ = paint::label(ui, cells.verdict.left_center(), Align2::LEFT_CENTER, "Waiting")
        }
        FileResult::Running(progress) => {
            let share = progress.and_then(|progress| progress.share).unwrap_or(0.0) as f32;
            let well = rest.shrink2(vec2(GAP, GAP));
            ui.painter().rect_filled(well, 2.0, WELL);
            paint::fill(ui, well.left()..=well.left() + share * well.width(), well.y_range(), BLUE);
        }
        FileResult::Unreadable(cause) => {
            paint::confined(ui, rest, &format!("? Not checked: {cause}"), regular(SMALL), AMBER, 1);
            help += &format!("\n{cause}");
        }
        FileResult::Done { report, .. } => figures(ui, &cells, &report.assessment, scene),
    }
    if response.on_hover_text(help).clicked() {
        scene.instance.files.choose(file.number);
    }
    if table::remove_button(ui, cells.remove, &file.name) {
        scene.instance.files.remove(Some(file.number));
    }
}

/// Returns the three figures that the present spec makes the most of.
fn columns(scene: &Scene) -> Vec<Column> {
    let mut columns = Column::of(&scene.figures.assessment);
    if columns.iter().position(|column| column.quantity == Quantity::TruePeak) == Some(3) {
        columns.retain(|column| column.quantity != Quantity::Range);
    }
    columns.truncate(3);
    columns
}

fn figures(ui: &Ui, cells: &Cells, assessment: &Assessment, scene: &Scene) {
    let summary = &assessment.summary;
    let number = |column: Column| match column.quantity.is_a_loudness() {
        true => scene.scale.number(summary.value(column.quantity, &assessment.format, None)),
        false => column.cell(assessment),
    };
    let numbers = [clock(summary.duration_s)].into_iter().chain(columns(scene).into_iter().map(number));
    for (number, cell) in numbers.zip(cells.numbers) {
        paint::text(ui, cell.right_center(), Align2::RIGHT_CENTER, number, regular(BODY), TEXT);
    }
    if let Some((words, colour)) = assessment.verdict().map(crate::editor::widgets::status::badge) {
        paint::confined(ui, cells.verdict, &words, bold(BODY), colour, 1);
    }
}

fn comparison(overlay: Option<&Overlay>, scene: &Scene) -> (String, Color32) {
    let Some(overlay) = overlay.filter(|overlay| overlay.compared_s >= 1.0) else {
        return ("Play the mix in Timeline mode to compare the file with it.".to_owned(), QUIET);
    };
    let start = scene.place(overlay.start_s);
    let channels =
        Vec::from_iter(overlay.differing_channels.iter().map(|channel| channel.label())).join(", ");
    let words = if !overlay.differences.is_empty() {
        let places = scene.figures.assessment.timebase.list(&overlay.differences, 3);
        format!("! Differs from what was played at {places} (laid at {start}).")
    } else if overlay.has_other_layout {
        format!(
            "! As loud as what was played, but {} where the mix is {}.",
            scene.shown().format.layout,
            scene.layout
        )
    } else if !channels.is_empty() {
        format!(
            "! As loud as what was played, but it differs in {channels}. Check for swapped channels (laid at {start})."
        )
    } else {
        let length = clock(overlay.compared_s);
        let words = format!(
            "✓ Within {DIFFERENCE_LU} LU of the {length} that was played, and each channel has its level (laid at {start})."
        );
        return (words, GREEN);
    };
    (words, AMBER)
}
