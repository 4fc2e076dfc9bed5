//! The figures of the measurement.

use super::paint::{self, cut_left};
use super::scene::Scene;
use super::status::{self, RANGE_SETTLES_S};
use super::theme::{self, AMBER, BODY, GAP, QUIET, RED, SMALL, TEXT, bold, regular};
use egui::{Align2, Color32, Rect, Ui, pos2, vec2};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{level, signed};

/// The width of `−88.8` in bold, for each point of its size.
const NUMBER_WIDTH: f32 = 3.0;

pub fn show(ui: &Ui, mut rect: Rect, scene: &Scene) {
    let width = (rect.width() * 0.37).round();
    integrated(ui, cut_left(&mut rect, width), scene);
    let (summary, scale) = (scene.summary(), scene.scale);
    let peak_help =
        scene.figures.assessment.true_peak_at().map_or(String::new(), |at| {
            format!(" It came at {}.", scene.figures.assessment.timebase.label(at))
        });
    let is_unsettled = summary.duration_s < RANGE_SETTLES_S && summary.spread.is_some();
    let tiles = [
        (
            "RANGE",
            level(summary.range_lu()),
            "LU",
            Some(Quantity::Range),
            "Loudness range (EBU Tech 3342). It is not yet stable in the first 60 s.".to_owned(),
        ),
        (
            "TRUE PEAK",
            signed(summary.true_peak_dbtp),
            "dBTP",
            Some(Quantity::TruePeak),
            format!("The highest true peak of any channel.{peak_help}"),
        ),
        (
            "PLR",
            level(summary.peak_to_loudness_lu()),
            "LU",
            None,
            "Peak to loudness ratio: the highest true peak less integrated loudness.".to_owned(),
        ),
        (
            "MAX MOMENTARY",
            scale.number(summary.max_momentary_lufs),
            scale.unit(),
            Some(Quantity::MaxMomentary),
            "The loudest 400 ms.".to_owned(),
        ),
        (
            "MAX SHORT-TERM",
            scale.number(summary.max_short_term_lufs),
            scale.unit(),
            Some(Quantity::MaxShortTerm),
            "The loudest 3 s.".to_owned(),
        ),
        (
            "PSR",
            level(scene.levels.peak_to_short_term_lu),
            "LU",
            None,
            "Peak to short-term loudness ratio, over the last 3 s.".to_owned(),
        ),
    ];
    let size = vec2(rect.width() / 3.0 - GAP, (rect.height() - GAP) / 2.0);
    for (n, (name, value, unit, quantity, help)) in tiles.into_iter().enumerate() {
        let tile = Rect::from_min_size(
            rect.min + vec2(GAP + (n % 3) as f32 * (size.x + GAP), (n / 3) as f32 * (size.y + GAP)),
            size,
        );
        paint::panel(ui, tile);
        paint::tooltip(ui, tile, name, &help);
        let inner = tile.shrink2(vec2((size.x * 0.07).min(14.0), (size.y * 0.15).min(16.0)));
        let is_broken = quantity.is_some_and(|quantity| scene.breaks(quantity));
        let caption = regular((inner.width() / 9.6).min(11.5));
        paint::text(ui, inner.left_top(), Align2::LEFT_TOP, name, caption.clone(), QUIET);
        if n == 0 && is_unsettled {
            paint::text(ui, inner.right_top(), Align2::RIGHT_TOP, "unsettled", caption, AMBER);
        }
        let colour = if is_broken {
            RED
        } else if n == 0 && is_unsettled {
            QUIET
        } else {
            TEXT
        };
        let unit_place = figure(ui, inner.with_min_y(inner.top() + 14.0), &value, unit, colour, 0.42);
        if is_broken {
            paint::text(
                ui,
                unit_place.left_top() + vec2(0.0, 1.0),
                Align2::LEFT_BOTTOM,
                "✕",
                bold(SMALL),
                RED,
            );
        }
    }
}

/// Draws a number as large as fits, set against its unit so that the point stays in one place. Returns the unit's
/// place.
pub fn figure(ui: &Ui, rect: Rect, value: &str, unit: &str, colour: Color32, unit_share: f32) -> Rect {
    let size = (rect.width() / (NUMBER_WIDTH + 2.75 * unit_share + 0.2)).min(rect.height() * 0.8).floor();
    let (unit_size, end) = ((size * unit_share).round().max(9.0), rect.left() + size * NUMBER_WIDTH);
    // Under -100 there is a digit more.
    let shrink = (5.0 / value.chars().count() as f32).min(1.0);
    let baseline = rect.center().y + size * 0.4;
    let descent = |size: f32| size * 0.241;
    paint::text(
        ui,
        pos2(end, baseline + descent(size * shrink)),
        Align2::RIGHT_BOTTOM,
        value,
        bold(size * shrink),
        colour,
    );
    paint::text(
        ui,
        pos2(end + size * 0.16, baseline + descent(unit_size)),
        Align2::LEFT_BOTTOM,
        unit,
        regular(unit_size),
        QUIET,
    )
}

fn integrated(ui: &Ui, tile: Rect, scene: &Scene) {
    paint::panel(ui, tile);
    let inner = tile.shrink2(vec2(16.0, 12.0));
    let caption = paint::text(ui, inner.left_top(), Align2::LEFT_TOP, "INTEGRATED", regular(SMALL), QUIET);
    let mut help = "The gated loudness of the programme (ITU-R BS.1770).".to_owned();
    if scene.figures.is_provisional && scene.levels.measuring {
        let words = if inner.right() - caption.right() > 190.0 {
            "no transport: measuring all audio"
        } else {
            "no transport yet"
        };
        paint::text(ui, inner.right_top(), Align2::RIGHT_TOP, words, regular(SMALL), AMBER);
        help += "\nThe host has not said that it is playing, so all audio that arrives is measured.";
    }
    paint::tooltip(ui, tile, "integrated", &help);
    let (outcome, words, target) = status::aim(&scene.figures.assessment, scene.scale);
    let number = inner.with_min_y(inner.top() + 14.0).with_max_y(inner.bottom() - 34.0);
    figure(ui, number, &scene.scale.number(scene.summary().integrated_lufs), scene.scale.unit(), TEXT, 0.28);
    if !scene.has_target {
        return;
    }
    paint::text(
        ui,
        inner.left_bottom() - vec2(0.0, 16.0),
        Align2::LEFT_BOTTOM,
        words,
        regular(BODY),
        outcome.filter(|_| !scene.is_unset()).map_or(TEXT, theme::of_outcome),
    );
    paint::text(ui, inner.left_bottom(), Align2::LEFT_BOTTOM, target, regular(SMALL), QUIET);
}
