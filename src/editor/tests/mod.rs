//! The editor, driven through egui_kittest with a real processor behind it.

mod files;
mod fixing;
mod keeping;
mod laps;
mod layout;
mod look;
mod meter;
mod mixdown;
mod own_limits;
mod reach;
mod seeing;
mod starting;
mod stems;
mod verdict_line;
mod versions;
mod views;

use super::app::App;
use super::theme;
use super::widgets::tabs::TABS;
use crate::plugin::settings::Settings;
use crate::plugin::{Bus, Instance, Processor, Transport, instances};
use egui::epaint::ClippedShape;
use egui::{Color32, Rect, Shape};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use loudline_rig::signal::Audio;
use std::sync::Arc;

struct Bench {
    instance: Arc<Instance>,
    processor: Processor,
    harness: Harness<'static, App>,
    position_frames: i64,
}

/// A piece of text as it was painted.
#[derive(Debug)]
struct Painted {
    text: String,
    place: Rect,
    clip: Rect,
    colour: Color32,
}

impl Bench {
    fn new(channels: usize) -> Self {
        Self::sized(channels, Settings::default().window, 1.0)
    }

    fn sized(channels: usize, window: [u32; 2], scale: f32) -> Self {
        let (instance, mut processor) = Instance::new();
        *instance.presets.folder.lock() = None;
        instance.activate(Bus::unnamed(48_000, channels));
        processor.activate(Bus::unnamed(48_000, channels));
        // The harness puts a margin of 8 around what it shows.
        let size = egui::Vec2::from(window.map(|size| size as f32 + 16.0));
        let builder = Harness::builder()
            .with_size(size)
            .with_pixels_per_point(scale)
            .with_step_dt(0.05)
            .with_context_setup(theme::install);
        let harness =
            builder.build_ui_state(|ui, app: &mut App| app.guarded_ui(ui), App::new(instance.clone()));
        Self { instance, processor, harness, position_frames: 0 }
    }

    /// Does the worker's share, and draws.
    fn draw(&mut self) {
        self.instance.open_taps();
        self.instance.catch_up();
        self.instance.errands.run();
        self.instance.presets.run(&self.instance.export);
        self.instance.figures.refresh();
        self.harness.step();
        self.instance.refresh_comparisons(&instances::all());
        self.harness.run_steps(2);
        assert!(!self.shows("Show the meter again"), "the editor panicked");
    }

    fn play(&mut self, audio: &Audio) {
        for start in (0..audio[0].len()).step_by(4800) {
            let block: Vec<_> =
                audio.iter().map(|channel| &channel[start..channel.len().min(start + 4800)]).collect();
            self.processor.process(&block, &Transport::playing_at(self.position_frames));
            self.position_frames += block[0].len() as i64;
            self.instance.catch_up();
        }
        self.draw();
    }

    /// Plays from a second of the host's time, and stops.
    fn play_from(&mut self, seconds: f64, audio: &Audio) {
        self.position_frames = (seconds * 48e3).round() as i64;
        self.play(audio);
        self.processor.interrupt();
        self.draw();
    }

    fn set(&mut self, change: impl FnOnce(&mut Settings)) {
        self.instance.config.change_settings(change);
        self.draw();
    }

    /// Opens a page by its tab, and then by its own name.
    fn open(&mut self, page: &str) {
        let (tab, pages) =
            TABS.into_iter().find(|(_, pages)| pages.iter().any(|&(_, name)| name == page)).unwrap();
        let is_tab = |label: String| label.trim_end_matches(" ✕") == tab;
        self.harness.get_by(|node| node.label().is_some_and(is_tab)).click_accesskit();
        self.harness.step();
        self.draw();
        if pages.len() > 1 {
            self.click(page);
        }
    }

    /// Returns true if the words are painted, or lie under the pointer somewhere.
    fn tells(&self, words: &str) -> bool {
        let mut helps =
            self.harness.query_all_by(|node| node.description().is_some_and(|help| help.contains(words)));
        self.shows(words) || helps.next().is_some()
    }

