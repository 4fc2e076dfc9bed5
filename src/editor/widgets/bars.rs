//! Momentary and short-term loudness, and each channel's true peak.

use super::needle;
use super::paint::{self, Axis, whole};
use super::scale::{Level, STEPS_LU};
use super::status::OverloadLight;
use crate::delivery::first_above;
use crate::editor::scene::Scene;
use crate::editor::theme::{
    self, AMBER, BLUE, BODY, GREEN, GRID, RED, SLATE, SMALL, TEXT, WELL, bold, regular,
};
use crate::plugin::settings::{Display, View};
use egui::{Align2, Rangef, Rect, Stroke, Ui, pos2, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::tenths;
use std::time::Duration;

const LOUDNESS_WIDTH: f32 = 160.0;
const PEAK_SCALE_WIDTH: f32 = 40.0;

/// BS.1771 PLI-2 sets its overload light at this level.
const BS_1771_OVERLOAD_DBTP: f64 = -2.0;

/// Orban's scale for level meters.
pub const LEVELS_DB: std::ops::RangeInclusive<f64> = -30.0..=5.0;

fn peaks_width(scene: &Scene) -> f32 {
    (scene.layout.channels().len() as f32 * 12.0).max(48.0)
}

pub fn width(scene: &Scene) -> f32 {
    LOUDNESS_WIDTH + peaks_width(scene) + PEAK_SCALE_WIDTH
}

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene, light: &mut OverloadLight) {
    paint::panel(ui, rect);
    paint::label(ui, rect.left_top() + vec2(12.0, 12.0), Align2::LEFT_TOP, scene.scale.unit());
    paint::label(ui, rect.right_top() + vec2(-12.0, 12.0), Align2::RIGHT_TOP, "dBTP");
    let buttons = Rect::from_center_size(pos2(rect.center().x, rect.top() + 19.0), vec2(122.0, 20.0));
    paint::row(ui, buttons, egui::Align::Min, |ui| {
        scene.view_button(ui, "Compact", View::Compact);
        scene.view_button(ui, "Large", View::Large);
    });
    let (loudness, peaks) = rect
        .with_min_y(rect.top() + 62.0)
        .with_max_y(rect.bottom() - 34.0)
        .split_left_right_at_x(rect.left() + LOUDNESS_WIDTH);
    let summary = scene.summary();
    let meters = [
        Level { name: "M", lufs: scene.levels.momentary_lufs, max_lufs: summary.max_momentary_lufs },
        Level { name: "S", lufs: scene.levels.short_term_lufs, max_lufs: summary.max_short_term_lufs },
    ];
    if scene.settings.display == Display::Needle {
        needle::show(ui, loudness.shrink2(vec2(6.0, 0.0)), scene.scale, meters);
    } else {
        loudness_bars(ui, loudness, scene, meters);
    }
    paint::tooltip(
        ui,
        loudness,
        "loudness",
        "Momentary (400 ms) and short-term (3 s) loudness. The white lines hold their maxima; the green one is the target.",
    );
    peak_bars(ui, peaks.with_max_x(peaks.right() - PEAK_SCALE_WIDTH), scene, light);
}

fn loudness_bars(ui: &Ui, rect: Rect, scene: &Scene, meters: [Level; 2]) {
    let (scale, across) = (scene.scale, Rangef::new(rect.left() + 46.0, rect.right() - 10.0));
    let axis = Axis::upward(scale.range_lufs(), rect);
    axis.grid(
        ui,
        across,
        axis.ticks(if scale.full && !scale.relative { 0.0 } else { scale.target_lufs }, &STEPS_LU, 22.0)
            .filter(|&lufs| !scene.has_target || (axis.at(lufs) - axis.at(scale.target_lufs)).abs() > 12.0),
        |lufs| scale.mark(lufs),
    );
    for (n, Level { name, lufs, max_lufs }) in meters.into_iter().enumerate() {
        let left = across.min + 6.0 + n as f32 * 50.0;
        let (x, hold) = (Rangef::new(left, left + 42.0), max_lufs.map(|lufs| (lufs, TEXT)));
        match scene.settings.display {
            Display::Type1 => segments(
                ui,
                &axis,
                x,
                lufs,
                scale.target_lufs,
                if scale.wide || scale.full { 1.0 } else { 0.5 },
                max_lufs,
            ),
            Display::Type2 => segments(ui, &axis, x, lufs, scale.target_lufs, 3.0, max_lufs),
            Display::Bar | Display::Needle => axis.bar(ui, x, lufs, scene.amber_from_lufs(), BLUE, hold),
        }
        if lufs > Some(*axis.values.end()) {
            paint::fill(ui, x, rect.top()..=rect.top() + 18.0, TEXT);
            paint::text(
                ui,
                pos2(x.center(), rect.top() + 9.0),
                Align2::CENTER_CENTER,
                "▲▲",
                bold(BODY),
                theme::WINDOW,
            );
        }
        paint::text(
            ui,
            pos2(x.max + 1.0, rect.top() - 7.0),
            Align2::RIGHT_BOTTOM,
            scale.number(lufs),
            regular(BODY),
            TEXT,
        );
        paint::text(ui, pos2(x.center(), rect.bottom() + 9.0), Align2::CENTER_TOP, name, bold(BODY), TEXT);
    }
    if !scene.has_target {
        return;
    }
    let target = axis.at(scale.target_lufs);
    ui.painter().hline(across, target, Stroke::new(2.0, GREEN));
    paint::text(
        ui,
        pos2(across.min - 5.0, target),
        Align2::RIGHT_CENTER,
        scale.mark(scale.target_lufs),
        bold(SMALL),
        GREEN,
    );
}

