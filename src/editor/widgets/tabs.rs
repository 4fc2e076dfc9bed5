//! The row of tabs. Each is a kind of work, and some have two pages.

use super::paint;
use crate::editor::scene::Scene;
use crate::editor::theme::{BLUE, BODY, GAP, PADDING, QUIET, SMALL, TEXT, regular};
use crate::plugin::settings::{Fold, Settings, Tab};
use egui::{Align, Button, Rect, RichText, Stroke, Ui};
use loudline_analysis::text::clock;
use loudline_engine::meter::Layout;
use loudline_engine::meter::classic::ClassicMeter;
use loudline_engine::meter::internals::{ClassicMeterInternals, ClassicOptionsInternals};

pub const TABS: [(&str, &[(Tab, &str)]); 6] = [
    ("Loudness", &[(Tab::History, "History"), (Tab::Distribution, "Distribution")]),
    ("Balance", &[(Tab::Spectrum, "Spectrum"), (Tab::Downmix, "Downmix")]),
    ("Stems", &[(Tab::Stems, "Stems")]),
    ("Deliver", &[(Tab::Streaming, "Streaming"), (Tab::Files, "Files")]),
    ("Classic", &[(Tab::Classic, "Classic")]),
    ("Settings", &[(Tab::Settings, "Settings")]),
];

/// Opens a page, and starts what it shows if none of that is on.
fn open(settings: &mut Settings, tab: Tab, layout: Layout) {
    settings.tab = tab;
    match tab {
        Tab::Spectrum => settings.spectrum = true,
        Tab::Downmix if settings.downmix.is_none() && !settings.correlation => {
            settings.downmix = Some(Fold::usual_for(layout));
            settings.correlation = true;
        }
        Tab::Classic if !settings.classic().any_on() => {
            ClassicMeter::ALL.into_iter().for_each(|meter| settings.show(meter, true));
            settings.comparison = true;
        }
        _ => {}
    }
}

/// `has_failed_file` marks the tab that has the files.
pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene, has_failed_file: bool) {
    let (is_wide, mut chosen) = (rect.width() > 760.0, None);
    let size = if is_wide { BODY } else { SMALL };
    let is_open = |pages: &[(Tab, &str)]| pages.iter().any(|&(tab, _)| tab == scene.settings.tab);
    paint::row(ui, rect, Align::Min, |ui| {
        ui.spacing_mut().item_spacing.x = if is_wide { 16.0 } else { PADDING };
        for (name, pages) in TABS {
            let failed = pages.iter().find(|&&(tab, _)| tab == Tab::Files && has_failed_file);
            let words = RichText::new(if failed.is_some() { format!("{name} ✕") } else { name.to_owned() });
            let words = words.font(regular(size)).color(if is_open(pages) { TEXT } else { QUIET });
            let response = ui.add(Button::new(words).frame(false));
            if is_open(pages) {
                ui.painter().hline(response.rect.x_range(), rect.bottom() - 2.0, Stroke::new(2.0, BLUE));
            } else if response.clicked() {
                chosen = Some(failed.unwrap_or(&pages[0]).0);
            }
        }
    });
    paint::row(&mut ui.new_child(egui::UiBuilder::new()), rect, Align::Max, |ui| {
        ui.spacing_mut().item_spacing.x = GAP / 2.0;
        ui.spacing_mut().button_padding.y = 2.0;
        let open_pages =
            TABS.into_iter().map(|(_, pages)| pages).filter(|pages| pages.len() > 1 && is_open(pages));
        for &(tab, name) in open_pages.flatten().rev() {
            if ui
                .selectable_label(tab == scene.settings.tab, RichText::new(name).font(regular(SMALL)))
                .clicked()
            {
                chosen = Some(tab);
            }
        }
        if let Some(undo_s) = scene.figures.undo_s {
            let help =
                format!("Swap to the earlier measurement, of {}. Click again to swap back.", clock(undo_s));
            if paint::small_button(ui, "Undo reset").on_hover_text(help).clicked() {
                scene.instance.undo_reset();
            }
        }
    });
    if let Some(tab) = chosen {
        scene.instance.config.change_settings(|settings| open(settings, tab, scene.layout));
    }
}
