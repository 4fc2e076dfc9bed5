//! The classic meters, side by side.

use super::comparison;
use crate::editor::scene::Scene;
use crate::editor::theme::{BLUE, GREEN, QUIET, SLATE, SMALL, TEXT, regular};
use crate::editor::widgets::bars::LEVELS_DB;
use crate::editor::widgets::paint::{self, Axis, cut_left, cut_top, whole};
use crate::editor::widgets::scale::STEPS_LU;
use crate::plugin::settings::ClassicPage;
use egui::{Align, Align2, Button, Rangef, Rect, RichText, Stroke, Ui, pos2, vec2};
use loudline_analysis::text::signed;
use loudline_engine::meter::classic::ClassicMeter::{self, *};
use loudline_engine::meter::classic::{Bar, ClassicReadings};
use loudline_engine::meter::internals::ClassicMeterInternals;

const AXIS_WIDTH: f32 = 34.0;

fn caption_and_help(meter: ClassicMeter) -> (&'static str, &'static str) {
    match meter {
        Vu => ("VU", "Volume units, from the line-up level under Settings."),
        PpmType1 => ("PPM I", "The 5 ms peak programme meter (DIN)."),
        PpmType2 => ("PPM II", "The 10 ms peak programme meter (BBC, EBU)."),
        SamplePeak => ("Sample", "The largest sample."),
        ReconstructedPeak => ("True pk", "The reconstructed peak, with a PPM's return."),
        Cbs => (
            "CBS approx.",
            "Jones and Torick's loudness indicator. An approximation: its band gains are not the published ones. The green line is the long-term peak average.",
        ),
        ChannelMomentary => ("Momentary", "Each channel's share of the momentary loudness."),
        ChannelShortTerm => ("Short-term", "Each channel's share of the short-term loudness."),
        other => (other.naming()[1], ""),
    }
}

pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) {
    let (toolbar, view) = (cut_top(&mut rect, 24.0), scene.instance.meters.readings());
    paint::row(ui, toolbar, Align::Min, |ui| {
        for (page, name) in [
            (ClassicPage::Meters, "Meters"),
            (ClassicPage::Channels, "Channels"),
            (ClassicPage::Comparison, "Comparison"),
        ] {
            if ui.selectable_label(scene.settings.classic_page == page, name).clicked() {
                scene.instance.config.change_settings(|settings| settings.classic_page = page);
            }
        }
        if view.missed_audio {
            ui.colored_label(crate::editor::theme::AMBER, "! Audio missed").on_hover_text(
                "Some audio came too fast for these meters. The main readings have all of it.",
            );
        }
    });
    cut_top(&mut rect, 6.0);
    let readings = view.meters.classic.as_ref();
    match scene.settings.classic_page {
        ClassicPage::Meters => {
            let width = rect.width() - 8.0 - AXIS_WIDTH - (rect.width() / 6.0).max(104.0);
            group(
                ui,
                cut_left(&mut rect, width),
                scene,
                readings,
                &[Vu, PpmType1, PpmType2, SamplePeak, ReconstructedPeak],
            );
            cut_left(&mut rect, 8.0);
            group(ui, rect, scene, readings, &[Cbs]);
        }
        ClassicPage::Channels => group(ui, rect, scene, readings, &[ChannelMomentary, ChannelShortTerm]),
        ClassicPage::Comparison => comparison::show(ui, toolbar, rect, scene, &view),
    }
}

