//! The lines between the readouts and the tabs: laps, dialogue, the verdict, and notices.

use super::laps;
use super::paint::{self, cut_top};
use super::scene::Scene;
use super::theme::{self, AMBER, BODY, GAP, GREEN, PANEL, QUIET, SMALL, TEXT, regular};
use crate::delivery::{Outcome, Verdict};
use crate::plugin::Notice;
use crate::plugin::parameters::Chosen;
use crate::report::Assessment;
use egui::{Align, Color32, Rect, Ui, vec2};
use loudline_analysis::findings::{Detail, Finding};
use loudline_analysis::text::{level, signed};

const HEIGHT: f32 = 38.0;

/// Takes the room that it needs off the top of `rest`.
pub fn show(ui: &mut Ui, rest: &mut Rect, scene: &Scene) {
    if let Some(comparison) = &scene.figures.laps {
        cut_top(rest, GAP);
        laps::show(ui, cut_top(rest, laps::HEIGHT), comparison, scene);
    }
    let mut line = |ui: &Ui, fill: Color32| {
        let rect = cut_top(rest, GAP + HEIGHT);
        let rect = rect.with_min_y(rect.top() + GAP);
        ui.painter().rect_filled(rect, 8.0, fill);
        rect.shrink2(vec2(16.0, 0.0))
    };
    if scene.is_unset() {
        let rect = line(ui, PANEL);
        paint::row(ui, rect, Align::Min, |ui| {
            ui.colored_label(theme::BLUE, "What is the work?");
            super::work::buttons(ui, scene);
        });
    }
    if let Some(dialogue) = &scene.summary().dialogue {
        let rect = line(ui, PANEL);
        let figures = format!(
            "Dialogue {}  ·  {} %  ·  range {} LU  ·  LDR {} LU{}",
            scene.scale.with_unit(dialogue.lufs),
            level(dialogue.percent),
            level(dialogue.range_lu),
            signed(scene.summary().loudness_to_dialogue_lu()),
            if dialogue.is_complete() { "" } else { "  ·  incomplete" }
        );
        paint::confined(
            ui,
            rect.translate(vec2(0.0, -7.0)),
            &figures,
            regular(BODY),
            if dialogue.is_complete() { TEXT } else { AMBER },
            1,
        );
        let assessment = &scene.figures.assessment;
        let source = match &dialogue.stem {
            Some(stem) => format!("Gated by the stem “{stem}”."),
            None => "An open estimate, not Dolby's.".to_owned(),
        };
        let remark = |places| scene.scale.reworded(&assessment.dialogue_remark(places).unwrap_or_default());
        let remarks = format!("{source} {}", remark(2));
        paint::confined(ui, rect.translate(vec2(0.0, 9.0)), &remarks, regular(SMALL), QUIET, 1);
        let meaning = "The loudness of the speech, its share of the programme, its range, and the loudness to dialogue ratio.";
        paint::tooltip(
            ui,
            rect,
            "dialogue",
            &[meaning, &remark(12), &assessment.dialogue_caveat().unwrap_or_default()].join("\n"),
        );
    }

    if let Some(figures) = ungated(&scene.figures.assessment) {
        paint::confined(ui, line(ui, PANEL), &figures, regular(BODY), TEXT, 1);
    }

    let (colour, words) = verdict(scene);
    let rect = line(ui, if colour == QUIET { PANEL } else { theme::tinted(colour) });
    let is_long = paint::width_of(ui, &words, regular(BODY)) > rect.width();
    paint::confined(
        ui,
        rect,
        &words,
        regular(if is_long { 12.0 } else { 13.5 }),
        colour.lerp_to_gamma(TEXT, 0.35),
        2,
    );
    paint::tooltip(ui, rect, "verdict", &words);

    if let Some((source, words)) = scene.instance.notices.all().pop_first() {
        let (colour, sign) = if source >= Notice::Exported { (GREEN, "✓") } else { (AMBER, "!") };
        let rect = line(ui, theme::tinted(colour));
        let words_rect =
            rect.with_max_x(rect.right() - if source == Notice::Exported { 160.0 } else { 70.0 });
        paint::confined(ui, words_rect, &format!("{sign} {words}"), regular(SMALL), colour, 2);
        paint::tooltip(ui, words_rect, "notice", &words);
        paint::row(ui, rect, Align::Max, |ui| {
            if source != Notice::Bus && ui.button("Close").clicked() {
                scene.instance.notices.post(source, None);
            }
            if let Some(page) = scene.instance.export.latest().filter(|_| source == Notice::Exported)
                && ui.button("Show file").clicked()
            {
                scene.instance.errands.reveal(page);
            }
        });
    }
}

