//! One self-contained page, with no scripts, that can be sent to a client or printed.

use super::{Assessment, Entry, svg};
use crate::delivery::text::{self, level, signed};
use crate::delivery::{Check, Outcome, Quantity, Verdict};
use crate::timeline::dialogue::CAVEAT;

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub fn page(entries: &[Entry]) -> String {
    let (class, subject, table) = match entries {
        [only] => ("single", escape(&only.title()), String::new()),
        _ => ("batch", format!("{} programmes", entries.len()), overview(entries)),
    };
    let sections: String = entries.iter().enumerate().map(|(number, entry)| section(number, entry)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>Loudness report: {subject}</title>\n<style>{}</style></head>\n<body class=\"{class}\">\
         <h1>Loudness report</h1><p class=\"quiet\">{}</p>{table}\n{sections}\
         <footer>Measured by Loudline {} to ITU-R BS.1770 and EBU Tech 3341 and 3342. \
         Limits are applied to the values as shown, rounded to 0.1.</footer></body></html>\n",
        include_str!("page.css"),
        chrono::Local::now().format("%Y-%m-%d %H:%M"),
        env!("CARGO_PKG_VERSION"),
    )
}

fn badge(outcome: Outcome) -> String {
    format!("<span class=\"{}\">{}</span>", outcome.id(), outcome.badge().join("&nbsp;"))
}

fn overview(entries: &[Entry]) -> String {
    let row = |(number, entry): (usize, &Entry)| {
        let cells = match &entry.result {
            Ok(Assessment { summary, verdict, .. }) => format!(
                "<td>{}</td><td>{}</td><td>{}</td><td>{}</td><td>{}</td><td class=\"words\">{}</td>",
                text::time(summary.duration_s),
                level(summary.integrated_lufs),
                level(summary.range_lu()),
                level(summary.max_short_term_lufs),
                signed(summary.true_peak_dbtp),
                verdict.as_ref().map_or("–".to_owned(), |verdict| badge(verdict.outcome)),
            ),
            Err(_) => "<td colspan=\"5\"></td><td class=\"words fail\">✕&nbsp;Unreadable</td>".to_owned(),
        };
        format!("<tr><td><a href=\"#p{number}\">{}</a></td>{cells}</tr>\n", escape(&entry.title()))
    };
    format!(
        "<table><thead><tr><th>Programme</th><th>Length</th><th>Integrated<br>LUFS</th><th>Range<br>LU</th>\
         <th>Max S<br>LUFS</th><th>True peak<br>dBTP</th><th class=\"words\">Verdict</th></tr></thead><tbody>{}</tbody></table>",
        entries.iter().enumerate().map(row).collect::<String>()
    )
}

fn section(number: usize, entry: &Entry) -> String {
    let body = match &entry.result {
        Ok(assessment) => measured(assessment),
        Err(error) => {
            format!("<div class=\"verdict fail\"><b>✕ Not measured</b><p>{}</p></div>", escape(error))
        }
    };
    format!("<section id=\"p{number}\"><h2>{}</h2>{body}</section>\n", escape(&entry.title()))
}

