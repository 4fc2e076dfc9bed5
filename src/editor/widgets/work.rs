//! One click for the kind of work: a spec, and a scale that suits it.

use crate::editor::scene::Scene;
use crate::plugin::Measure;
use crate::plugin::parameters::Chosen;
use egui::Ui;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Plus9,
    Plus18,
    Full,
}

/// A mastered song can be 10 LU above any service's level, and a film swings far around its dialogue.
const KINDS: [(&str, &str, Reach); 6] = [
    ("Music", "spotify", Reach::Full),
    ("Podcast", "apple-podcasts", Reach::Plus9),
    ("Audiobook", "acx", Reach::Plus9),
    ("Broadcast", "ebu-r128", Reach::Plus9),
    ("Film and TV", "netflix", Reach::Plus18),
    ("Just measuring", "none", Reach::Full),
];

/// Here scenes are fixed and replayed. Chapters and episodes are rendered at one host time, and would replace each other.
const ON_TIMELINE: [&str; 2] = ["ebu-r128", "netflix"];

pub fn buttons(ui: &mut Ui, scene: &Scene) {
    for (name, spec, reach) in KINDS {
        let Some(chosen) = Chosen::named(spec) else { continue };
        let is_current = !scene.is_unset() && scene.instance.parameters.chosen() == chosen;
        if ui.add(egui::Button::new(name).selected(is_current)).on_hover_text(chosen.title()).clicked() {
            scene.choose_spec(chosen);
            if ON_TIMELINE.contains(&spec) {
                scene.set(&scene.instance.parameters.measure, Measure::Timeline);
            }
            scene.instance.config.change_settings(|settings| {
                settings.wide_scale = reach == Reach::Plus18;
                settings.full_scale = reach == Reach::Full;
            });
        }
    }
}