/// Draws a group of meters that share a scale.
fn group(
    ui: &mut Ui,
    mut rect: Rect,
    scene: &Scene,
    readings: Option<&ClassicReadings>,
    meters: &[ClassicMeter],
) {
    let (scale, is_loudness) = (scene.scale, matches!(meters[0], Cbs | ChannelMomentary | ChannelShortTerm));
    cut_left(&mut rect, AXIS_WIDTH);
    let plot = rect
        .with_min_y(rect.top() + 34.0)
        .with_max_y(rect.bottom() - if meters[0] == ChannelMomentary { 48.0 } else { 30.0 });
    let axis = Axis::upward(if is_loudness { scale.range_lufs() } else { LEVELS_DB }, plot);
    paint::label(
        ui,
        rect.left_top() + vec2(-5.0, 12.0),
        Align2::RIGHT_CENTER,
        if is_loudness { scale.unit() } else { "dB" },
    );
    if is_loudness {
        axis.grid(ui, plot.x_range(), axis.ticks(scale.target_lufs, &STEPS_LU, 16.0), |lufs| {
            scale.mark(lufs)
        });
    } else {
        axis.grid(ui, plot.x_range(), axis.ticks(0.0, &[5.0, 10.0], 15.0), whole);
    }
    let width = rect.width() / meters.len() as f32;
    for &meter in meters {
        let (mut column, (name, help), is_on) = (
            cut_left(&mut rect, width).shrink2(vec2(2.0, 0.0)),
            caption_and_help(meter),
            scene.settings.shows(meter),
        );
        ui.scope_builder(
            egui::UiBuilder::new()
                .max_rect(cut_top(&mut column, 24.0))
                .layout(egui::Layout::top_down_justified(Align::Center)),
            |ui| {
                ui.spacing_mut().button_padding.x = 1.0;
                ui.style_mut().override_font_id = Some(regular(SMALL));
                scene.switch(ui, name, is_on, |settings, on| settings.show(meter, on)).on_hover_text(help);
            },
        );
        if !is_on {
            continue;
        }
        let mut bars: Vec<_> = readings.into_iter().flat_map(|readings| readings.bars(meter)).collect();
        bars.resize(if meter == Cbs { 1 } else { scene.layout.channels().len() }, Bar::default());
        let pitch = ((column.width() - 6.0) / bars.len() as f32).min(if is_loudness { 38.0 } else { 22.0 });
        for (n, bar) in bars.iter().enumerate() {
            let x = Rangef::point(column.center().x + (n as f32 - (bars.len() - 1) as f32 / 2.0) * pitch)
                .expand(pitch * 0.42);
            let (limit, colour) = if is_loudness { (scale.target_lufs, BLUE) } else { (0.0, SLATE) };
            axis.bar(ui, x, bar.level_db, limit, colour, bar.max_db.map(|db| (db, TEXT)));
            if let Some(lufs) =
                readings.and_then(ClassicReadings::cbs_peak_average_lufs).filter(|_| meter == Cbs)
            {
                ui.painter().hline(x.expand(5.0), axis.at(lufs), Stroke::new(3.0, GREEN));
            }
            if matches!(meter, ChannelMomentary | ChannelShortTerm) {
                paint::channel_name(
                    ui,
                    x,
                    plot.bottom() + 3.0,
                    scene.layout.channels()[n].label(),
                    pitch > 24.0,
                );
            }
        }
        let max = bars.iter().filter_map(|bar| bar.max_db).reduce(f64::max);
        let hold = if is_loudness {
            scale.with_unit(max)
        } else {
            format!("{} {}", signed(max), if meter == Vu { "VU" } else { meter.naming()[2] })
        };
        let button = Button::new(RichText::new(hold).font(regular(SMALL)).color(if max.is_some() {
            TEXT
        } else {
            QUIET
        }))
        .wrap_mode(egui::TextWrapMode::Extend);
        let place = Rect::from_center_size(
            pos2(column.center().x, column.bottom() - 10.0),
            vec2(column.width().min(96.0), 20.0),
        );
        ui.spacing_mut().button_padding = vec2(1.0, 2.0);
        let response = ui
            .place(place, button)
            .on_hover_text(format!("The highest that {} has read. Click to reset it.", meter.naming()[1]));
        if response.clicked() {
            scene.instance.meters.reset_classic(meter);
        }
    }
}
