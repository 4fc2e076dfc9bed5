//! The form for limits of one's own, which starts from the present spec.

use crate::delivery::Subject;
use crate::delivery::spec_draft::{Field, SpecDraft};
use crate::editor::scene::{Purpose, Scene, Wish};
use crate::editor::theme::{AMBER, BODY, GAP, QUIET, SMALL, bold, regular};
use crate::editor::widgets::focus;
use crate::plugin::Preset;
use crate::plugin::parameters::Chosen;
use egui::{Align, Button, Grid, Id, Layout, Modal, RichText, ScrollArea, TextEdit, Ui, vec2};
use std::ops::ControlFlow;

const WIDTH: f32 = 640.0;

pub struct OwnLimits(SpecDraft);

fn field(ui: &mut Ui, field: &mut Field) {
    let edit = TextEdit::singleline(&mut field.typed).desired_width(64.0).align(egui::Align2::RIGHT_CENTER);
    let response = ui.add_sized(vec2(72.0, 22.0), edit);
    focus::name(&response, egui::Role::TextInput, &field.label);
}

impl OwnLimits {
    pub fn open(scene: &Scene) -> Self {
        Self(match (scene.instance.parameters.chosen(), scene.instance.config.spec()) {
            (Chosen::BuiltIn(_), Some(spec)) => SpecDraft::from_built_in(&spec),
            (Chosen::OwnSpec, Some(_)) => SpecDraft::from_text(&scene.settings.own_spec),
            _ => {
                SpecDraft::from_text(&format!("target_lufs = {}\ntolerance_lu = 1", scene.scale.target_lufs))
            }
        })
    }

    /// Shows the form, and breaks when it is to be closed.
    pub fn show(&mut self, ui: &Ui, scene: &Scene) -> ControlFlow<()> {
        let modal = Modal::new(Id::unique("own limits")).show(ui.ctx(), |ui| {
            ui.set_width(WIDTH);
            ui.label(RichText::new("Limits of your own").font(bold(BODY)));
            self.loudness(ui);
            ui.separator();
            ScrollArea::vertical().max_height(250.0).min_scrolled_height(250.0).auto_shrink(false).show(
                ui,
                |ui| {
                    self.limits(ui);
                    focus::keep_in_view(ui);
                },
            );
            ui.separator();
            self.buttons(ui, scene)
        });
        if modal.should_close() { ControlFlow::Break(()) } else { modal.inner }
    }

    fn loudness(&mut self, ui: &mut Ui) {
        let draft = &mut self.0;
        ui.horizontal(|ui| {
            let label = ui.label("Name").id;
            ui.add(TextEdit::singleline(&mut draft.title).desired_width(220.0)).labelled_by(label);
            ui.add_space(GAP);
            ui.label("Judge");
            ui.radio_value(&mut draft.subject, Subject::Programme, "Programme");
            ui.radio_value(&mut draft.subject, Subject::Dialogue, "Dialogue");
            ui.radio_value(&mut draft.subject, Subject::Either, "Either");
        });
        ui.horizontal(|ui| {
            for (words, one) in ["Target", "LUFS ±", "LU, or from", "to"].into_iter().zip(&mut draft.loudness)
            {
                ui.label(words);
                field(ui, one);
            }
            ui.label("LUFS");
        });
        if let Some(is_service) = &mut draft.is_service {
            ui.checkbox(is_service, "Only adjust the level, as a streaming service does, and fail nothing");
        }
    }

    fn limits(&mut self, ui: &mut Ui) {
        Grid::new("limits").spacing(vec2(2.0 * GAP, GAP / 2.0)).show(ui, |ui| {
            for title in ["Empty is no limit", "Lowest", "Highest", "Advised from", "Advised to"] {
                ui.label(RichText::new(title).font(regular(SMALL)).color(QUIET));
            }
            ui.end_row();
            for row in &mut self.0.rows {
                let description = row.quantity.description();
                ui.label(format!("{}, {}", description.label, description.unit));
                row.fields.iter_mut().for_each(|one| field(ui, one));
                ui.end_row();
            }
        });
    }

    fn buttons(&self, ui: &mut Ui, scene: &Scene) -> ControlFlow<()> {
        let finished = self.0.finish();
        let (words, colour) = match &finished {
            Ok((spec, _)) => (scene.scale.words().limits(spec), QUIET),
            Err(fault) => (format!("! {fault}."), AMBER),
        };
        ui.allocate_ui(vec2(WIDTH, 44.0), |ui| {
            ui.set_min_height(44.0);
            ui.label(RichText::new(words).font(regular(SMALL)).color(colour));
        });
        let buttons = ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            let [uses, keeps, exports] = ["Use", "Use and keep as a preset", "Use and export…"]
                .map(|name| ui.add_enabled(finished.is_ok(), Button::new(name)).clicked());
            (uses, keeps, exports, ui.button("Cancel").clicked())
        });
        let (uses, keeps, exports, cancels) = buttons.inner;
        let Some((spec, text)) = finished.ok().filter(|_| uses || keeps || exports) else {
            return if cancels { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        };
        scene.use_own_spec(text.clone());
        if keeps {
            scene.instance.presets.keep(Preset { title: spec.title, text });
        } else if exports {
            scene.wish.set(Some(Wish::Dialog(Purpose::ExportSpec)));
        }
        ControlFlow::Break(())
    }
}
