//! What each streaming service will do to the level.

use crate::delivery::{Outcome, Verdict};
use crate::editor::scene::Scene;
use crate::editor::theme::{AMBER, BODY, GREEN, QUIET, SMALL, TEXT};
use crate::editor::widgets::paint::{self, Column, cut_top};
use egui::{Align, Color32, Rect, Ui};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{level, signed};

const COLUMNS: [Column; 5] = [
    Column { title: "Service", width: 106.0, align: Align::Min },
    Column { title: "Gain, dB", width: 64.0, align: Align::Max },
    Column { title: "Plays at", width: 210.0, align: Align::Max },
    Column { title: "Advised peak", width: 96.0, align: Align::Max },
    Column { title: "This peak", width: f32::INFINITY, align: Align::Min },
];

pub fn show(ui: &Ui, mut rect: Rect, scene: &Scene) {
    let services = &scene.figures.services;
    let height = (rect.height() / (services.len() + 2) as f32).min(32.0);
    paint::table_titles(ui, cut_top(&mut rect, height), &COLUMNS);
    for verdict in services {
        let advised = verdict.check(Quantity::TruePeak).and_then(|check| check.limit.max);
        let cells = [
            (verdict.spec.title.clone(), TEXT),
            (signed(verdict.playback_gain_db), TEXT),
            plays_at(verdict, scene),
            (format!("{} dBTP", level(advised)), QUIET),
            peak_advice(verdict),
        ];
        paint::table_row(ui, cut_top(&mut rect, height), &COLUMNS, &cells, BODY);
    }
    let doubt = services.first().filter(|verdict| verdict.outcome == Outcome::NotAssessed);
    let (words, colour) = match doubt.and_then(|verdict| verdict.obstacles.iter().next()) {
        Some(obstacle) => (format!("Not assessed: {}.", scene.scale.words().finding(obstacle)), AMBER),
        None => ("Services change their rules without notice.".to_owned(), QUIET),
    };
    paint::table_row(ui, cut_top(&mut rect, height), &COLUMNS[4..], &[(words, colour)], SMALL);
}

fn plays_at(verdict: &Verdict, scene: &Scene) -> (String, Color32) {
    let loudness = format!("{} {}", level(verdict.playback_lufs()), scene.scale.absolute_unit());
    match verdict.playback_shortfall_lu() {
        Some(lu) => (format!("▼ {lu:.1} LU quieter, {loudness}"), AMBER),
        None => (loudness, TEXT),
    }
}

fn peak_advice(verdict: &Verdict) -> (String, Color32) {
    match verdict.check(Quantity::TruePeak).and_then(|check| check.margin()) {
        Some(margin) if margin < 0.0 => (format!("▲ {:.1} dB over", -margin), AMBER),
        Some(margin) => (format!("✓ {margin:.1} dB to spare"), GREEN),
        None => ("–".to_owned(), QUIET),
    }
}