    #[track_caller]
    fn assert_tells(&self, all: &[&str]) {
        all.iter().for_each(|words| {
            assert!(
                self.tells(words),
                "no {words:?} in {:?}",
                Vec::from_iter(self.texts().into_iter().map(|painted| painted.text))
            )
        });
    }

    fn click(&mut self, label: &str) {
        self.harness.get_by_label(label).click_accesskit();
        self.harness.step();
        self.draw();
    }

    fn click_starting(&mut self, start: &str) {
        self.harness
            .get_by(|node| node.label().is_some_and(|label| label.starts_with(start)))
            .click_accesskit();
        self.harness.step();
        self.draw();
    }

    /// Replaces the text of a field, and presses Enter.
    fn enter(&mut self, label: &str, text: &str) {
        self.harness.get_by_label(label).focus();
        self.harness.run_steps(2);
        self.harness.key_press_modifiers(egui::Modifiers::COMMAND, egui::Key::A);
        self.harness.get_by_label(label).type_text(text);
        self.harness.key_press(egui::Key::Enter);
        self.harness.step();
        self.draw();
    }

    /// Returns a point in the graph, above a time on its axis.
    fn above(&self, time: &str) -> egui::Pos2 {
        let mark = self.texts().into_iter().rfind(|painted| painted.text == time).unwrap().place;
        egui::pos2(mark.center().x, mark.top() - 60.0)
    }

    /// Drags across the graph, between two times on its axis.
    fn drag(&mut self, from: &str, to: &str) {
        let [from, to] = [from, to].map(|time| self.above(time));
        self.harness.drag_at(from);
        self.harness.hover_at(to);
        self.draw();
        self.harness.drop_at(to);
        self.draw();
    }

    /// Returns the texts in the lowest row that begins with `name`, from left to right.
    fn row(&self, name: &str) -> Vec<String> {
        let mut texts = self.texts();
        let named = texts.iter().filter(|painted| painted.text == name).map(|painted| painted.place);
        let first = named
            .max_by(|a, b| a.top().total_cmp(&b.top()))
            .unwrap_or_else(|| panic!("no {name} in {texts:?}"));
        texts.retain(|painted| {
            painted.place.left() > first.right() && (painted.place.center().y - first.center().y).abs() < 6.0
        });
        texts.sort_by(|a, b| a.place.left().total_cmp(&b.place.left()));
        texts.into_iter().map(|painted| painted.text).collect()
    }

    fn shapes(&self) -> Vec<ClippedShape> {
        fn flatten(outer: &ClippedShape, shape: &Shape) -> Vec<ClippedShape> {
            match shape {
                Shape::Vec(shapes) => shapes.iter().flat_map(|shape| flatten(outer, shape)).collect(),
                _ => vec![ClippedShape { shape: shape.clone(), ..outer.clone() }],
            }
        }
        self.harness.output().shapes.iter().flat_map(|clipped| flatten(clipped, &clipped.shape)).collect()
    }

    fn texts(&self) -> Vec<Painted> {
        let painted = |clipped: ClippedShape| match clipped.shape {
            Shape::Text(text) if !text.galley.text().is_empty() => {
                let colour = text.galley.job.sections[0].format.color;
                Some(Painted {
                    text: text.galley.text().to_owned(),
                    place: text.visual_bounding_rect(),
                    clip: clipped.clip_rect,
                    colour,
                })
            }
            _ => None,
        };
        self.shapes().into_iter().filter_map(painted).collect()
    }

    fn shows(&self, words: &str) -> bool {
        self.texts().iter().any(|painted| painted.text.contains(words))
    }

    #[track_caller]
    fn assert_shows(&self, all: &[&str]) {
        let texts: Vec<_> = self.texts().into_iter().map(|painted| painted.text).collect();
        all.iter().for_each(|words| assert!(self.shows(words), "no {words:?} in {texts:?}"));
    }

    /// Returns the number and the unit that are painted after a readout's name.
    fn readout(&self, name: &str) -> String {
        let texts =
            self.texts().into_iter().map(|painted| painted.text).skip_while(|text| text != name).skip(1);
        texts
            .filter(|text| text != "unsettled" && text != "OF THE FILE")
            .take(2)
            .collect::<Vec<_>>()
            .join(" ")
    }
}
