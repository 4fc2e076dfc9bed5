//! The settings tab.

use super::places;
use crate::editor::scene::{Purpose, Scene, Wish};
use crate::editor::theme::{QUIET, SMALL, bold};
use crate::editor::widgets::{focus, work};
use crate::plugin::parameters::{Chosen, TARGETS_LUFS};
use crate::plugin::settings::{Display, Settings, TEXT_SIZES_PERCENT};
use crate::plugin::{defaults, folder_override};
use egui::{Align, DragValue, Layout, Rect, RichText, ScrollArea, TextEdit, Ui, UiBuilder, vec2};
use loudline_engine::meter::internals::LayoutInternals;
use loudline_engine::meter::options::MAX_WINDOW_S;
use nice_plug_core::params::{BoolParam, IntParam};
use std::ops::RangeInclusive;

/// Text that is being typed, and takes effect when it is done.
#[derive(Default)]
pub struct TypedTexts {
    report_folder: Option<String>,
    ffmpeg_folder: Option<String>,
    places: places::Fields,
}

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene, drafts: &mut TypedTexts) {
    let mut settings = scene.settings.clone();
    ui.scope_builder(UiBuilder::new().max_rect(rect), |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            starting(ui, scene);
            display(ui, scene, &mut settings);
            line(
                ui,
                "Timecode",
                "Tell places as timecode. The start is that of the host's second 0.",
                |ui| {
                    drafts.places.timecode(ui, &mut settings);
                },
            );
            measuring(ui, scene);
            files(ui, scene, &mut settings, drafts);
            ui.collapsing("Advanced", |ui| {
                leaving_ebu_mode(ui, scene);
                classic(ui, &mut settings);
            });
            focus::keep_in_view(ui);
        });
    });
    if settings != scene.settings {
        scene.instance.config.change_settings(|current| *current = settings);
    }
}

fn starting(ui: &mut Ui, scene: &Scene) {
    heading(ui, "STARTING");
    if !scene.is_unset() {
        line(ui, "Work", "Sets the spec, and a scale that suits it.", |ui| {
            ui.horizontal_wrapped(|ui| work::buttons(ui, scene));
        });
    }
    let help = "The spec, the mode, the scale and the view. A project's own settings always win.";
    line(ui, "New instances", help, |ui| {
        let path = defaults::path();
        let button =
            ui.add_enabled(path.is_some(), egui::Button::new("Save as my default")).on_hover_text(help);
        if let Some(path) = path.filter(|_| button.clicked()) {
            scene.instance.errands.save_defaults(path);
        }
    });
}

fn heading(ui: &mut Ui, words: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(words).font(bold(SMALL)).color(QUIET));
}

fn line(ui: &mut Ui, name: &str, help: &str, add: impl FnOnce(&mut Ui)) {
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 24.0),
        Layout::left_to_right(Align::Center),
        |ui| {
            let width = ui.label(name).on_hover_text(help).rect.width();
            ui.add_space(130.0 - width);
            add(ui);
        },
    );
}

fn choices<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, choices: &[(T, &str)]) {
    choices.iter().for_each(|&(choice, name)| _ = ui.radio_value(value, choice, name));
}

fn number<'a>(value: &'a mut f64, range: RangeInclusive<f64>, unit: &str) -> DragValue<'a> {
    let minus = |value: f64, _| format!("{value:.1}").replace('-', "−");
    DragValue::new(value)
        .range(range)
        .speed(0.1)
        .max_decimals(1)
        .custom_formatter(minus)
        .suffix(format!(" {unit}"))
        .update_while_editing(false)
}

fn tick(ui: &mut Ui, scene: &Scene, param: &BoolParam, name: &str) {
    let mut is_on = param.value();
    if ui.checkbox(&mut is_on, name).changed() {
        scene.set(param, is_on);
    }
}

