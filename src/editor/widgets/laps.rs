//! This lap of a loop beside the last one.

use super::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{BODY, PADDING, QUIET, SMALL, TEXT, bold, regular};
use crate::plugin::{LapComparison, LapFigures};
use egui::{Align2, Rect, Ui, pos2, vec2};
use loudline_analysis::text::signed;
use loudline_engine::meter::level::difference;

pub fn show(ui: &Ui, rect: Rect, laps: &LapComparison, scene: &Scene) {
    let figures = |lap: LapFigures| {
        format!("{}, {} dBTP", scene.scale.with_unit(lap.integrated_lufs), signed(lap.true_peak_dbtp))
    };
    let change = format!(
        "{} LU, {} dB",
        signed(difference(laps.this.integrated_lufs, laps.last.integrated_lufs)),
        signed(difference(laps.this.true_peak_dbtp, laps.last.true_peak_dbtp)),
    );
    let shared = scene.figures.assessment.timebase.list(&[laps.shared], 1);
    let size = if rect.width() < 780.0 { SMALL } else { BODY };
    let parts = [
        (0.0, "This lap", figures(laps.this), regular(size)),
        (0.3, "Last lap", figures(laps.last), regular(size)),
        (0.6, "Change", change, bold(size)),
    ];
    let mut end = rect.left();
    for (share, name, words, font) in parts {
        let left = (rect.left() + share * rect.width()).max(if share > 0.0 { end + PADDING } else { end });
        let start = pos2(left, rect.center().y);
        let label = paint::text(ui, start, Align2::LEFT_CENTER, name, regular(SMALL), QUIET);
        end = paint::text(ui, label.right_center() + vec2(7.0, 0.0), Align2::LEFT_CENTER, words, font, TEXT)
            .right();
    }
    paint::confined(ui, rect.with_min_x(end + 7.0), &format!("in {shared}"), regular(SMALL), QUIET, 1);
    let help = format!("The loudness and the true peak of each lap over {shared}, which both have played.");
    paint::tooltip(ui, rect, "laps", &help);
}
