//! A field in which a place is typed.

use crate::editor::theme::AMBER;
use crate::render::words::Words;
use egui::{Response, TextEdit, Ui};
use loudline_analysis::time::timecode::{Place, PlaceInternals, Timecode};

/// A text field whose words take effect when they are done, and stay on show if they are wrong.
#[derive(Default)]
pub struct Field {
    draft: Option<String>,
    pub fault: Option<String>,
}

impl Field {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        width: f32,
        current: String,
        take: impl FnOnce(&str) -> Result<(), String>,
    ) -> Response {
        let mut draft = self.draft.take().unwrap_or_else(|| current.clone());
        let field = TextEdit::singleline(&mut draft)
            .desired_width(width)
            .text_color_opt(self.fault.as_ref().map(|_| AMBER));
        let response = ui.add(field);
        if response.lost_focus() {
            self.fault = if draft == current { None } else { take(&draft).err() };
        }
        if response.has_focus() || self.fault.is_some() {
            self.draft = Some(draft);
        }
        response
    }
}

/// Reads a typed place as a second of the host's time.
pub fn seconds(typed: &str, timecode: Option<Timecode>) -> Result<f64, String> {
    let place: Place = typed.parse()?;
    if timecode.is_none() && typed.matches([':', ';']).count() == 3 {
        return Err("choose a frame rate first".to_owned());
    }
    place.seconds(timecode).map_err(|reason| Words::EDITOR.reason(&reason))
}
