//! Says whether EBU Mode holds, as Tech 3341 asks of every display. Most work needs another target, so it is
//! stated and not flagged.

use super::{paint, status};
use crate::editor::scene::Scene;
use crate::editor::theme::{QUIET, SMALL, TEXT, regular};
use egui::{Rect, Ui};

pub fn show(ui: &Ui, rect: Rect, scene: &Scene) {
    // The figures keep the options that they were measured with, while the bars follow the settings.
    let of_figures = scene.figures.assessment.format.options;
    let are_ebu = of_figures.departures_from_ebu_mode().is_empty();
    let options = if are_ebu { scene.instance.parameters.options() } else { of_figures };
    let mut departures = status::departures(scene.scale, &options);
    departures.extend(scene.figures.own_range.as_ref().map(|_| "own LRA".to_owned()));
    if departures.is_empty() {
        paint::confined(ui, rect, "● EBU Mode", regular(SMALL), TEXT, 1);
        return paint::tooltip(ui, rect, "badge", "Every setting is as EBU Tech 3341 asks.");
    }
    paint::confined(ui, rect, "○ EBU Mode off", regular(SMALL), QUIET, 1);
    let help = format!(
        "EBU Mode is the broadcasters' standard set-up, and other work need not use it. What differs: {}.\n{}",
        departures.join(", "),
        options.departures_from_ebu_mode().join("\n")
    );
    paint::tooltip(ui, rect, "badge", help.trim_end());
}
