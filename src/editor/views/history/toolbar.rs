//! The buttons above the graph, and the line under them.

use super::graph::SPEECH_COLOUR;
use super::peak_curves::{PEAK_COLOUR, PSR_COLOUR};
use super::viewport::Viewport;
use super::{Curves, History, Table, fix_list};
use crate::editor::scene::{Purpose, Scene, Wish};
use crate::editor::theme::{AMBER, BLUE, BODY, DIM_BLUE, QUIET, RED, SMALL, TEXT, VIOLET, regular};
use crate::editor::widgets::paint;
use crate::plugin::{MAX_SNAPSHOTS, Measure, PassSwap};
use egui::{Align, Button, Rect, RichText, Ui};
use loudline_analysis::text::{level, signed};

const HELP: &str = "Scroll to zoom. Drag the time axis, or drag with Shift, to pan. Drag in the graph to measure a range.\n\
    With the focus on the graph, ← and → move, with Shift they select, and ↑ and ↓ zoom.";

pub fn show(ui: &mut Ui, rect: Rect, history: &mut History, curves: Curves, scene: &Scene) {
    paint::row(ui, rect, Align::Min, |ui| {
        if curves == Curves::Own {
            table_buttons(ui, history, scene);
        }
    });
    paint::row(ui, rect, Align::Max, |ui| {
        let fit = ui.add_enabled(history.viewport.is_zoomed(), Button::new("Fit"));
        if fit.on_hover_text("Show the whole measurement.").on_disabled_hover_text(HELP).clicked() {
            history.viewport = Viewport::default();
        }
        let follows = history.viewport.follows();
        let follow = ui.add(Button::new(if follows { "● Follow" } else { "○ Follow" }).selected(follows));
        if follow.on_hover_text(format!("Keep the playhead in view.\n{HELP}")).clicked() {
            history.viewport.set_follows(!follows);
        }
        history.lists_fixes ^= ui
            .add(Button::new(fix_list::title(scene)).selected(history.lists_fixes))
            .on_hover_text("List what is wrong and where, worst first.")
            .clicked();
        undo_pass(ui, scene);
        set_programme(ui, history, curves, scene);
    });
}

fn table_buttons(ui: &mut Ui, history: &mut History, scene: &Scene) {
    let tables = [
        (Table::Regions, "Regions", scene.settings.regions.len(), "Judge each song or reel by itself."),
        (
            Table::Snapshots,
            "Snapshots",
            scene.snapshots.len(),
            "Compare with another version, or a reference.",
        ),
        (Table::WhatIf, "What if", 0, "See the figures and the verdict that a gain would give."),
    ];
    for (table, name, count, help) in tables {
        let is_open = history.table == Some(table);
        let words = if count == 0 { name.to_owned() } else { format!("{name}: {count}") };
        if ui.add(Button::new(words).selected(is_open)).on_hover_text(help).clicked() {
            history.table = (!is_open).then_some(table);
        }
    }
}

fn set_programme(ui: &mut Ui, history: &mut History, curves: Curves, scene: &Scene) {
    if let Some(range) = history.selection.clone().filter(|_| scene.figures.by_position) {
        let help = "Judge this range alone. Any part of it that was not played blocks a pass.";
        if ui.button("Set programme").on_hover_text(help).clicked() {
            scene
                .instance
                .config
                .change_settings(|settings| settings.programme = Some([range.start, range.end]));
            history.select(None, scene);
        }
        return;
    }
    let is_open = history.table == Some(Table::Programme);
    if curves == Curves::Own && (is_open || scene.instance.parameters.measure.value() == Measure::Timeline) {
        let button = ui.add(Button::new("Programme").selected(is_open));
        if button
            .on_hover_text("Judge one range alone. Type m:ss or a timecode, or drag in the graph.")
            .clicked()
        {
            history.table = (!is_open).then_some(Table::Programme);
        }
    }
}

