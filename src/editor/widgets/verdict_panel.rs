//! The verdict, in the panel of the compact and the large view. What does not fit is a click away, and is never cut off.

use super::paint::{self, cut_right};
use crate::delivery::{Outcome, Verdict};
use crate::editor::scene::Scene;
use crate::editor::theme::{self, AMBER, GAP, PADDING, PANEL, QUIET, RED, SMALL, TEXT, regular};
use crate::plugin::Notice;
use crate::plugin::parameters::Chosen;
use crate::render::words::Mood;
use egui::{Align, Button, Color32, Popup, Rect, RichText, ScrollArea, Ui, vec2};
use loudline_analysis::findings::{Detail, Finding};

const BUTTON_WIDTH: f32 = 50.0;

pub struct Message {
    pub colour: Color32,
    /// The outcome in a few words, for when not even the first sentence fits.
    pub headline: String,
    /// The sentences, from the most important.
    pub sentences: Vec<String>,
}

/// Puts any trouble ahead of the verdict, for a view that has no other place for it.
pub fn show_with_trouble(ui: &mut Ui, rect: Rect, scene: &Scene, size: f32) {
    let mut message = message(scene);
    let notice = scene.instance.notices.all().pop_first();
    if let Some((_, trouble)) = notice.filter(|(source, _)| *source < Notice::Exported) {
        message.sentences.insert(0, format!("! {trouble}"));
        message.headline = format!("! Something needs attention.  {}", message.headline);
        message.colour = AMBER;
    }
    draw(ui, rect, &message, size);
}

fn draw(ui: &mut Ui, rect: Rect, Message { colour, headline, sentences }: &Message, size: f32) {
    ui.painter().rect_filled(rect, 8.0, if *colour == QUIET { PANEL } else { theme::tinted(*colour) });
    let (mut inner, ink) = (rect.shrink2(vec2(PADDING, 3.0)), colour.lerp_to_gamma(TEXT, 0.45));
    let painter = ui.painter().clone();
    let fits = |words: &str, size: f32, room: Rect| {
        painter.layout(words.to_owned(), regular(size), ink, room.width()).size().y <= room.height()
    };
    let whole = sentences.join("  ");
    // Widgets are numbered in order, so the button has a place of its own whether or not it is there.
    let mut ui = ui.new_child(egui::UiBuilder::new());
    if let Some(size) = [size, (0.8 * size).max(SMALL)].into_iter().find(|&size| fits(&whole, size, inner)) {
        paint::confined(&ui, inner, &whole, regular(size), ink, usize::MAX);
        return;
    }
    let button = Button::new(RichText::new("More").font(regular(SMALL)));
    let more = paint::row(&mut ui, cut_right(&mut inner, BUTTON_WIDTH), Align::Max, |ui| ui.add(button));
    let mut beginnings = (1..sentences.len()).rev().map(|count| sentences[..count].join("  "));
    let words = beginnings.find(|words| fits(words, size, inner)).unwrap_or_else(|| headline.clone());
    let rows = (inner.height() / (1.21 * size)).max(1.0) as usize;
    paint::confined(&ui, inner, &words, regular(size), ink, rows);
    Popup::menu(&more).width(rect.width().min(560.0) - 2.0 * GAP).show(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
        ScrollArea::vertical().show(ui, |ui| sentences.iter().for_each(|sentence| _ = ui.label(sentence)));
    });
}

fn of_verdict(verdict: &Verdict, scene: &Scene) -> Message {
    let words = scene.scale.words();
    let so_far = if scene.is_running() && scene.file.is_none() { " so far" } else { "" };
    let scope = format!("{so_far}{}", words.as_played(verdict, verdict.host_span));
    let subject = scene.file.as_ref().map_or(String::new(), |file| format!("{}: ", file.name));
    let lead = format!("{} {subject}", verdict.outcome.badge()[0]);
    let mut sentences = vec![format!("{lead}{}.", words.verdict_with(verdict, Mood::Measured, &scope))];
    sentences.extend(words.advice(verdict).filter(|_| verdict.outcome == Outcome::Fail));
    let has_caveat = verdict.warning_count > 0 || verdict.playback_shortfall_lu().is_some();
    Message {
        colour: if has_caveat && verdict.outcome != Outcome::Fail {
            AMBER
        } else {
            theme::of_outcome(verdict.outcome)
        },
        headline: format!("{lead}{}.", words.headline(verdict, Mood::Measured, so_far)),
        sentences,
    }
}

/// The badge shows departures from EBU Mode, and the user knows their own defaults.
pub fn is_news(finding: &Finding) -> bool {
    !finding.is_a_remark() && !matches!(finding.detail, Detail::NotEbuMode { .. } | Detail::FromDefaults {})
}

pub fn message(scene: &Scene) -> Message {
    let assessment = scene.shown();
    let plain = |colour, words: &str| Message {
        colour,
        headline: words.to_owned(),
        sentences: vec![words.to_owned()],
    };
    let mut message = match assessment.verdict() {
        _ if scene.is_unjudged_stem() => {
            plain(QUIET, "A stem has no verdict until you choose the work or a spec.")
        }
        Some(verdict) => of_verdict(verdict, scene),
        None if scene.instance.parameters.chosen() == Chosen::OwnSpec => {
            plain(AMBER, "? There are no limits of your own yet: set them from the menu of specs.")
        }
        None if !scene.has_target => plain(QUIET, "Just measuring: no limits are checked."),
        None => plain(QUIET, "No limits are checked against an own target."),
    };
    let is_empty = assessment.summary.sample_peak_dbfs.is_none();
    let mut others =
        scene.scale.words().messages(assessment.beside_the_verdicts().filter(|finding| is_news(finding)));
    others.extend(scene.scale.words().remark_on_regions(assessment));
    others.retain(|_| !is_empty);
    if is_empty && !assessment.summary.has_unusable_samples && scene.file.is_none() {
        message.colour = QUIET;
    } else if scene.is_over() {
        message.colour = RED;
    } else if message.colour == RED && scene.is_unset() && scene.file.is_none() {
        // Nobody has chosen this spec, so missing its target is no alarm.
        message.colour = QUIET;
    } else if message.colour == QUIET && !others.is_empty() {
        message.colour = AMBER;
    }
    message.sentences.extend(others.iter().map(|words| format!("! {words}.")));
    message
}