/// Shows any trouble and then the verdict, for a view with room for one message.
pub fn in_one(ui: &Ui, rect: Rect, scene: &Scene, size: f32) {
    let (mut colour, mut words) = verdict(scene);
    if let Some((_, trouble)) =
        scene.instance.notices.all().pop_first().filter(|(source, _)| *source < Notice::Exported)
    {
        words = format!("! {trouble}  {words}");
        colour = AMBER;
    }
    ui.painter().rect_filled(rect, 8.0, if colour == QUIET { PANEL } else { theme::tinted(colour) });
    let rows = ((rect.height() - 8.0) / (1.2 * size)).max(1.0) as usize;
    paint::confined(
        ui,
        rect.shrink2(vec2(size * 0.8, 0.0)),
        &words,
        regular(size),
        colour.lerp_to_gamma(TEXT, 0.35),
        rows,
    );
    paint::tooltip(ui, rect, "verdict", &words);
}

/// Returns Leq(m), RMS and their kin, where the spec needs them.
fn ungated(assessment: &Assessment) -> Option<String> {
    let (mut parts, figures) = (Vec::new(), assessment.summary.ungated);
    if assessment.needs.leq_m {
        parts.push(format!("Leq(m) {} dB", level(figures.leq_m_db)));
    }
    if assessment.needs.rms {
        parts.push(format!("RMS {} dBFS", level(figures.rms_dbfs)));
        parts.push(format!("noise floor {} dBFS", level(figures.noise_floor_dbfs)));
        parts.push(format!(
            "room tone {} s and {} s",
            level(figures.head_room_tone_s),
            level(figures.tail_room_tone_s)
        ));
    }
    (!parts.is_empty()).then(|| parts.join("  ·  "))
}

fn verdict(scene: &Scene) -> (Color32, String) {
    let assessment = &scene.figures.assessment;
    let is_empty = assessment.summary.sample_peak_dbfs.is_none();
    let (colour, mut words) = match assessment.verdict() {
        Some(verdict) => {
            let advice =
                Verdict::advice(verdict).filter(|_| verdict.outcome == Outcome::Fail).unwrap_or_default();
            (
                theme::of_outcome(verdict.outcome),
                format!(
                    "{} {}. {advice}",
                    verdict.outcome.badge()[0],
                    verdict.sentence_with(
                        crate::delivery::Mood::Measured,
                        &format!(
                            "{}{}",
                            if scene.is_running() { " so far" } else { "" },
                            verdict.as_played(verdict.host_span)
                        )
                    )
                ),
            )
        }
        None if scene.instance.parameters.chosen() == Chosen::OwnSpec => {
            (AMBER, "? No spec file is loaded: give one under Settings.".to_owned())
        }
        None if !scene.has_target => (QUIET, "Just measuring: no limits are checked.".to_owned()),
        None => (QUIET, "No limits are checked against an own target.".to_owned()),
    };
    // The badge shows departures from EBU Mode, and the user knows their own defaults.
    let is_news = |finding: &&Finding| {
        !is_empty
            && !finding.is_a_remark()
            && !matches!(finding.detail, Detail::NotEbuMode { .. } | Detail::FromDefaults {})
    };
    let others: Vec<&Finding> = assessment.beside_the_verdicts().filter(is_news).collect();
    words.truncate(words.trim_end().len());
    for finding in &others {
        words += &format!("  ! {}.", finding.message());
    }
    if let Some(remark) = assessment.remark_on_regions().filter(|_| !is_empty) {
        words += &format!("  ! {remark}.");
    }
    let colour = match () {
        _ if is_empty && !assessment.summary.has_unusable_samples => QUIET,
        _ if colour == theme::RED && scene.is_unset() => QUIET,
        _ if colour != theme::RED && !scene.outdated_places().is_empty() => AMBER,
        _ if colour == QUIET && !others.is_empty() => AMBER,
        _ => colour,
    };
    (colour, scene.scale.reworded(&words))
}