fn display(ui: &mut Ui, scene: &Scene, settings: &mut Settings) {
    heading(ui, "DISPLAY");
    line(ui, "Target", "Changing it leaves the spec for a target of your own.", |ui| {
        let (parameters, mut lufs) = (&scene.instance.parameters, scene.scale.target_lufs);
        if ui
            .add(
                number(
                    &mut lufs,
                    f64::from(*TARGETS_LUFS.start())..=f64::from(*TARGETS_LUFS.end()),
                    scene.scale.absolute_unit(),
                )
                .clamp_existing_to_range(false),
            )
            .changed()
        {
            scene.set(&parameters.target_lufs, lufs as f32);
            scene.choose_spec(Chosen::OwnTarget);
        }
        choices(ui, &mut settings.lkfs, &[(false, "LUFS"), (true, "LKFS")]);
    });
    line(
        ui,
        "Scale",
        "The two scales of EBU Tech 3341, or −60 to 0, in absolute units or in LU from the target.",
        |ui| {
            for (is_wide, name) in [(false, "EBU +9"), (true, "EBU +18")] {
                if ui.radio(!settings.full_scale && settings.wide_scale == is_wide, name).clicked() {
                    settings.wide_scale = is_wide;
                    settings.full_scale = false;
                }
            }
            ui.radio_value(&mut settings.full_scale, true, "Full");
            ui.add_space(14.0);
            choices(ui, &mut settings.relative, &[(false, "Absolute"), (true, "Relative")]);
        },
    );
    line(ui, "Meter", "The display types of ITU-R BS.1771.", |ui| {
        choices(
            ui,
            &mut settings.display,
            &[
                (Display::Bar, "Bar"),
                (Display::Type1, "Type I"),
                (Display::Type2, "Type II"),
                (Display::Needle, "Needle"),
            ],
        );
    });
    line(ui, "Text size", "The size of the text and the controls. The window grows with them.", |ui| {
        for percent in TEXT_SIZES_PERCENT {
            if ui.radio(settings.text_size_percent == percent, format!("{percent} %")).clicked() {
                settings.set_text_size(percent);
                scene.wish.set(Some(Wish::View(settings.view)));
            }
        }
    });
    line(ui, "Peak lamp", "When the lamp above the peak bars lights.", |ui| {
        let lamps = [(false, "At the spec's limit"), (true, "At −2 dBTP (BS.1771)")];
        choices(ui, &mut settings.has_bs1771_lamp, &lamps);
    });
}

fn measuring(ui: &mut Ui, scene: &Scene) {
    let parameters = &scene.instance.parameters;
    heading(ui, "MEASURING");
    let help = "In Transport mode. Restart: when play begins somewhere else. Jump: on loops and seeks too.";
    line(ui, "Reset on", help, |ui| _ = scene.choose(ui, &parameters.reset_on, 170.0).0.on_hover_text(help));
    // A mono file can be checked in an instance of any width.
    line(ui, "Mono", "From two loudspeakers it is 3 LU louder.", |ui| {
        tick(ui, scene, &parameters.dual_mono, "Mono as dual mono")
    });
    if scene.layout.channels().len() > 2 {
        let help =
            "The host tells a plugin only how many channels it has. A change starts a new measurement.";
        line(ui, "Channel order", help, |ui| {
            scene.choose(ui, &parameters.channel_order, 170.0);
            ui.colored_label(QUIET, scene.layout.labels().replace(',', " "));
        });
    }
    line(ui, "Dialogue", "Specs that judge dialogue switch this on themselves.", |ui| {
        tick(ui, scene, &parameters.dialogue, "Measure dialogue loudness")
    });
    line(ui, "Own limits", "They are saved with the project.", |ui| {
        if ui.button("Edit…").clicked() {
            scene.wish.set(Some(Wish::OwnLimits));
        }
        if ui.button("Load a spec…").clicked() {
            scene.wish.set(Some(Wish::Dialog(Purpose::Spec)));
        }
    });
}

