//! The checked file, above the stems.

use super::ROW_HEIGHT;
use crate::check::Report;
use crate::editor::paint::{self, cut_top};
use crate::editor::scene::Scene;
use crate::editor::theme::{self, AMBER, BLUE, BODY, GREEN, QUIET, SMALL, TEXT, WELL, regular};
use crate::plugin::{DIFFERENCE_LU, FileState};
use egui::{Align, Align2, Color32, Rangef, Rect, RichText, Ui, vec2};
use loudline_analysis::findings::Finding;
use loudline_analysis::text::{clock, level, signed};

const LINE_HEIGHT: f32 = 16.0;

pub fn height(scene: &Scene) -> f32 {
    match scene.instance.file_check.state() {
        FileState::None => 0.0,
        FileState::Running { .. } => ROW_HEIGHT + 2.0,
        FileState::Done { .. } => ROW_HEIGHT + 2.0 * LINE_HEIGHT + 4.0,
    }
}

pub fn show(ui: &mut Ui, mut rect: Rect, places: &[Rangef; 8], scene: &Scene) {
    let state = scene.instance.file_check.state();
    let (FileState::Running { name, .. } | FileState::Done { name, .. }) = &state else { return };
    ui.painter().rect_filled(
        rect.with_max_y(rect.bottom() - 2.0),
        3.0,
        theme::tinted(AMBER).gamma_multiply(0.6),
    );
    let row = cut_top(&mut rect, ROW_HEIGHT);
    let cells = places.map(|x| Rect::from_x_y_ranges(x, row.y_range()));
    paint::confined(ui, cells[0].union(cells[1]).shrink2(vec2(4.0, 0.0)), name, regular(BODY), TEXT, 1);
    let (button, button_row) = match &state {
        FileState::Done { report, .. } => {
            figures(ui, &cells, report, scene);
            let lines = rect.shrink2(vec2(4.0, 0.0)).with_max_x(rect.right() - 76.0);
            remarks(ui, lines, report, scene);
            ("Remove", rect.with_max_x(rect.right() - 4.0))
        }
        FileState::Running { progress, .. } => {
            let well = cells[2].union(cells[5]).shrink2(vec2(0.0, 7.0));
            let share = progress.and_then(|progress| progress.share).unwrap_or(0.0) as f32;
            ui.painter().rect_filled(well, 2.0, WELL);
            paint::fill(ui, well.left()..=well.left() + share * well.width(), well.y_range(), BLUE);
            let done = clock(progress.map_or(0.0, |progress| progress.seconds));
            paint::label(ui, cells[6].right_center(), Align2::RIGHT_CENTER, done);
            ("Stop", row)
        }
        FileState::None => return,
    };
    if paint::row(ui, button_row, Align::Max, |ui| {
        ui.button(RichText::new(button).font(regular(SMALL))).clicked()
    }) {
        scene.instance.file_check.request(None);
    }
}

fn figures(ui: &Ui, cells: &[Rect; 8], report: &Report, scene: &Scene) {
    let summary = &report.assessment.summary;
    let numbers = [
        scene.scale.number(summary.integrated_lufs),
        level(summary.range_lu()),
        signed(summary.true_peak_dbtp),
    ];
    for (number, cell) in numbers.into_iter().zip(&cells[3..]) {
        paint::text(ui, cell.right_center(), Align2::RIGHT_CENTER, number, regular(BODY), TEXT);
    }
    if let Some(verdict) = report.assessment.verdict() {
        let (start, colour) = (cells[7].left_center() + vec2(12.0, 0.0), theme::of_outcome(verdict.outcome));
        paint::text(
            ui,
            start,
            Align2::LEFT_CENTER,
            verdict.outcome.badge().join(" "),
            regular(SMALL),
            colour,
        );
    }
}

fn remarks(ui: &Ui, mut rect: Rect, report: &Report, scene: &Scene) {
    let assessment = &report.assessment;
    let mut sentences: Vec<String> = assessment.verdicts.iter().map(|verdict| verdict.sentence()).collect();
    sentences.extend(assessment.beside_the_verdicts().map(Finding::message));
    let format = format!("{}, {}", assessment.format.layout, clock(assessment.summary.duration_s));
    sentences.push(format);
    let lines = [(sentences.join(". "), QUIET), comparison(scene)];
    for (n, (words, colour)) in lines.into_iter().enumerate() {
        let line = cut_top(&mut rect, LINE_HEIGHT);
        paint::confined(ui, line, &words, regular(SMALL), colour, 1);
        paint::tooltip(ui, line, &format!("remark {n}"), &words);
    }
}

fn comparison(scene: &Scene) -> (String, Color32) {
    let Some(overlay) = scene.figures.overlay.as_ref().filter(|overlay| overlay.compared_s >= 1.0) else {
        return ("Play in Timeline mode to compare it with the mix.".to_owned(), QUIET);
    };
    let start = scene.place(overlay.start_s);
    if overlay.differences.is_empty() {
        return (
            format!(
                "✓ Within {DIFFERENCE_LU} LU of the {} that was played (laid at {start}).",
                clock(overlay.compared_s)
            ),
            GREEN,
        );
    }
    let places = scene.figures.assessment.timebase.list(&overlay.differences, 3);
    (format!("! Differs from what was played at {places} (laid at {start})."), AMBER)
}
