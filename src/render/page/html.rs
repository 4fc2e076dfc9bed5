//! One self-contained page, with no scripts, that can be sent to a client or printed.

use super::tables::{self as tables, badge, escape};
use super::{facts, svg};
use crate::assessment::{Assessment, Correction};
use crate::delivery::{Outcome, Verdict};
use crate::render::Entry;
use crate::render::columns::Column;
use crate::render::words::{Audience, ShortNames, Words};
use loudline_analysis::findings::{Effect, Finding};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{self, level, signed};

/// Whether a page has all the inputs that were given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    Whole,
    Partial,
}

fn is_of_a_file(entry: &Entry) -> bool {
    match &entry.result {
        Ok(assessment) => assessment.origin.is_some() && entry.heading.source != "-",
        Err(_) => entry.heading.source.contains(std::path::is_separator),
    }
}

pub fn short_names(entries: &[Entry]) -> ShortNames {
    ShortNames::among(entries.iter().filter(|entry| is_of_a_file(entry)).map(|entry| &*entry.heading.source))
}

fn title(entry: &Entry, words: Words) -> String {
    let title = entry.heading.title();
    if is_of_a_file(entry) { words.file(&title) } else { title }
}

pub fn page(entries: &[Entry], coverage: Coverage) -> String {
    let names = short_names(entries);
    let words = Words { audience: Audience::Client, short_names: Some(&names), ..Words::COMMAND };
    let caution = match coverage {
        Coverage::Whole => String::new(),
        Coverage::Partial => banner(
            Outcome::NotAssessed,
            "This report is partial: the check was interrupted, and some files were not measured",
            None,
        ),
    };
    let (class, subject, table) = match entries {
        [only] => ("single", escape(&title(only, words)), String::new()),
        _ => ("batch", format!("{} programmes", entries.len()), overview(entries, words)),
    };
    let sections: String =
        entries.iter().enumerate().map(|(number, entry)| section(number, entry, words)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>Loudness report: {subject}</title>\n<style>{}</style></head>\n<body class=\"{class}\">\
         <h1>Loudness report</h1><p class=\"quiet\">{}</p>{caution}{table}\n{sections}</body></html>\n",
        include_str!("page.css"),
        chrono::Local::now().format("%Y-%m-%d %H:%M"),
    )
}

fn overview(entries: &[Entry], words: Words) -> String {
    let columns = entries.iter().find_map(|entry| entry.result.as_ref().ok()).map_or(Vec::new(), Column::of);
    let row = |(number, entry): (usize, &Entry)| {
        let cells = match &entry.result {
            Ok(assessment) => format!(
                "<td>{}</td>{}<td class=\"words\">{}</td>",
                text::time(assessment.summary.duration_s),
                String::from_iter(
                    columns.iter().map(|column| format!("<td>{}</td>", column.cell(assessment)))
                ),
                assessment.verdicts.iter().map(|verdict| verdict.outcome).min().map_or("–".to_owned(), badge),
            ),
            Err(_) => format!(
                "<td colspan=\"{}\"></td><td class=\"words fail\">✕&nbsp;Unreadable</td>",
                columns.len() + 1
            ),
        };
        format!("<tr><td><a href=\"#p{number}\">{}</a></td>{cells}</tr>\n", escape(&title(entry, words)))
    };
    format!(
        "<table><thead><tr><th>Programme</th><th>Length</th>{}<th class=\"words\">Verdict</th></tr></thead><tbody>{}</tbody></table>",
        String::from_iter(columns.iter().map(|column| format!(
            "<th>{}<br>{}</th>",
            column.title,
            column.unit()
        ))),
        entries.iter().enumerate().map(row).collect::<String>()
    )
}

