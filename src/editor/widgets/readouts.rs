//! The figures of the measurement.

use super::paint::{self, cut_left};
use super::status;
use super::tiles::{self, Mark, Tile};
use crate::editor::scene::Scene;
use crate::editor::theme::{self, AMBER, BODY, GAP, PADDING, QUIET, RED, SMALL, TEXT, bold, regular};
use egui::{Align2, Color32, Rect, Ui, pos2, vec2};
use loudline_analysis::quantity::Quantity;

/// The width of `−88.8` in bold, for each point of its size.
const NUMBER_WIDTH: f32 = 3.0;

/// A glyph must fit the atlas, whatever the window's size.
const TALLEST_NUMBER: f32 = 300.0;

pub fn show(ui: &Ui, mut rect: Rect, scene: &Scene) {
    let width = (rect.width() * 0.35).round();
    judged(ui, cut_left(&mut rect, width), scene);
    let [first, second] = tiles::of_the_work(scene);
    let [range, peak, momentary, short_term] =
        [Quantity::Range, Quantity::TruePeak, Quantity::MaxMomentary, Quantity::MaxShortTerm]
            .map(|quantity| Tile::of(quantity, scene));
    let size = vec2(rect.width() / 3.0 - GAP, (rect.height() - GAP / 2.0) / 2.0);
    for (n, one) in [range, peak, first, momentary, short_term, second].iter().enumerate() {
        let corner = vec2(GAP + (n % 3) as f32 * (size.x + GAP), (n / 3) as f32 * (size.y + GAP / 2.0));
        tile(ui, Rect::from_min_size(rect.min + corner, size), one, SMALL);
    }
}

/// Draws a figure on a panel of its own, under a caption of this size.
pub fn tile(ui: &Ui, rect: Rect, tile: &Tile, caption_size: f32) {
    paint::panel(ui, rect);
    paint::tooltip(ui, rect, tile.name, &tile.help);
    let inner =
        rect.shrink2(vec2(if rect.width() > 150.0 { PADDING } else { GAP }, (rect.height() / 16.0).min(GAP)));
    let caption =
        paint::text(ui, inner.left_top(), Align2::LEFT_TOP, tile.name, regular(caption_size), QUIET);
    let colour = match tile.mark {
        Mark::None => TEXT,
        Mark::Broken => RED,
        Mark::Unsettled => {
            paint::text(ui, inner.right_top(), Align2::RIGHT_TOP, "unsettled", regular(caption_size), QUIET);
            QUIET
        }
    };
    let mut number = inner.with_min_y(caption.bottom());
    number = number.shrink2(vec2(0.0, (number.height() - TALLEST_NUMBER).max(0.0) / 2.0));
    let unit_share = if number.height() > 90.0 { 0.26 } else { 0.42 };
    if number.height() > 200.0 {
        number = number.shrink2(vec2((number.width() - 3.2 * number.height()).max(0.0) / 2.0, 0.0));
    }
    let unit = figure(ui, number, &tile.value, tile.unit, colour, unit_share);
    if tile.mark == Mark::Broken {
        paint::text(ui, unit.left_top() + vec2(0.0, 1.0), Align2::LEFT_BOTTOM, "✕", bold(caption_size), RED);
    }
}

/// Draws a number as large as fits, set against its unit so that the point stays in one place. Returns the unit's
/// place.
fn figure(ui: &Ui, rect: Rect, value: &str, unit: &str, colour: Color32, unit_share: f32) -> Rect {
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

/// Draws the figure that the spec judges, and how it stands to the target.
fn judged(ui: &Ui, rect: Rect, scene: &Scene) {
    paint::panel(ui, rect);
    let quantity = tiles::judged_quantity(scene);
    let Tile { name, value, unit, mut help, .. } = Tile::of(quantity, scene);
    let inner = rect.shrink2(vec2(PADDING, 4.0));
    paint::text(ui, inner.left_top(), Align2::LEFT_TOP, name, regular(SMALL), QUIET);
    if scene.file.is_some() {
        paint::text(ui, inner.right_top(), Align2::RIGHT_TOP, "OF THE FILE", bold(SMALL), TEXT);
    } else if scene.figures.is_provisional && scene.levels.measuring {
        paint::text(ui, inner.right_top(), Align2::RIGHT_TOP, "no transport yet", regular(SMALL), AMBER);
        help += "\nThe host has not said that it is playing, so all audio that arrives is measured.";
    }
    paint::tooltip(ui, rect, "judged", &help);
    let number = inner.with_min_y(inner.top() + 14.0).with_max_y(inner.bottom() - 32.0);
    figure(ui, number, &value, unit, TEXT, 0.28);
    if !scene.has_target && quantity == Quantity::Integrated {
        return;
    }
    let aim = status::aim(scene.shown(), quantity, scene.scale);
    let colour = aim.outcome.filter(|_| !scene.is_unset()).map_or(TEXT, theme::of_outcome);
    paint::text(
        ui,
        inner.left_bottom() - vec2(0.0, 15.0),
        Align2::LEFT_BOTTOM,
        aim.distance,
        bold(BODY),
        colour,
    );
    paint::confined(ui, inner.with_min_y(inner.bottom() - 14.0), &aim.target, regular(SMALL), QUIET, 1);
}