fn measured(assessment: &Assessment) -> String {
    let Assessment { format, summary, verdict, warnings, .. } = assessment;
    let mut html = format!(
        "<p class=\"quiet\">{} · {} kHz · {}{}</p>",
        format.layout,
        f64::from(format.rate_hz) / 1e3,
        text::time(summary.duration_s),
        assessment
            .other_decoder()
            .map_or(String::new(), |decoder| format!(" · decoded by {}", escape(decoder)))
    );
    if let Some(verdict) = verdict {
        let advice = verdict.advice().map_or(String::new(), |advice| format!("<p>{advice}</p>"));
        let [sign, _] = verdict.outcome.badge();
        html += &format!(
            "<div class=\"verdict {}\"><b>{sign} {}</b>{advice}</div>",
            verdict.outcome.id(),
            escape(&verdict.sentence())
        );
    }
    html += &figures(&[
        ("Integrated", level(summary.integrated_lufs), "LUFS"),
        ("Loudness range", level(summary.range_lu()), "LU"),
        ("True peak", signed(summary.true_peak_dbtp), "dBTP"),
        ("Max momentary", level(summary.max_momentary_lufs), "LUFS"),
        ("Max short-term", level(summary.max_short_term_lufs), "LUFS"),
        ("Peak to loudness", level(summary.peak_to_loudness_lu()), "LU"),
    ]);
    if let Some(dialogue) = summary.dialogue {
        html += &figures(&[
            ("Dialogue", level(dialogue.lufs), "LUFS"),
            ("Dialogue share", level(dialogue.percent), "%"),
            ("Dialogue range", level(dialogue.range_lu), "LU"),
            ("Loudness to dialogue", signed(summary.loudness_to_dialogue_lu()), "LU"),
        ]);
        html += &format!("<p class=\"quiet\">{CAVEAT}</p>");
    }
    html += &verdict.as_ref().map(checks).unwrap_or_default();
    if !warnings.is_empty() {
        let items: String = warnings.iter().map(|warning| format!("<li>{}</li>", escape(warning))).collect();
        html += &format!("<h3>Warnings</h3><ul>{items}</ul>");
    }
    if let Some(charts) = assessment.charts.as_ref().filter(|_| summary.max_momentary_lufs.is_some()) {
        html += &format!(
            "<figure><h3>Loudness over time</h3>{}{}</figure>",
            svg::loudness(charts, assessment),
            legend(assessment)
        );
        if let Some(graph) = svg::distribution(&charts.distribution, verdict.as_ref()) {
            html += &format!("<figure><h3>Distribution</h3>{graph}</figure>");
        }
    }
    html
}

fn figures(figures: &[(&str, String, &str)]) -> String {
    let each = figures.iter().map(|(name, value, unit)| {
        format!("<div><dt>{name}</dt><dd>{value} <small>{unit}</small></dd></div>")
    });
    format!("<dl>{}</dl>", each.collect::<String>())
}

fn checks(verdict: &Verdict) -> String {
    if verdict.checks.is_empty() {
        return String::new();
    }
    let row = |check: &Check| {
        let naming = check.quantity.naming();
        let result = match check.outcome() {
            Outcome::Fail if verdict.spec.normalisation.is_some() => {
                "<span class=\"not_assessed\">!&nbsp;Warning</span>".to_owned()
            }
            outcome => badge(outcome),
        };
        // Word joiners keep a range on one line.
        let times = text::stretches(&check.broken, 12).replace('–', "&#8288;–&#8288;");
        format!(
            "<tr><td>{}{}</td><td>{} {}</td><td>{}</td><td>{} {}</td><td>{result}</td><td class=\"words\">{}</td></tr>",
            naming.label[..1].to_uppercase(),
            &naming.label[1..],
            level(check.value),
            naming.unit,
            check.limit_text(),
            signed(check.margin()),
            naming.step,
            times,
        )
    };
    format!(
        "<table><tr><th style=\"width:24%\">Check</th><th>Value</th><th>Limit</th><th>Margin</th><th>Result</th><th class=\"words\">Where</th></tr>{}</table>",
        verdict.checks.iter().map(row).collect::<String>()
    )
}

fn legend(assessment: &Assessment) -> String {
    let verdict = assessment.verdict.as_ref();
    let broken = |quantity| {
        verdict.and_then(|verdict| verdict.check(quantity)).is_some_and(|check| !check.broken.is_empty())
    };
    let entries = [
        (true, "#a9c9ee", "─", "Momentary"),
        (true, "#1f6fd0", "━", "Short-term"),
        (true, "#1b2028", "╍", "Integrated"),
        (verdict.is_some_and(|verdict| verdict.target_lufs.is_some()), "#1a9a5c", "━", "Target"),
        (broken(Quantity::TruePeak), "#d92d20", "▼", "True peak over the limit"),
        (
            broken(Quantity::MaxShortTerm) || broken(Quantity::MaxMomentary),
            "#f6c9c5",
            "■",
            "Loudness over the limit",
        ),
        (assessment.summary.dialogue.is_some(), "#8e5bd6", "▬", "Speech"),
        (!assessment.summary.gaps.is_empty(), "#c5c9d0", "■", "Not played"),
    ];
    let shown = entries.iter().filter(|entry| entry.0);
    let spans: String = shown
        .map(|(_, colour, sign, name)| format!("<span><b style=\"color:{colour}\">{sign}</b> {name}</span> "))
        .collect();
    format!("<p class=\"legend\">{spans}</p>")
}
