//! True peak and PSR over time, each on an axis of its own at the right of the graph.

use crate::assessment::charts::Column;
use crate::editor::scene::Scene;
use crate::editor::theme::{SMALL, regular};
use crate::editor::widgets::paint::{self, Axis, whole};
use crate::plugin::Curve;
use crate::plugin::settings::Settings;
use egui::{Align2, Color32, Rect, Shape, Stroke, Ui, pos2};
use loudline_analysis::timeline::Timeline;
use loudline_engine::meter::grid::SHORT_TERM_SLICES;
use loudline_engine::meter::level::{Power, amplitude_db, difference};

const AXIS_WIDTH: f32 = 34.0;
pub const PEAK_COLOUR: Color32 = Color32::from_rgb(0xf0, 0xa0, 0x70);
pub const PSR_COLOUR: Color32 = Color32::from_rgb(0xb8, 0xd0, 0x80);

#[derive(Default)]
pub struct PeakCurves {
    true_peak: Curve,
    psr: Curve,
}

pub fn axes_width(settings: &Settings) -> f32 {
    AXIS_WIDTH * (f32::from(settings.draws_true_peak) + f32::from(settings.draws_psr))
}

/// Returns the PSR at the end of a slice.
pub fn psr_lu(timeline: &Timeline, last: i64) -> Option<f64> {
    let peaks = timeline.totals(last + 1 - SHORT_TERM_SLICES as i64..last + 1).maxima.peaks;
    difference(amplitude_db(peaks.true_peak), Power::from(timeline.cell(last).windows.short_term).lufs())
}

fn curve(columns: &[Column], value: impl Fn(&Column) -> Option<f64>) -> Curve {
    let points: Vec<_> = columns.iter().map(|column| Some((column.end_s(), value(column)?))).collect();
    let lines = points.split(Option::is_none).filter(|line| !line.is_empty());
    lines.map(|line| line.iter().flatten().copied().collect()).collect()
}

impl PeakCurves {
    pub fn of(timeline: &Timeline, columns: &[Column], settings: &Settings) -> Self {
        let mut curves = Self::default();
        if settings.draws_true_peak {
            curves.true_peak = curve(columns, |column| amplitude_db(column.totals.maxima.peaks.true_peak));
        }
        if settings.draws_psr {
            curves.psr = curve(columns, |column| psr_lu(timeline, column.slices.end - 1));
        }
        curves
    }

    pub fn psr_at(&self, end_s: f64) -> Option<f64> {
        self.psr.iter().flatten().find(|&&(seconds, _)| seconds == end_s).map(|&(_, lu)| lu)
    }

    pub fn draw(&self, ui: &Ui, plot: Rect, times: &Axis, scene: &Scene) {
        let mut right = plot.right();
        let mut axis = |levels: &Axis, unit: &str, colour: Color32| {
            right += AXIS_WIDTH;
            paint::text(
                ui,
                pos2(right, plot.top() - 9.0),
                Align2::RIGHT_BOTTOM,
                unit,
                regular(SMALL),
                colour,
            );
            for level in levels.ticks(0.0, &[3.0, 6.0, 12.0], 22.0) {
                paint::text(
                    ui,
                    pos2(right, levels.at(level)),
                    Align2::RIGHT_CENTER,
                    whole(level),
                    regular(SMALL),
                    colour,
                );
            }
        };
        if scene.settings.draws_true_peak {
            let top_dbtp =
                3.0 * (scene.summary().true_peak_dbtp.unwrap_or(0.0).max(-12.0) / 3.0 + 0.1).ceil();
            let levels = Axis::upward(top_dbtp - 24.0..=top_dbtp, plot);
            axis(&levels, "dBTP", PEAK_COLOUR);
            paint::curve(ui, &self.true_peak, times, &levels, Stroke::new(1.0, PEAK_COLOUR));
        }
        if scene.settings.draws_psr {
            let levels = Axis::upward(0.0..=24.0, plot);
            axis(&levels, "LU", PSR_COLOUR);
            for line in &self.psr {
                let points = paint::points(line, times, &levels);
                ui.painter().extend(Shape::dashed_line(&points, Stroke::new(1.8, PSR_COLOUR), 2.0, 2.5));
            }
        }
    }
}
