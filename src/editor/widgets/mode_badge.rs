//! Says whether EBU Mode holds, as Tech 3341 asks of every display. Most work needs another target, so it is
//! stated and not flagged.

use super::{paint, status};
use crate::editor::scene::Scene;
use crate::editor::theme::{QUIET, SMALL, TEXT, regular};
use egui::{Rect, Ui};

/// Draws the mode, and if `rect` has room for a second row, why it is off.
pub fn show(ui: &Ui, rect: Rect, scene: &Scene) {
    // The figures keep the options that they were measured with, while the bars follow the settings.
    let of_figures = scene.figures.assessment.format.options;
    let are_ebu = of_figures.departures_from_ebu_mode().is_empty();
    let options = if are_ebu { scene.instance.parameters.options() } else { of_figures };
    let mut departures = status::departures(scene.scale, &options);
    departures.extend(scene.figures.own_range.as_ref().map(|_| "own LRA".to_owned()));
    let Some(first) = departures.first() else {
        paint::confined(ui, rect, "● EBU Mode", regular(SMALL), TEXT, 1);
        return paint::tooltip(ui, rect, "badge", "Every setting is as EBU Tech 3341 asks.");
    };
    let mut name = rect;
    if rect.height() >= 2.0 * SMALL {
        let (top, bottom) = rect.split_top_bottom_at_fraction(0.5);
        let reason = if departures.len() > 1 {
            format!("{} settings differ", departures.len())
        } else {
            first.clone()
        };
        paint::confined(ui, bottom, &reason, regular(SMALL), QUIET, 1);
        name = top;
    }
    paint::confined(ui, name, "○ EBU Mode off", regular(SMALL), QUIET, 1);
    let help = format!(
        "EBU Mode is the broadcasters' standard set-up, and other work need not use it. What differs: {}.\n{}",
        departures.join(", "),
        options.departures_from_ebu_mode().join("\n")
    );
    paint::tooltip(ui, rect, "badge", help.trim_end());
}
