//! The editor with no window, for the benchmark.

use super::app::App;
use super::theme;
use crate::plugin::{StemRow, instances};
use loudline_analysis::time::ProgrammeClock;
use std::ops::Range;

/// An editor that draws to nothing.
pub struct Offscreen {
    app: App,
    context: egui::Context,
}

impl Offscreen {
    /// Shows the plugin that was made last in this process.
    pub fn of_newest_instance() -> Option<Self> {
        let (app, context) = (App::new(instances::all().pop()?), egui::Context::default());
        theme::install(&context);
        Some(Self { app, context })
    }

    /// Does the worker's share of the work, which is no part of a frame.
    pub fn refresh(&self) {
        self.app.instance.figures.refresh();
        self.app.instance.refresh_comparisons(&instances::all());
    }

    /// Selects a range of the measurement, as a drag does.
    pub fn select(&self, seconds: Range<f64>) {
        self.app
            .instance
            .focus
            .select(Some(ProgrammeClock::stretch(seconds.start, seconds.end).nearest_slices()));
    }

    /// Keeps the present measurement as a snapshot.
    pub fn keep_snapshot(&self) {
        self.app.instance.snapshots.keep_present();
    }

    /// Returns how many stems have figures for the stretch on show, and how many have a curve.
    pub fn stems_with_figures_and_curves(&self) -> [usize; 2] {
        let rows = &self.app.instance.stems.latest().rows;
        let has_curve = |row: &&StemRow| row.trace.iter().any(|point| point.short_term_lufs.is_some());
        [rows.iter().filter(|row| row.figures.is_ok()).count(), rows.iter().filter(has_curve).count()]
    }

    /// Lays out and tessellates one frame, and gives its number of meshes.
    pub fn frame(&mut self) -> usize {
        let [width, height] = self.app.instance.config.settings().window.map(|size| size as f32);
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_x_y_ranges(0.0..=width, 0.0..=height)),
            ..Default::default()
        };
        let mut output = self.context.run_ui(input, |ui| self.app.ui(ui));
        output.textures_delta.clear();
        self.context.tessellate(output.shapes, output.pixels_per_point).len()
    }
}
