//! The editor with no window, for the benchmark.

use super::app::App;
use super::theme;
use crate::plugin::instances;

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
