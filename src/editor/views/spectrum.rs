//! Where in the spectrum the loudness comes from, now and in each snapshot.

use crate::editor::scene::Scene;
use crate::editor::theme::{BLUE, QUIET, TEXT};
use crate::editor::widgets::paint::{self, Axis, cut_top};
use crate::editor::widgets::scale::STEPS_LU;
use egui::{Align, Align2, Color32, Rangef, Rect, Shape, Stroke, Ui, pos2, vec2};
use loudline_analysis::text::{band_name, signed};
use loudline_engine::meter::level::{Power, difference};
use loudline_engine::meter::spectrum::Band;

const SPAN_LU: f64 = 48.0;

/// A snapshot's spectrum, moved to the present loudness so that only the balance differs.
struct Matched<'a> {
    name: &'a str,
    colour: Color32,
    bands_lufs: Vec<Option<f64>>,
}

fn total_lufs(bands_lufs: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    Power(bands_lufs.flatten().map(|lufs| Power::from_lufs(lufs).0).sum()).lufs()
}

fn matched<'a>(bands: &[Band], scene: &'a Scene) -> Vec<Matched<'a>> {
    let present_lufs = total_lufs(bands.iter().map(|band| band.average_lufs));
    let mut all = Vec::new();
    for (snapshot, colour) in scene.coloured_snapshots().filter(|(snapshot, _)| snapshot.is_drawn) {
        let own = &snapshot.kept.spectrum_lufs;
        let gain_db = difference(present_lufs, total_lufs(own.iter().copied())).unwrap_or(0.0);
        let bands_lufs = own.iter().map(|lufs| lufs.map(|lufs| lufs + gain_db)).collect();
        all.push(Matched { name: &snapshot.name, colour, bands_lufs });
    }
    all
}

pub fn show(ui: &mut Ui, mut rect: Rect, scene: &Scene) {
    let (mut toolbar, scale, view) =
        (cut_top(&mut rect, 24.0), scene.scale, scene.instance.meters.readings());
    toolbar.max.x = paint::row(ui, toolbar, Align::Max, |ui| {
        scene
            .switch(ui, "Analyse", scene.settings.spectrum, |settings, on| settings.spectrum = on)
            .on_hover_text("While it is on, it is in reports, and goes on with the editor closed.");
        if scene.settings.spectrum && ui.button("Reset average").clicked() {
            scene.instance.meters.reset_spectrum();
        }
        ui.cursor().right()
    });
    let Some(bands) = view.meters.spectrum.as_ref().filter(|_| scene.settings.spectrum) else {
        let words = if scene.settings.spectrum {
            "Waiting for audio."
        } else {
            "Switch on Analyse to see the loudness in third-octave bands."
        };
        return paint::placeholder(ui, rect, words);
    };
    let average = if view.missed_audio { "average (some audio missed)" } else { "average, K-weighted" };
    paint::legend(ui, toolbar, &[("■", BLUE, "now"), ("━", TEXT, average)]);
    let snapshots = matched(bands, scene);
    if !snapshots.is_empty() {
        snapshot_legend(ui, cut_top(&mut rect, 18.0), &snapshots);
    }
    let plot = Rect::from_min_max(rect.min + vec2(36.0, 22.0), rect.max - vec2(8.0, 20.0));
    let of_snapshots = snapshots.iter().flat_map(|snapshot| &snapshot.bands_lufs).copied();
    let averages_lufs = bands.iter().map(|band| band.average_lufs).chain(of_snapshots).flatten();
    let highest_lufs = averages_lufs.fold(scale.target_lufs - 3.0, f64::max);
    let top_lufs = scale.target_lufs + 6.0 * ((highest_lufs + 3.0 - scale.target_lufs) / 6.0).ceil();
    let levels = Axis::upward(top_lufs - SPAN_LU..=top_lufs, plot);
    paint::label(ui, plot.left_top() + vec2(-5.0, -9.0), Align2::RIGHT_BOTTOM, scale.unit());
    paint::label(ui, plot.left_bottom() + vec2(-5.0, 7.0), Align2::RIGHT_TOP, "Hz");
    levels.grid(ui, plot.x_range(), levels.ticks(scale.target_lufs, &STEPS_LU[1..], 24.0), |lufs| {
        scale.mark(lufs)
    });
    let pitch = plot.width() / bands.len() as f32;
    let middle = |number: usize| plot.left() + (number as f32 + 0.5) * pitch;
    for (number, band) in bands.iter().enumerate() {
        let (x, name) = (Rangef::point(middle(number)).expand(pitch * 0.42), band_name(band.centre_hz));
        if let Some(lufs) = band.live_lufs {
            paint::fill(ui, x, levels.at(lufs)..=plot.bottom(), BLUE);
        }
        if let Some(lufs) = band.average_lufs.filter(|lufs| levels.values.contains(lufs)) {
            ui.painter().hline(x, levels.at(lufs), Stroke::new(2.0, TEXT));
        }
        if number % 3 == 2 {
            paint::label(ui, pos2(x.center(), plot.bottom() + 7.0), Align2::CENTER_TOP, &name);
        }
        let column = Rect::from_x_y_ranges(x, plot.y_range());
        if ui.rect_contains_pointer(column) {
            paint::tooltip(ui, column, &name, &band_words(band, number, &snapshots, scene));
        }
    }
    for snapshot in &snapshots {
        let heights =
            snapshot.bands_lufs.iter().take(bands.len()).map(|lufs| levels.at(lufs.unwrap_or(f64::MIN)));
        let points = heights.enumerate().map(|(number, y)| pos2(middle(number), y)).collect();
        ui.painter().add(Shape::line(points, Stroke::new(1.6, snapshot.colour)));
    }
}

fn snapshot_legend(ui: &Ui, rect: Rect, snapshots: &[Matched]) {
    let name = |snapshot: &Matched| {
        format!("{}{}", if snapshot.bands_lufs.is_empty() { "no spectrum in " } else { "" }, snapshot.name)
    };
    let names: Vec<String> = snapshots.iter().map(name).collect();
    let mut entries = vec![("", QUIET, "At the present loudness:")];
    entries
        .extend(snapshots.iter().zip(&names).map(|(snapshot, name)| ("─", snapshot.colour, name.as_str())));
    paint::legend(ui, rect, &entries);
}

fn band_words(band: &Band, number: usize, snapshots: &[Matched], scene: &Scene) -> String {
    let [live, average] = [band.live_lufs, band.average_lufs].map(|lufs| scene.scale.with_unit(lufs));
    let mut words = format!("{} Hz: now {live}, average {average}", band_name(band.centre_hz));
    for snapshot in snapshots {
        let above_lu = difference(band.average_lufs, snapshot.bands_lufs.get(number).copied().flatten());
        words += &format!("\n{} LU against {}", signed(above_lu), snapshot.name);
    }
    words
}
