//! The verdict in one line: the result, its weightiest cause, and at most one button. The rest is under the pointer.

use super::paint;
use super::verdict_panel::{self, Message};
use crate::assessment::fixes::{Fix, Trouble, Weight};
use crate::delivery::Outcome;
use crate::editor::scene::{Scene, Wish};
use crate::editor::theme::{self, AMBER, BODY, PADDING, PANEL, QUIET, TEXT, regular};
use crate::plugin::PassSwap;
use crate::render::words::Mood;
use egui::{Align, Rect, RichText, Ui, vec2};
use loudline_analysis::findings::Detail;
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{clock, tenths};

pub const HEIGHT: f32 = 28.0;

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene) {
    let Message { colour, headline, mut sentences } = verdict_panel::message(scene);
    let worst = worst_fix(scene);
    let rect = action(&mut ui.new_child(egui::UiBuilder::new()), rect, worst, scene);
    ui.painter().rect_filled(rect, 8.0, if colour == QUIET { PANEL } else { theme::tinted(colour) });
    let line = line(worst, scene).unwrap_or(headline);
    paint::confined(
        ui,
        rect.shrink2(vec2(PADDING, 0.0)),
        &line,
        regular(BODY),
        colour.lerp_to_gamma(TEXT, 0.45),
        1,
    );
    let (words, shown) = (scene.scale.words(), scene.shown());
    let same_sides = shown
        .findings
        .iter()
        .find(|finding| matches!(finding.detail, Detail::DualMono { mono_lufs: Some(_) }));
    sentences.extend(same_sides.map(|note| format!("Note: {}.", words.finding(note))));
    sentences.extend(
        shown.verdict().map(|verdict| format!("{}: {}.", verdict.spec.title, words.limits(&verdict.spec))),
    );
    paint::tooltip(ui, rect, "verdict", &sentences.join("\n"));
}

fn is_a_peak_over(fix: &Fix) -> bool {
    matches!(fix.trouble, Trouble::Over { quantity: Quantity::TruePeak, .. })
}

/// Until the work is chosen, the target is nobody's, so an over comes before it.
fn worst_fix<'a>(scene: &'a Scene) -> Option<&'a Fix> {
    let mut faults =
        scene.figures.fixes.all.iter().filter(|fix| scene.file.is_none() && fix.weight != Weight::Raises);
    faults.clone().find(|fix| scene.is_unset() && is_a_peak_over(fix)).or(faults.next())
}

fn over_in_words(fix: &Fix, scene: &Scene) -> Option<String> {
    let Trouble::Over { quantity: Quantity::TruePeak, level_db, max } = fix.trouble else { return None };
    let timebase = &scene.figures.assessment.timebase;
    let place = timebase.label(timebase.show_start(fix.place?));
    Some(format!("{:.1} dB over the peak limit at {place}", tenths(level_db) - max))
}

/// Returns `None` if there is nothing to add to the headline.
fn line(worst: Option<&Fix>, scene: &Scene) -> Option<String> {
    let (words, shown) = (scene.scale.words(), scene.shown());
    let over = worst.and_then(|fix| over_in_words(fix, scene));
    if let Some(over) = over.as_ref().filter(|_| scene.is_unset()) {
        return Some(format!("✕ {over}."));
    }
    if scene.is_unjudged_stem() {
        return None;
    }
    let warning = shown
        .beside_the_verdicts()
        .find(|finding| verdict_panel::is_news(finding) && shown.summary.sample_peak_dbfs.is_some());
    let warning = warning.map(|finding| words.finding_lines(finding));
    let Some(verdict) = shown.verdict() else { return Some(format!("! {}.", warning?.first()?)) };
    let reason = words.reasons(verdict).into_iter().next().or(warning);
    let (reason, regions) =
        (reason.and_then(|lines| lines.into_iter().next()), words.remark_on_regions(shown));
    // A region that fails weighs more than any note on a whole that passes.
    let cause =
        over.or(if verdict.outcome > Outcome::NotAssessed { regions.or(reason) } else { reason.or(regions) });
    let so_far = if scene.is_running() && scene.file.is_none() { " so far" } else { "" };
    // A pass must say what it covers, and any other line needs the room for its cause.
    let span = words.as_played(
        verdict,
        verdict.host_span.filter(|_| cause.is_none() || verdict.outcome > Outcome::NotAssessed),
    );
    let subject = scene.file.as_ref().map_or(String::new(), |file| format!("{}: ", file.name));
    let headline = words.headline(verdict, Mood::Measured, &format!("{so_far}{span}"));
    // A service's gain does not follow from a fault.
    let joint = if verdict.outcome == Outcome::Normalised { ';' } else { ':' };
    let cause = cause.map_or(String::new(), |cause| format!("{joint} {cause}"));
    Some(format!("{} {subject}{headline}{cause}.", verdict.outcome.badge()[0]))
}

/// Shows the button that brings a lost measurement back or leads to the weightiest fault, if there is one.
/// Returns the room that is left.
fn action(ui: &mut Ui, rect: Rect, worst: Option<&Fix>, scene: &Scene) -> Rect {
    let figures = &scene.figures;
    let may_be_stray = figures.pass_swap == Some(PassSwap::Undo) && !scene.summary().gaps.is_empty();
    let end = paint::row(ui, rect, Align::Max, |ui| {
        let mut clicked = |words: &str, help: &str| {
            ui.button(RichText::new(words).color(AMBER)).on_hover_text(help).clicked()
        };
        // Once as much has been played again, the offer would only stand in the way of Show.
        let lost_s = figures.offered_back_s.filter(|&length_s| length_s > scene.summary().duration_s + 2.0);
        match (lost_s, scene.outdated_places().first()) {
            _ if scene.file.is_some() => {}
            (Some(length_s), _) => {
                let help = "A new start has replaced that measurement. Timeline would keep it while you replay a scene.";
                if clicked(&format!("Bring back the last {}", clock(length_s)), help) {
                    scene.instance.bring_back();
                }
            }
            (_, Some(&place)) if !scene.is_running() => {
                if clicked("Show", "Show what to play again.") {
                    scene.wish.set(Some(Wish::Show(place)));
                }
            }
            _ if may_be_stray && !scene.is_running() => {
                let help = "Take back the last play. Or select the programme in the graph, and choose Set programme.";
                if clicked("Undo that pass", help) {
                    scene.instance.swap_pass();
                }
            }
            _ => {
                let place = worst.and_then(|fix| fix.place);
                if let Some(place) =
                    place.filter(|_| clicked("Show", "Show that place, beside all that is to fix."))
                {
                    scene.wish.set(Some(Wish::Show(place)));
                }
            }
        }
        ui.cursor().right()
    });
    rect.with_max_x(end)
}