fn undo_pass(ui: &mut Ui, scene: &Scene) {
    let (name, help) = match scene.figures.pass_swap {
        Some(PassSwap::Undo) => {
            ("Undo pass", "Take back all that was measured since the host last began to play.")
        }
        Some(PassSwap::Redo) => ("Redo pass", "Put back the pass that was undone."),
        None => return,
    };
    let button = ui.add_enabled(!scene.is_running(), Button::new(name));
    if button.on_hover_text(help).on_disabled_hover_text("Stop the host first.").clicked() {
        scene.instance.swap_pass();
    }
}

/// Shows the switches of the curves that are drawn only when asked for, and the way to a reference file. Returns where they begin.
pub fn curve_switches(ui: &mut Ui, rect: Rect, history: &mut History, scene: &Scene) -> f32 {
    paint::row(ui, rect, Align::Max, |ui| {
        let mut switch = |name: &str, is_on: bool, colour| {
            let words =
                RichText::new(format!("{} {name}", if is_on { "●" } else { "○" })).font(regular(SMALL));
            is_on
                ^ ui.add(Button::new(words.color(if is_on { colour } else { QUIET })).frame(false)).clicked()
        };
        let draws_psr = switch("PSR", scene.settings.draws_psr, PSR_COLOUR);
        let draws_true_peak = switch("True peak", scene.settings.draws_true_peak, PEAK_COLOUR);
        if [draws_psr, draws_true_peak] != [scene.settings.draws_psr, scene.settings.draws_true_peak] {
            scene.instance.config.change_settings(|settings| {
                settings.draws_psr = draws_psr;
                settings.draws_true_peak = draws_true_peak;
            });
        }
        let reference =
            Button::new(RichText::new("+ Reference…").font(regular(SMALL)).color(QUIET)).frame(false);
        let has_room = scene.snapshots.len() < MAX_SNAPSHOTS;
        if ui.add_enabled(has_room, reference).on_hover_text("Measure a file, and compare with it.").clicked()
        {
            history.table = Some(Table::Snapshots);
            scene.wish.set(Some(Wish::Dialog(Purpose::ReferenceFile)));
        }
        ui.cursor().right()
    })
}

/// Draws the figures of the selection, or with none what the graph's signs mean.
pub fn caption(ui: &Ui, rect: Rect, has_selection: bool, curves: Curves, scene: &Scene) {
    if let Some(part) = scene.figures.selection.as_ref().filter(|_| has_selection) {
        let words = format!(
            "{}   I {}   LRA {} LU   peak {} dBTP",
            scene.range(&part.slices),
            scene.scale.with_unit(part.integrated_lufs),
            level(part.range_lu()),
            signed(part.true_peak_dbtp)
        );
        let fits = paint::width_of(ui, &words, regular(BODY)) <= rect.width();
        paint::confined(ui, rect, &words, regular(if fits { BODY } else { SMALL }), TEXT, 1);
        return;
    }
    if curves == Curves::Stems {
        let has_snapshot = scene.snapshots.iter().any(|snapshot| snapshot.is_drawn);
        let grey = if has_snapshot { ", with snapshots in grey" } else { "" };
        let words = format!("Short-term loudness{grey}. Drag over a passage to rank the stems there.");
        paint::confined(ui, rect, &words, regular(SMALL), QUIET, 1);
        return;
    }
    let mut entries = vec![("─", DIM_BLUE, "M"), ("━", BLUE, "S"), ("╍", TEXT, "I"), ("▼", RED, "peak over")];
    if let Some(dialogue) = &scene.summary().dialogue {
        entries.push(("━", SPEECH_COLOUR, "dialogue"));
        entries.extend((!dialogue.masked.is_empty()).then_some(("▬", AMBER, "masked")));
    }
    if !scene.figures.assessment.warned_places().is_empty() {
        entries.push(("▬", AMBER, "warning"));
    }
    entries.extend(scene.figures.overlay.as_ref().map(|_| ("━", AMBER, "file")));
    entries.extend(scene.figures.preview.as_ref().map(|_| ("╍", VIOLET, "preview")));
    let drawn = scene.coloured_snapshots().filter(|(snapshot, _)| snapshot.is_drawn);
    entries.extend(drawn.map(|(snapshot, colour)| ("─", colour, snapshot.name.as_str())));
    paint::legend(ui, rect, &entries);
}
