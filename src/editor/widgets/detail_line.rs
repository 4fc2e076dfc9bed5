//! The line under the verdict. It shows the most pressing of several things, and takes no room if there is none.

use super::{laps, paint, work};
use crate::assessment::Assessment;
use crate::editor::scene::Scene;
use crate::editor::theme::{self, AMBER, BODY, GREEN, PADDING, PANEL, QUIET, SMALL, TEXT, regular};
use crate::plugin::{Measure, Notice};
use egui::{Align, Rect, Ui, vec2};
use loudline_analysis::text::{level, signed};
use loudline_analysis::timeline::dialogue::Dialogue;

const HEIGHT: f32 = 28.0;

/// Takes the room that it needs off the top of `rest`.
pub fn show(ui: &mut Ui, rest: &mut Rect, scene: &Scene) {
    let mut take_room = |ui: &Ui| {
        let rect = paint::cut_top(rest, HEIGHT);
        paint::cut_top(rest, theme::GAP / 2.0);
        ui.painter().rect_filled(rect, 8.0, PANEL);
        rect.shrink2(vec2(PADDING, 0.0))
    };
    let (shown, is_playing) = (scene.shown(), scene.file.is_none() && scene.is_running());
    if let Some((source, words)) = scene.instance.notices.all().pop_first() {
        let rect = take_room(ui).expand2(vec2(PADDING, 0.0));
        notice(ui, rect, source, &words, scene);
    } else if scene.figures.is_off_timeline && scene.instance.parameters.measure.value() == Measure::Timeline
    {
        let words = "! Timeline cannot keep this measurement, since it has jumps or began between two tenths of a second. \
                     When you play, it goes to Undo reset.";
        paint::confined(ui, take_room(ui), words, regular(SMALL), AMBER, 2);
    } else if let Some(comparison) = scene.figures.laps.as_ref().filter(|_| is_playing) {
        laps::show(ui, take_room(ui), comparison, scene);
    } else if let Some(figures) = ungated(shown) {
        paint::confined(ui, take_room(ui), &figures, regular(BODY), TEXT, 1);
    } else if let Some(figures) = &shown.summary.dialogue {
        dialogue(ui, take_room(ui), figures, scene);
    } else if scene.is_unset() {
        let inner = take_room(ui);
        paint::row(ui, inner, Align::Min, |ui| {
            ui.spacing_mut().item_spacing.x = if inner.width() < 640.0 { 3.0 } else { theme::GAP };
            ui.spacing_mut().button_padding = vec2(6.0, 2.0);
            ui.label("What is the work?");
            work::buttons(ui, scene);
        });
    }
}

fn notice(ui: &mut Ui, rect: Rect, source: Notice, words: &str, scene: &Scene) {
    let (colour, sign) = if source >= Notice::Exported { (GREEN, "✓") } else { (AMBER, "!") };
    ui.painter().rect_filled(rect, 8.0, theme::tinted(colour));
    let mut inner = rect.shrink2(vec2(PADDING, 0.0));
    inner.max.x = paint::row(ui, inner, Align::Max, |ui| {
        if source != Notice::Bus && ui.button("Close").clicked() {
            scene.instance.notices.post(source, None);
        }
        if let Some(file) = scene.instance.export.latest().filter(|_| source == Notice::Exported)
            && ui.button("Show file").clicked()
        {
            scene.instance.errands.reveal(file);
        }
        ui.cursor().right()
    });
    paint::confined(ui, inner, &format!("{sign} {words}"), regular(SMALL), colour, 2);
    paint::tooltip(ui, inner, "notice", words);
}

fn dialogue(ui: &Ui, rect: Rect, dialogue: &Dialogue, scene: &Scene) {
    let (assessment, words) = (scene.shown(), scene.scale.words());
    if !dialogue.is_complete() || assessment.summary.duration_s == 0.0 {
        let reason = dialogue
            .shortfall
            .as_ref()
            .map_or("no audio has been measured".to_owned(), |cause| words.finding(cause));
        let colour = if dialogue.is_complete() { QUIET } else { AMBER };
        paint::confined(
            ui,
            rect,
            &format!("Dialogue in {} %  ·  {reason}", level(None)),
            regular(SMALL),
            colour,
            2,
        );
        return paint::tooltip(ui, rect, "dialogue", &reason);
    }
    let figures = format!(
        "Dialogue in {} % of the programme  ·  its range {} LU  ·  programme to dialogue {} LU",
        level(dialogue.percent),
        level(dialogue.range_lu),
        signed(assessment.summary.loudness_to_dialogue_lu()),
    );
    let source = dialogue.stem.as_ref().map_or(String::new(), |stem| format!("  ·  by the stem “{stem}”"));
    paint::confined(ui, rect, &(figures + &source), regular(SMALL), TEXT, 1);
    let remarks = [words.dialogue_remark(assessment, 12), words.dialogue_caveat(assessment)];
    paint::tooltip(ui, rect, "dialogue", &Vec::from_iter(remarks.into_iter().flatten()).join("\n"));
}

/// Returns Leq(m), RMS and their kin, where the spec needs them.
fn ungated(assessment: &Assessment) -> Option<String> {
    let (mut parts, summary) = (Vec::new(), &assessment.summary);
    if assessment.needs.leq_m {
        parts.push(format!("Leq(m) {} dB", level(summary.ungated.leq_m_db)));
    }
    if assessment.needs.rms {
        parts.push(format!("RMS {} dBFS", level(summary.ungated.rms_dbfs)));
        parts.push(format!("sample peak {} dBFS", level(summary.sample_peak_dbfs)));
        let [head, tail] = [summary.ungated.head_room_tone_s, summary.ungated.tail_room_tone_s].map(level);
        parts.push(format!("room tone {head} s and {tail} s"));
    }
    (!parts.is_empty()).then(|| parts.join("  ·  "))
}
