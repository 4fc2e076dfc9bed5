//! The mix beside its stereo or mono downmix, and the correlation of its sides.

use crate::editor::scene::Scene;
use crate::editor::theme::{AMBER, BODY, GREEN, QUIET, SMALL, TEXT, WELL, regular};
use crate::editor::widgets::paint::{self, Axis, Column, cut_top};
use crate::plugin::DownmixFigures;
use crate::plugin::settings::Fold;
use egui::{Align, Align2, Rect, Stroke, Ui, pos2, vec2};
use loudline_analysis::text::{clock, signed};
use loudline_engine::meter::level::difference;

const COLUMNS: [Column; 4] = [
    Column { title: "", width: 190.0, align: Align::Min },
    Column { title: "Mix", width: 100.0, align: Align::Max },
    Column { title: "Downmix", width: 100.0, align: Align::Max },
    Column { title: "Change", width: 100.0, align: Align::Max },
];

pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) {
    let (settings, readings) = (&scene.settings, scene.instance.meters.readings());
    paint::row(ui, cut_top(&mut rect, 24.0), Align::Min, |ui| {
        let folds = [
            (Fold::Stereo, "Stereo", "ITU-R BS.775: centre and surrounds at −3 dB, and no LFE."),
            (Fold::Mono, "Mono", "The mean of left and right, on both loudspeakers."),
        ];
        for (fold, name, help) in folds {
            let is_on = settings.downmix == Some(fold);
            scene
                .switch(ui, name, is_on, |settings, on| settings.downmix = on.then_some(fold))
                .on_hover_text(help);
        }
        scene.switch(ui, "Correlation", settings.correlation, |settings, on| settings.correlation = on);
    });
    if settings.correlation {
        correlation(ui, cut_top(&mut rect, 52.0), readings.correlation);
    }
    match (&scene.figures.downmix, settings.downmix) {
        (Some(both), Some(_)) => table(ui, rect, both, scene.summary().duration_s),
        (None, Some(_)) => paint::placeholder(ui, rect, "Waiting for audio."),
        _ => paint::placeholder(ui, rect, "Switch on a downmix to see it beside the mix."),
    }
}

fn correlation(ui: &Ui, rect: Rect, value: Option<f64>) {
    let well = Rect::from_min_size(rect.min + vec2(196.0, 14.0), vec2(288.0, 14.0));
    let number = value.map_or("–".to_owned(), |value| format!("{value:+.2}").replace('-', "−"));
    let start = pos2(rect.left() + 6.0, well.center().y);
    paint::text(ui, start, Align2::LEFT_CENTER, format!("Correlation {number}"), regular(BODY), TEXT);
    let axis = Axis::rightward(-1.0..=1.0, well);
    ui.painter().rect_filled(well, 2.0, WELL);
    if let Some(value) = value {
        paint::fill(
            ui,
            axis.at(value.min(0.0))..=axis.at(value.max(0.0)),
            well.y_range(),
            if value < 0.0 { AMBER } else { GREEN },
        );
    }
    ui.painter().vline(axis.at(0.0), well.y_range().expand(2.0), Stroke::new(1.0, TEXT));
    for (mark, name) in [(-1.0, "−1"), (0.0, "0"), (1.0, "+1")] {
        paint::label(ui, pos2(axis.at(mark), well.bottom() + 4.0), Align2::CENTER_TOP, name);
    }
}

fn table(ui: &Ui, mut rect: Rect, figures: &DownmixFigures, programme_s: f64) {
    let DownmixFigures { mix, folded: downmix, duration_s, has_missed_audio } = *figures;
    let height = (rect.height() / 5.0).min(32.0);
    paint::table_titles(ui, cut_top(&mut rect, height), &COLUMNS);
    for (name, of_mix, of_downmix) in [
        ("Integrated, LUFS", mix.integrated_lufs, downmix.integrated_lufs),
        ("Short-term, LUFS", mix.short_term_lufs, downmix.short_term_lufs),
        ("True peak, dBTP", mix.true_peak_dbtp, downmix.true_peak_dbtp),
    ] {
        let cells =
            [name.to_owned(), signed(of_mix), signed(of_downmix), signed(difference(of_downmix, of_mix))];
        paint::table_row(ui, cut_top(&mut rect, height), &COLUMNS, &cells.map(|cell| (cell, TEXT)), BODY);
    }
    let (words, colour) = if has_missed_audio {
        ("Some audio came too fast, and is missing from these figures.".to_owned(), AMBER)
    } else if duration_s + 1.0 < programme_s {
        let [covered, all] = [duration_s, programme_s].map(clock);
        (
            format!(
                "Both cover only the {covered} of {all} that was played with the editor open or this on."
            ),
            AMBER,
        )
    } else {
        (format!("Both cover the whole {}.", clock(duration_s)), QUIET)
    };
    paint::confined(
        ui,
        cut_top(&mut rect, height).shrink2(vec2(6.0, 0.0)),
        &words,
        regular(SMALL),
        colour,
        1,
    );
}
