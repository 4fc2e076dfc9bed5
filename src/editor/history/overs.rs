//! The list of places where a limit is broken, the audio has a fault, or the checked file differs.

use crate::editor::scene::Scene;
use crate::editor::theme::{QUIET, SMALL, regular};
use egui::{Button, Rect, RichText, ScrollArea, Ui, UiBuilder};
use loudline_analysis::time::Stretch;

pub const WIDTH: f32 = 190.0;
const ROW_HEIGHT: f32 = 20.0;

/// Returns each place with what is wrong there, in the measurement's time and order.
fn all(scene: &Scene) -> Vec<(Stretch, String)> {
    let assessment = &scene.figures.assessment;
    let mut places = assessment.warned_places();
    for check in assessment.verdicts.iter().flat_map(|verdict| &verdict.checks) {
        let name = check.limit.quantity.description().short;
        places.extend(check.broken.iter().map(|&place| (place, name.to_owned())));
    }
    let differences = scene.figures.overlay.iter().flat_map(|overlay| &overlay.differences);
    places.extend(differences.map(|&place| (place, "file differs".to_owned())));
    places.sort_by(|a, b| a.0.start_s.total_cmp(&b.0.start_s));
    places.dedup();
    places
}

/// A fault such as clipping can lie under every limit, so a list that holds one is not called "Overs".
pub fn title(scene: &Scene) -> String {
    let name = if scene.figures.assessment.warned_places().is_empty() { "Overs" } else { "To check" };
    format!("{name}: {}", all(scene).len())
}

/// Shows the list, and returns the place that was clicked.
pub fn list(ui: &mut Ui, rect: Rect, scene: &Scene) -> Option<Stretch> {
    let (places, mut clicked) = (all(scene), None);
    let timebase = &scene.figures.assessment.timebase;
    ui.scope_builder(UiBuilder::new().max_rect(rect.with_min_y(rect.top() + 8.0)), |ui| {
        if places.is_empty() {
            ui.colored_label(QUIET, "Nothing is wrong at any one place.");
        }
        ui.spacing_mut().item_spacing.y = 2.0;
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, places.len(), |ui, rows| {
            for (place, name) in &places[rows] {
                let mut words = format!("{} {name}", timebase.label(timebase.show_start(*place)));
                if place.end_s - place.start_s >= 1.0 {
                    words += &format!(", {:.0} s", place.end_s - place.start_s);
                }
                let words = RichText::new(words).font(regular(SMALL));
                let row = Button::new(words)
                    .truncate()
                    .frame_when_inactive(false)
                    .min_size(egui::vec2(0.0, ROW_HEIGHT));
                if ui.add(row).clicked() {
                    clicked = Some(*place);
                }
            }
        });
    });
    clicked
}
