//! Tries a gain on the figures. All of it is violet and dashed, and says that it is a preview, so that it cannot be
//! taken for a measurement.

use crate::editor::scene::Scene;
use crate::editor::theme::{self, BODY, GAP, QUIET, SMALL, TEXT, VIOLET, bold, regular};
use crate::editor::widgets::paint::{self, Axis, cut_top};
use crate::plugin::Preview;
use crate::render::words::Mood;
use egui::{Align, Rect, RichText, Shape, Slider, Stroke, Ui, vec2};
use loudline_analysis::text::{level, signed};
use loudline_analysis::timeline::{Gain, Slices};

pub const HEIGHT: f32 = 80.0;
const MOST_GAIN_DB: f64 = 30.0;

#[derive(Default)]
pub struct WhatIf {
    gain_db: f64,
}

impl WhatIf {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, selection: Option<&Slices>, scene: &Scene) {
        let frame = rect.shrink2(vec2(1.0, 2.0));
        ui.painter().rect_filled(frame, 0.0, theme::tinted(VIOLET));
        let corners = [
            frame.left_top(),
            frame.right_top(),
            frame.right_bottom(),
            frame.left_bottom(),
            frame.left_top(),
        ];
        ui.painter().extend(Shape::dashed_line(&corners, Stroke::new(1.0, VIOLET), 5.0, 4.0));
        let mut inner = frame.shrink2(vec2(GAP, 2.0));
        paint::row(ui, cut_top(&mut inner, 26.0), Align::Min, |ui| self.controls(ui, selection, scene));
        let gain = Gain { gain_db: self.gain_db, passage: selection.cloned() };
        scene.instance.focus.suppose(Some(gain.clone()));
        let [figures, verdict] = match &scene.figures.preview {
            // The worker is a moment behind a drag. Its figures name their gain, but not their passage.
            Some(preview) if preview.gain.passage == gain.passage => words(preview, scene),
            None if scene.summary().duration_s >= 86_400.0 => {
                ["No gain can be tried on more than 24 hours.".to_owned(), String::new()]
            }
            _ => Default::default(),
        };
        paint::confined(ui, cut_top(&mut inner, 17.0), &figures, regular(BODY), VIOLET, 1);
        paint::confined(ui, inner, &verdict, regular(SMALL), TEXT, 2);
        paint::tooltip(ui, inner, "preview", &verdict);
    }

    fn controls(&mut self, ui: &mut Ui, selection: Option<&Slices>, scene: &Scene) {
        ui.label(RichText::new("PREVIEW").font(bold(SMALL)).color(VIOLET)).on_hover_text(
            "Nothing is changed, saved or exported. Make the change in your host, and play it again.",
        );
        ui.spacing_mut().slider_width = 170.0;
        let slider = Slider::new(&mut self.gain_db, -MOST_GAIN_DB..=MOST_GAIN_DB)
            .step_by(0.1)
            .custom_formatter(|gain_db, _| signed(gain_db))
            .suffix(" dB");
        let of_slider = ui.scope(|ui| {
            // The rail's usual colour is lost on the violet.
            ui.visuals_mut().widgets.inactive.bg_fill = theme::SLATE;
            ui.add(slider)
        });
        of_slider.inner.widget_info(|| egui::WidgetInfo::slider(true, self.gain_db, "Gain"));
        let to_target_db = scene.figures.assessment.verdict().and_then(|verdict| verdict.gain_db);
        if let Some(gain_db) = to_target_db.filter(|_| selection.is_none())
            && paint::small_button(ui, "To target").clicked()
        {
            self.gain_db = loudline_analysis::text::tenths(gain_db).clamp(-MOST_GAIN_DB, MOST_GAIN_DB);
        }
        let scope = selection.map_or("on the whole; drag in the graph for a passage".to_owned(), |slices| {
            format!("on {}", scene.range(slices))
        });
        ui.add(egui::Label::new(RichText::new(scope).font(regular(SMALL)).color(QUIET)).truncate());
    }
}

fn words(Preview { gain, summary, verdict, .. }: &Preview, scene: &Scene) -> [String; 2] {
    let mut figures =
        format!("With {} dB:  I {}", signed(gain.gain_db), scene.scale.with_unit(summary.integrated_lufs));
    if let Some(dialogue) = &summary.dialogue {
        figures += &format!("   dialogue {}", scene.scale.number(dialogue.lufs));
    }
    figures.extend(summary.ungated.rms_dbfs.map(|dbfs| format!("   RMS {} dBFS", level(dbfs))));
    figures += &format!(
        "   peak {} dBTP   LRA {} LU   max S {}",
        signed(summary.true_peak_dbtp),
        level(summary.range_lu()),
        scene.scale.number(summary.max_short_term_lufs)
    );
    let verdict =
        verdict.as_ref().map(|verdict| scene.scale.words().verdict_with(verdict, Mood::Supposed, "") + ".");
    [figures, verdict.unwrap_or_default()]
}

pub fn draw_curve(ui: &Ui, times: &Axis, levels: &Axis, scene: &Scene) {
    for line in scene.figures.preview.iter().flat_map(|preview| &preview.curve) {
        let points = paint::points(line, times, levels);
        ui.painter().extend(Shape::dashed_line(&points, Stroke::new(1.8, VIOLET), 5.0, 3.0));
    }
}
