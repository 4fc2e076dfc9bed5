//! BS.1771's mechanical display. The angle is linear in LU, and the needle has no inertia of its own.

use super::paint::{self, Axis};
use super::scale::{Level, Scale};
use crate::editor::theme::{AMBER, BODY, GREEN, QUIET, SMALL, TEXT, WELL, bold, regular};
use egui::{Align2, Rect, Stroke, Ui, Vec2, pos2, vec2};

const SWING_RAD: f32 = 0.72;

pub fn angles(scale: Scale) -> Axis {
    Axis { values: scale.range_lufs(), from: -SWING_RAD, to: SWING_RAD }
}

pub fn show(ui: &Ui, rect: Rect, scale: Scale, meters: [Level; 2]) {
    let (angles, radius) = (angles(scale), rect.width() * 0.52);
    for (n, Level { name, lufs, max_lufs }) in meters.into_iter().enumerate() {
        let face = Rect::from_min_size(
            rect.left_top() + vec2(0.0, n as f32 * (radius + 84.0)),
            vec2(rect.width(), radius + 72.0),
        );
        ui.painter().rect_filled(face, 6.0, WELL);
        let pivot = pos2(face.center().x, face.bottom() - 38.0);
        let along = |lufs: f64, length: f32| {
            pivot + Vec2::angled(angles.at(lufs) - std::f32::consts::FRAC_PI_2) * length
        };
        let step_lu = if scale.wide { 6.0 } else { 3.0 };
        for (mark, lufs) in angles.ticks(scale.target_lufs, &[step_lu], 0.0).enumerate() {
            let colour = if lufs == scale.target_lufs {
                GREEN
            } else if lufs > scale.target_lufs {
                AMBER
            } else {
                QUIET
            };
            let is_named = mark % 3 == 0;
            ui.painter().line_segment(
                [along(lufs, radius - if is_named { 9.0 } else { 5.0 }), along(lufs, radius)],
                Stroke::new(1.5, colour),
            );
            if is_named {
                paint::text(
                    ui,
                    along(lufs, radius + 11.0),
                    Align2::CENTER_CENTER,
                    scale.mark(lufs),
                    regular(SMALL),
                    colour,
                );
            }
        }
        max_lufs
            .into_iter()
            .for_each(|lufs| _ = ui.painter().circle_filled(along(lufs, radius - 13.0), 2.0, TEXT));
        ui.painter()
            .line_segment([pivot, along(lufs.unwrap_or(f64::MIN), radius - 2.0)], Stroke::new(1.5, TEXT));
        ui.painter().circle_filled(pivot, 3.5, QUIET);
        paint::text(ui, face.left_bottom() + vec2(10.0, -9.0), Align2::LEFT_BOTTOM, name, bold(BODY), TEXT);
        paint::text(
            ui,
            face.right_bottom() + vec2(-10.0, -9.0),
            Align2::RIGHT_BOTTOM,
            scale.with_unit(lufs),
            regular(BODY),
            TEXT,
        );
    }
}