fn section(number: usize, entry: &Entry, words: Words) -> String {
    let body = match &entry.result {
        Ok(assessment) => measured(entry, assessment, words),
        Err(error) => {
            format!(
                "<div class=\"verdict fail\"><b>✕ Not measured</b><p>{}</p></div>",
                escape(&words.reason(error))
            )
        }
    };
    let fit = share_that_fits_a_sheet(&body);
    format!(
        "<section id=\"p{number}\" style=\"--fit:{fit:.2}\"><h2>{}</h2>{body}</section>\n",
        escape(&title(entry, words))
    )
}

/// Returns how far a section must shrink to print on one sheet of A4 or Letter. The page has no script to measure
/// it with, so this goes by the printed heights of its parts, in pixels.
fn share_that_fits_a_sheet(html: &str) -> f64 {
    const SHEET: f64 = 980.0;
    const PARTS: [(&str, f64); 8] = [
        ("<tr", 19.0),
        ("<h3", 26.0),
        ("<dl", 56.0),
        ("<li", 24.0),
        ("<p>", 24.0),
        ("<p ", 18.0),
        ("class=\"verdict", 56.0),
        ("<figure>", 215.0),
    ];
    let height: f64 = PARTS.iter().map(|(part, height)| html.matches(part).count() as f64 * height).sum();
    (SHEET / (height + 80.0)).clamp(0.5, 1.0)
}

fn banner(outcome: Outcome, sentence: &str, advice: Option<String>) -> String {
    let advice = advice.map_or(String::new(), |advice| format!("<p>{}</p>", escape(&advice)));
    format!(
        "<div class=\"verdict {}\"><b>{} {}</b>{advice}</div>",
        outcome.id(),
        outcome.badge()[0],
        escape(sentence)
    )
}

fn findings(assessment: &Assessment, words: Words) -> String {
    let mut html = String::new();
    let (notes, warnings): (Vec<&Finding>, _) =
        assessment.beside_the_verdicts().partition(|finding| finding.effect == Effect::Note);
    for (title, findings) in
        [("Warnings", warnings), ("Notes", notes)].into_iter().filter(|(_, findings)| !findings.is_empty())
    {
        let items = findings.iter().map(|finding| format!("<li>{}</li>", escape(&words.finding(finding))));
        html += &format!(
            "<h3>{title}</h3><ul class=\"{}\">{}</ul>",
            title.to_lowercase(),
            String::from_iter(items)
        );
    }
    html
}

