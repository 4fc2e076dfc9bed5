//! Where in the spectrum the loudness comes from.

use super::paint::{self, Axis, cut_top};
use super::scale::STEPS_LU;
use super::scene::Scene;
use super::theme::{BLUE, TEXT};
use egui::{Align, Align2, Rangef, Rect, Stroke, Ui, pos2, vec2};
use loudline_analysis::text::band_name;

const SPAN_LU: f64 = 48.0;

pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) {
    let (toolbar, scale, view) = (cut_top(&mut rect, 24.0), scene.scale, scene.instance.meters.readings());
    paint::row(ui, toolbar, Align::Max, |ui| {
        scene
            .switch(ui, "Analyse", scene.settings.spectrum, |settings, on| settings.spectrum = on)
            .on_hover_text("While it is off, it costs nothing.");
        if scene.settings.spectrum && ui.button("Reset average").clicked() {
            scene.instance.meters.reset_spectrum();
        }
    });
    let Some(bands) = view.meters.spectrum.as_ref().filter(|_| scene.settings.spectrum) else {
        let words = if scene.settings.spectrum {
            "Waiting for audio."
        } else {
            "Switch on Analyse to see the loudness in third-octave bands."
        };
        return paint::placeholder(ui, rect, words);
    };
    paint::legend(
        ui,
        toolbar.left_center(),
        &[
            ("■", BLUE, "now"),
            (
                "━",
                TEXT,
                if view.missed_audio { "average (some audio missed)" } else { "average, K-weighted" },
            ),
        ],
    );
    let plot = Rect::from_min_max(rect.min + vec2(36.0, 22.0), rect.max - vec2(8.0, 20.0));
    let highest_lufs =
        bands.iter().filter_map(|band| band.average_lufs).fold(scale.target_lufs - 3.0, f64::max);
    let top_lufs = scale.target_lufs + 6.0 * ((highest_lufs + 3.0 - scale.target_lufs) / 6.0).ceil();
    let levels = Axis::upward(top_lufs - SPAN_LU..=top_lufs, plot);
    paint::label(ui, plot.left_top() + vec2(-5.0, -9.0), Align2::RIGHT_BOTTOM, scale.unit());
    paint::label(ui, plot.left_bottom() + vec2(-5.0, 7.0), Align2::RIGHT_TOP, "Hz");
    levels.grid(ui, plot.x_range(), levels.ticks(scale.target_lufs, &STEPS_LU[1..], 24.0), |lufs| {
        scale.mark(lufs)
    });
    let pitch = plot.width() / bands.len() as f32;
    for (n, band) in bands.iter().enumerate() {
        let (x, name) = (
            Rangef::point(plot.left() + (n as f32 + 0.5) * pitch).expand(pitch * 0.42),
            band_name(band.centre_hz),
        );
        band.live_lufs.into_iter().for_each(|lufs| paint::fill(ui, x, levels.at(lufs)..=plot.bottom(), BLUE));
        if let Some(lufs) = band.average_lufs.filter(|lufs| levels.values.contains(lufs)) {
            ui.painter().hline(x, levels.at(lufs), Stroke::new(2.0, TEXT));
        }
        if n % 3 == 2 {
            paint::label(ui, pos2(x.center(), plot.bottom() + 7.0), Align2::CENTER_TOP, &name);
        }
        let column = Rect::from_x_y_ranges(x, plot.y_range());
        if ui.rect_contains_pointer(column) {
            paint::tooltip(
                ui,
                column,
                &name,
                &format!(
                    "{name} Hz: now {}, average {}",
                    scale.with_unit(band.live_lufs),
                    scale.with_unit(band.average_lufs)
                ),
            );
        }
    }
}
