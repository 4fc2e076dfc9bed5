//! The settings for places: timecode, and the programme's range.

use crate::editor::scene::Scene;
use crate::editor::theme::{AMBER, QUIET};
use crate::editor::widgets::focus;
use crate::editor::widgets::place_field::{Field, seconds};
use crate::plugin::settings::Settings;
use egui::{ComboBox, Ui};
use loudline_analysis::time::timecode::{RATES, Timecode};
use loudline_analysis::time::{ProgrammeClock, Timebase};
use loudline_engine::meter::grid::SLICES_PER_SECOND;
use loudline_engine::meter::slice::seconds_at;

#[derive(Default)]
pub struct Fields {
    start: Field,
    from: Field,
    to: Field,
}

fn labelled(
    ui: &mut Ui,
    name: &str,
    field: &mut Field,
    current: String,
    take: impl FnOnce(&str) -> Result<(), String>,
) {
    let label = ui.colored_label(QUIET, name).id;
    field.show(ui, 104.0, current, take).labelled_by(label);
}

fn complain(ui: &mut Ui, fault: Option<&String>) {
    if let Some(fault) = fault {
        ui.add(egui::Label::new(egui::RichText::new(fault).color(AMBER)).truncate());
    }
}

impl Fields {
    pub fn timecode(&mut self, ui: &mut Ui, settings: &mut Settings) {
        let shown = if settings.timecode_rate.is_empty() { "Off" } else { &settings.timecode_rate };
        let list =
            ComboBox::from_id_salt("rate").selected_text(shown.to_owned()).width(90.0).show_ui(ui, |ui| {
                ui.selectable_value(&mut settings.timecode_rate, String::new(), "Off");
                for (name, _) in RATES {
                    ui.selectable_value(&mut settings.timecode_rate, name.to_owned(), name);
                }
            });
        focus::name(&list.response, egui::Role::ComboBox, "Frame rate");
        let Ok(rate) = settings.timecode_rate.parse() else { return };
        labelled(ui, "Session start", &mut self.start, settings.timecode_start.clone(), |typed| {
            let from_midnight = Timecode { rate, start_s: 0.0 };
            settings.timecode_start = from_midnight.label(seconds(typed, Some(from_midnight))?);
            Ok(())
        });
        complain(ui, self.start.fault.as_ref());
    }

    pub fn programme(&mut self, ui: &mut Ui, scene: &Scene, settings: &mut Settings) {
        if scene.instance.parameters.measure.value() != crate::plugin::Measure::Timeline {
            ui.colored_label(QUIET, "A range can be set in Timeline mode.");
            return;
        }
        let timecode = settings.timecode();
        let range = settings.programme().or(scene.figures.extent.clone()).unwrap_or(0..0);
        let timebase = Timebase::unanchored(timecode);
        let label = |slice: i64| timebase.label(ProgrammeClock::time(seconds_at(slice, 0)));
        // The range takes in the whole of any slice that it touches.
        let slice = |typed: &str| seconds(typed, timecode).map(|seconds| seconds * SLICES_PER_SECOND);
        labelled(ui, "From", &mut self.from, label(range.start), |typed| {
            let start = (slice(typed)? + 1e-6).floor() as i64;
            settings.programme = Some([start, range.end.max(start + 1)]);
            Ok(())
        });
        labelled(ui, "To", &mut self.to, label(range.end), |typed| {
            let end = (slice(typed)? - 1e-6).ceil() as i64;
            if end <= range.start {
                return Err("it must end after it begins".to_owned());
            }
            settings.programme = Some([range.start, end]);
            Ok(())
        });
        if settings.programme.is_some() && ui.button("All that was played").clicked() {
            settings.programme = None;
            self.from = Default::default();
            self.to = Default::default();
        }
        complain(ui, self.from.fault.as_ref().or(self.to.fault.as_ref()));
    }
}
