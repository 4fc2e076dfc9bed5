//! Colours and fonts.

use crate::delivery::Outcome;
use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Stroke, TextStyle, vec2,
};
use std::sync::{Arc, LazyLock};

pub const WINDOW: Color32 = Color32::from_rgb(0x14, 0x16, 0x1b);
pub const PANEL: Color32 = Color32::from_rgb(0x1d, 0x21, 0x29);
pub const WELL: Color32 = Color32::from_rgb(0x10, 0x12, 0x16);
pub const CONTROL: Color32 = Color32::from_rgb(0x2b, 0x31, 0x3c);
pub const GRID: Color32 = Color32::from_rgb(0x2c, 0x32, 0x3d);
pub const TEXT: Color32 = Color32::from_rgb(0xe7, 0xea, 0xf0);
pub const QUIET: Color32 = Color32::from_rgb(0x9a, 0xa3, 0xb2);
pub const BLUE: Color32 = Color32::from_rgb(0x3f, 0x92, 0xf0);
pub const DIM_BLUE: Color32 = Color32::from_rgb(0x36, 0x5a, 0x7e);
pub const SLATE: Color32 = Color32::from_rgb(0x7d, 0x8b, 0xa6);
pub const GREEN: Color32 = Color32::from_rgb(0x5f, 0xe3, 0xc0);
pub const AMBER: Color32 = Color32::from_rgb(0xff, 0xd0, 0x46);
pub const RED: Color32 = Color32::from_rgb(0xff, 0x65, 0x57);
pub const VIOLET: Color32 = Color32::from_rgb(0xd9, 0xb0, 0xff);

/// The space between panels, and that inside a panel's edge.
pub const GAP: f32 = 8.0;
pub const PADDING: f32 = 12.0;

/// All words are in one of these three sizes. Only the readouts' numbers grow with the window.
pub const SMALL: f32 = 11.5;
pub const BODY: f32 = 13.0;
pub const HEADING: f32 = 17.0;

static BOLD: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("bold".into()));

pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, BOLD.clone())
}

/// Returns a panel with a little of `colour` in it.
pub fn tinted(colour: Color32) -> Color32 {
    PANEL.lerp_to_gamma(colour, 0.16)
}

pub fn of_rgb([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn of_outcome(outcome: Outcome) -> Color32 {
    match outcome {
        Outcome::Pass => GREEN,
        Outcome::Fail => RED,
        Outcome::NotAssessed => AMBER,
        Outcome::Normalised => BLUE,
    }
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    let faces: [(&str, &'static [u8]); 3] = [
        ("regular", include_bytes!("fonts/Inter-Regular.otf")),
        ("bold", include_bytes!("fonts/Inter-SemiBold.otf")),
        ("signs", dejavu::sans::regular()),
    ];
    for (name, bytes) in faces {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
    }
    for (family, name) in
        [(FontFamily::Proportional, "regular"), (FontFamily::Monospace, "regular"), (BOLD.clone(), "bold")]
    {
        fonts.families.insert(family, vec![name.to_owned(), "signs".to_owned()]);
    }
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        for text in [TextStyle::Body, TextStyle::Button, TextStyle::Monospace] {
            style.text_styles.insert(text, regular(BODY));
        }
        style.spacing.button_padding = vec2(GAP, 3.5);
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.combo_height = 560.0;
        style.spacing.tooltip_width = 380.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.panel_fill = WINDOW;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = WELL;
        visuals.selection.bg_fill = DIM_BLUE;
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = TEXT;
        for (state, lift) in [
            (&mut widgets.inactive, 0.0),
            (&mut widgets.hovered, 0.12),
            (&mut widgets.open, 0.12),
            (&mut widgets.active, 0.2),
        ] {
            let fill = CONTROL.lerp_to_gamma(TEXT, lift);
            state.bg_fill = fill;
            state.weak_bg_fill = fill;
            state.fg_stroke.color = TEXT;
            state.bg_stroke = Stroke::NONE;
            state.corner_radius = CornerRadius::same(5);
            state.expansion = 0.0;
        }
    });
}