fn measured(entry: &Entry, assessment: &Assessment, words: Words) -> String {
    let Assessment { summary, verdicts, .. } = assessment;
    let mut html = String::new();
    let (services, others) = Verdict::services_apart(verdicts);
    for verdict in &others {
        // What a further gain would do is of no use to whoever gets a file that passes.
        html += &banner(
            verdict.outcome,
            &words.verdict(verdict),
            words.advice(verdict).filter(|_| verdict.outcome != Outcome::Pass),
        );
    }
    if let Some(refused @ Correction::Refused(_)) = &entry.heading.correction {
        html += &banner(Outcome::Fail, &words.correction(refused), None);
    }
    html.extend(
        words.remark_on_regions(assessment).map(|remark| banner(Outcome::NotAssessed, &remark, None)),
    );
    html += &tables::services(&services, words);
    html += &findings(assessment, words);
    html += &facts::table(&title(entry, words), &entry.heading, assessment);
    html += &facts::before_and_after(&entry.heading, assessment);
    let ungated = Column::of(assessment).into_iter().filter(|column| {
        matches!(
            column.quantity,
            Quantity::LeqM | Quantity::Rms | Quantity::NoiseFloor | Quantity::SamplePeak
        )
    });
    let ungated: Vec<_> =
        ungated.map(|column| (column.title, column.cell(assessment), column.unit())).collect();
    html.extend((!ungated.is_empty()).then(|| figures(&ungated)));
    html += &figures(&[
        match summary.short_sound_lufs {
            Some(lufs) => ("Short sound", level(lufs), "LUFS"),
            None => ("Integrated", level(summary.integrated_lufs), "LUFS"),
        },
        ("Loudness range", level(summary.range_lu()), "LU"),
        ("True peak", signed(summary.true_peak_dbtp), "dBTP"),
        ("Max momentary", level(summary.max_momentary_lufs), "LUFS"),
        ("Max short-term", level(summary.max_short_term_lufs), "LUFS"),
        ("Peak to loudness", level(summary.peak_to_loudness_lu()), "LU"),
    ]);
    if let Some(dialogue) = &summary.dialogue {
        html += &figures(&[
            ("Dialogue", level(dialogue.lufs), "LUFS"),
            ("Dialogue share", level(dialogue.percent), "%"),
            ("Dialogue range", level(dialogue.range_lu), "LU"),
            ("Loudness to dialogue", signed(summary.loudness_to_dialogue_lu()), "LU"),
        ]);
        let [remark, caveat] = [words.dialogue_remark(assessment, 40), words.dialogue_caveat(assessment)]
            .map(|words| escape(&words.unwrap_or_default()));
        html += &format!("<p>{remark} <span class=\"quiet\">{caveat}</span></p>");
    }
    html.extend(
        words.extras(&assessment.extras).iter().map(|sentence| format!("<p>{}.</p>", escape(sentence))),
    );
    html += &tables::regions(assessment, words);
    html.extend(others.iter().map(|verdict| tables::checks(verdict, words)));
    if let Some(charts) = entry.charts.as_ref().filter(|_| summary.max_momentary_lufs.is_some()) {
        html += &format!(
            "<figure><h3>Loudness over time</h3>{}{}</figure>",
            svg::loudness(charts, assessment),
            legend(assessment)
        );
        if let Some(graph) = svg::distribution(&charts.distribution, assessment.verdict()) {
            html += &format!("<figure class=\"on-screen\"><h3>Distribution</h3>{graph}</figure>");
        }
    }
    html + &tables::other_meters(&assessment.meters) + &facts::method(assessment)
}

fn figures(figures: &[(&str, String, &str)]) -> String {
    let each = figures.iter().map(|(name, value, unit)| {
        format!("<div><dt>{name}</dt><dd>{value} <small>{unit}</small></dd></div>")
    });
    format!("<dl>{}</dl>", each.collect::<String>())
}

fn legend(assessment: &Assessment) -> String {
    let verdict = assessment.verdict();
    let broken = |quantity| {
        let mut checks = assessment.verdicts.iter().flat_map(|verdict| &verdict.checks);
        checks.any(|check| check.limit.quantity == quantity && !check.broken.is_empty())
    };
    let entries = [
        (true, "#a9c9ee", "─", "Momentary"),
        (true, "#1f6fd0", "━", "Short-term"),
        (true, "#1b2028", "╍", "Integrated"),
        (verdict.is_some_and(|verdict| verdict.target_lufs.is_some()), "#1a9a5c", "━", "Target"),
        (broken(Quantity::TruePeak) || broken(Quantity::SamplePeak), "#d92d20", "▼", "Peak over the limit"),
        (
            broken(Quantity::MaxShortTerm) || broken(Quantity::MaxMomentary),
            "#f6c9c5",
            "■",
            "Loudness over the limit",
        ),
        (!assessment.warned_places().is_empty(), "#e08a00", "▬", "Warning"),
        (assessment.summary.dialogue.is_some(), "#8e5bd6", "▬", "Speech"),
        (
            assessment.masked_dialogue().is_some_and(|places| !places.is_empty()),
            "#e08a00",
            "▬",
            "Masked speech",
        ),
        (!assessment.summary.gaps.is_empty(), "#c5c9d0", "■", "Not played"),
    ];
    let shown = entries.iter().filter(|entry| entry.0);
    let spans: String = shown
        .map(|(_, colour, sign, name)| format!("<span><b style=\"color:{colour}\">{sign}</b> {name}</span> "))
        .collect();
    format!("<p class=\"legend\">{spans}</p>")
}