fn files(ui: &mut Ui, scene: &Scene, settings: &mut Settings, drafts: &mut TypedTexts) {
    heading(ui, "FILES");
    let help = "A JSON report is written here whenever playback stops. With no folder there are none, and logs go to Documents/Loudline.";
    line(ui, "Report folder", help, |ui| {
        if let Some(folder) = folder_override() {
            ui.add(egui::Label::new(format!("LOUDLINE_REPORT_DIR: {}", folder.display())).truncate());
            return;
        }
        if ui.button("Choose…").clicked() {
            scene.wish.set(Some(Wish::Dialog(Purpose::ReportFolder)));
        }
        folder_field(ui, &mut settings.report_folder, &mut drafts.report_folder, "None");
    });
    line(
        ui,
        "Log",
        "A CSV file of every meter's minimum and maximum. Each start of measuring begins a new one.",
        |ui| {
            ui.checkbox(&mut settings.logging, "Write a row every");
            ui.add(
                DragValue::new(&mut settings.log_interval_s)
                    .range(1..=3600)
                    .suffix(" s")
                    .update_while_editing(false),
            );
        },
    );
    let help =
        "The Files page needs ffmpeg and ffprobe for some formats. Name their folder if they are not found.";
    line(ui, "ffmpeg folder", help, |ui| {
        folder_field(ui, &mut settings.ffmpeg_folder, &mut drafts.ffmpeg_folder, "The usual places");
    });
}

/// What is typed takes effect when the field loses the focus.
fn folder_field(ui: &mut Ui, folder: &mut String, draft: &mut Option<String>, hint: &str) {
    let mut text = draft.take().unwrap_or_else(|| folder.clone());
    let field = TextEdit::singleline(&mut text).hint_text(hint).desired_width(ui.available_width() - 12.0);
    if ui.add(field).has_focus() {
        *draft = Some(text);
    } else {
        *folder = text;
    }
}

fn leaving_ebu_mode(ui: &mut Ui, scene: &Scene) {
    let parameters = &scene.instance.parameters;
    heading(ui, "OUTSIDE EBU MODE");
    line(ui, "Ballistics", "How momentary loudness responds. A change starts a new measurement.", |ui| {
        _ = scene.choose(ui, &parameters.ballistics, 200.0)
    });
    line(ui, "Integration", "Including the LFE starts a new measurement.", |ui| {
        tick(ui, scene, &parameters.ungated, "Ungated (BS.1770-1)");
        tick(ui, scene, &parameters.include_lfe, "LFE at +10 dB");
    });
    let window = |ui: &mut Ui, param: &IntParam| {
        let mut seconds = param.value();
        let words = |s: f64, _| if s == 0.0 { "whole measurement".to_owned() } else { format!("last {s} s") };
        let read = |text: &str| text.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok().or(Some(0.0));
        if ui
            .add(
                DragValue::new(&mut seconds)
                    .range(0..=MAX_WINDOW_S as i32)
                    .custom_formatter(words)
                    .custom_parser(read)
                    .update_while_editing(false),
            )
            .changed()
        {
            scene.set(param, seconds);
        }
    };
    line(ui, "Integrated over", "A rolling window of up to 10800 s. Type 0 for none.", |ui| {
        window(ui, &parameters.integration_window_s)
    });
    line(ui, "Range over", "A rolling window of 10 to 10800 s. Type 0 for none.", |ui| {
        window(ui, &parameters.range_window_s)
    });
}

fn classic(ui: &mut Ui, settings: &mut Settings) {
    heading(ui, "CLASSIC METERS");
    line(ui, "VU line-up", "The peak level of a sine that reads 0 VU.", |ui| {
        ui.add(number(&mut settings.vu_line_up_dbfs, -60.0..=0.0, "dBFS"));
        choices(ui, &mut settings.vu_line_up_dbfs, &[(-18.0, "EBU"), (-20.0, "SMPTE")]);
    });
    line(ui, "CBS gain", "Added to the CBS meter.", |ui| {
        _ = ui.add(number(&mut settings.cbs_gain_db, -20.0..=20.0, "dB"))
    });
    line(ui, "CBS peak average", "The period over which its peaks are averaged.", |ui| {
        _ = ui.add(number(&mut settings.cbs_average_s, 1.0..=30.0, "s"))
    });
}