/// A segment lights once the loudness reaches its middle.
fn segments(
    ui: &Ui,
    axis: &Axis,
    x: Rangef,
    lufs: Option<f64>,
    target_lufs: f64,
    step_lu: f64,
    max_lufs: Option<f64>,
) {
    for low in axis.ticks(target_lufs, &[step_lu], 0.0).filter(|low| low + step_lu / 2.0 < *axis.values.end())
    {
        let reaches = |lufs: Option<f64>, share: f64| lufs >= Some(low + step_lu * share);
        let colour = match () {
            _ if !reaches(lufs, 0.5) => WELL,
            _ if low < target_lufs - 1e-6 => BLUE,
            _ => AMBER,
        };
        paint::fill(ui, x, axis.at(low + step_lu) + 1.0..=axis.at(low) - 1.0, colour);
        if reaches(max_lufs, 0.5) && !reaches(max_lufs, 1.5) {
            ui.painter().hline(x, axis.at(low + step_lu) + 2.0, Stroke::new(2.0, TEXT));
        }
    }
}

fn peak_bars(ui: &Ui, rect: Rect, scene: &Scene, light: &mut OverloadLight) {
    let (axis, channels) = (Axis::upward(LEVELS_DB, rect), scene.layout.channels());
    for dbtp in axis.ticks(0.0, &[5.0], 0.0) {
        ui.painter().hline(rect.left()..=rect.right() + 3.0, axis.at(dbtp), Stroke::new(1.0, GRID));
        paint::label(ui, pos2(rect.right() + 29.0, axis.at(dbtp)), Align2::RIGHT_CENTER, whole(dbtp));
    }
    let (limit_dbtp, pitch) =
        (scene.limit(Quantity::TruePeak).unwrap_or(0.0), rect.width() / channels.len() as f32);
    for (n, channel) in channels.iter().enumerate() {
        let x = Rangef::point(rect.left() + (n as f32 + 0.5) * pitch).expand((pitch * 0.38).min(9.0));
        let hold = scene.figures.holds_dbtp[n]
            .map(|dbtp| (dbtp, if tenths(dbtp) > limit_dbtp { RED } else { TEXT }));
        axis.bar(ui, x, scene.levels.peaks_dbtp[n], limit_dbtp, SLATE, hold);
        paint::channel_name(
            ui,
            x,
            rect.bottom() + if pitch > 15.0 { 11.0 } else { 6.0 },
            // The label of mono is M, which here means momentary.
            if channels.len() == 1 { "mono" } else { channel.label() },
            pitch > 15.0,
        );
    }
    paint::tooltip(
        ui,
        rect,
        "peaks",
        "Each channel's true peak, with a line at its highest. Once a replay on the timeline has removed that, it is the highest since.",
    );

    lamp(
        ui,
        Rect::from_center_size(pos2(rect.center().x, rect.top() - 17.0), vec2(48.0, 18.0)),
        scene,
        light,
    );
}

fn lamp(ui: &Ui, place: Rect, scene: &Scene, light: &mut OverloadLight) {
    let help = if scene.settings.has_bs1771_lamp {
        scene.instance.figures.set_overload_levels(Some(BS_1771_OVERLOAD_DBTP), None);
        format!(
            "Lights for a second when the true peak passes {} dBTP (ITU-R BS.1771).",
            whole(BS_1771_OVERLOAD_DBTP)
        )
    } else {
        let sample_peak_dbfs = scene.limit(Quantity::SamplePeak);
        let true_peak_dbtp = scene.limit(Quantity::TruePeak).or(sample_peak_dbfs.is_none().then_some(0.0));
        scene
            .instance
            .figures
            .set_overload_levels(true_peak_dbtp.map(first_above), sample_peak_dbfs.map(first_above));
        "Lights for a second when a peak passes the spec's limit, or with none 0 dBTP.".to_owned()
    };
    let overloads = scene.instance.figures.levels().overloads;
    if let Some(remaining_s) = light.remaining_s(overloads, ui.input(|input| input.time)) {
        ui.painter().rect_filled(place, 4.0, RED);
        paint::text(ui, place.center(), Align2::CENTER_CENTER, "OVER", bold(SMALL), theme::WINDOW);
        ui.ctx().request_repaint_after(Duration::from_secs_f64(remaining_s));
    } else {
        ui.painter().rect_filled(place, 4.0, WELL);
        paint::label(ui, place.center(), Align2::CENTER_CENTER, "peak");
    }
    paint::tooltip(ui, place, "overload", &help);
}
