//! The line between the readouts and the verdict. It is always there, and shows the most pressing of several things.

use super::{laps, paint, work};
use crate::assessment::Assessment;
use crate::editor::scene::Scene;
use crate::editor::theme::{self, AMBER, BODY, GREEN, PADDING, PANEL, QUIET, SMALL, TEXT, regular};
use crate::plugin::{Measure, Notice};
use egui::{Align, Rect, Ui, vec2};
use loudline_analysis::findings::Detail;
use loudline_analysis::text::{level, signed};
use loudline_analysis::timeline::dialogue::Dialogue;

pub const HEIGHT: f32 = 34.0;

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene) {
    if let Some((source, words)) = scene.instance.notices.all().pop_first() {
        return notice(ui, rect, source, &words, scene);
    }
    ui.painter().rect_filled(rect, 8.0, PANEL);
    let (inner, shown) = (rect.shrink2(vec2(PADDING, 0.0)), scene.shown());
    if scene.figures.is_off_timeline && scene.instance.parameters.measure.value() == Measure::Timeline {
        let words = "! Timeline cannot keep this measurement, since it has jumps or began between two tenths of a second. \
                     When you play, it goes to Undo reset.";
        paint::confined(ui, inner, words, regular(SMALL), AMBER, 2);
    } else if let Some(comparison) = scene.figures.laps.as_ref().filter(|_| scene.file.is_none()) {
        laps::show(ui, inner, comparison, scene);
    } else if let Some(figures) = ungated(shown) {
        paint::confined(ui, inner, &figures, regular(BODY), TEXT, 1);
    } else if let Some(figures) = &shown.summary.dialogue {
        dialogue(ui, inner, figures, scene);
    } else if scene.is_unset() {
        paint::row(ui, inner, Align::Min, |ui| {
            ui.spacing_mut().item_spacing.x = if inner.width() < 640.0 { 3.0 } else { theme::GAP };
            ui.spacing_mut().button_padding.x = 6.0;
            ui.label("What is the work?");
            work::buttons(ui, scene);
        });
    } else if let Some(verdict) = shown.verdict() {
        let limits = format!("{}: {}", verdict.spec.title, scene.scale.words().limits(&verdict.spec));
        let mut findings = shown.findings.iter();
        let same_sides =
            findings.find(|finding| matches!(finding.detail, Detail::DualMono { mono_lufs: Some(_) }));
        let note = same_sides
            .map_or(String::new(), |note| format!("\nNote: {}.", scene.scale.words().finding(note)));
        paint::confined(ui, inner, &(limits + &note), regular(SMALL), QUIET, 2);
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
    let (top, bottom) = rect.shrink2(vec2(0.0, 3.0)).split_top_bottom_at_fraction(0.5);
    paint::confined(ui, top, &figures, regular(SMALL), TEXT, 1);
    let source = match &dialogue.stem {
        Some(stem) => format!("Gated by the stem “{stem}”."),
        None => "An open estimate, not Dolby's.".to_owned(),
    };
    let remark = |places| words.dialogue_remark(assessment, places).unwrap_or_default();
    paint::confined(ui, bottom, &format!("{source} {}", remark(2)), regular(SMALL), QUIET, 1);
    paint::tooltip(
        ui,
        rect,
        "dialogue",
        &[remark(12), words.dialogue_caveat(assessment).unwrap_or_default()].join("\n"),
    );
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
