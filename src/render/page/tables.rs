//! The page's tables: a spec's checks, the regions, the streaming services, and the other meters.

use crate::assessment::{Assessment, OtherMeters};
use crate::delivery::{LimitCheck, Outcome, Verdict};
use crate::render::words::Words;
use loudline_analysis::names::printable;
use loudline_analysis::text::{self, signed};

pub fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub fn badge(outcome: Outcome) -> String {
    format!("<span class=\"{}\">{}</span>", outcome.id(), outcome.badge().join("&nbsp;"))
}

pub fn checks(verdict: &Verdict, words: Words) -> String {
    let spec = &verdict.spec;
    let mut html = format!("<h3>{}</h3>", escape(&spec.title));
    if !verdict.checks.is_empty() {
        html += "<table><tr><th style=\"width:24%\">Check</th><th>Value</th><th>Limit</th><th>Margin</th>\
                 <th>Result</th></tr>";
        html.extend(verdict.checks.iter().map(|check| check_row(check, verdict, words)));
        html += "</table>";
    }
    if !spec.source.is_empty() {
        html += &format!("<p class=\"quiet\">Source: {}</p>", escape(&spec.source));
    }
    html
}

fn check_row(check: &LimitCheck, verdict: &Verdict, words: Words) -> String {
    let description = check.limit.quantity.description();
    let result = match check.outcome() {
        Outcome::Fail if check.is_advice() => "<span class=\"not_assessed\">!&nbsp;Warning</span>".to_owned(),
        outcome => badge(outcome),
    };
    let margin = check.margin().filter(|_| check.limit.allowed.is_empty() && check.name.is_none());
    let cells = [
        format!("{}{}", description.label[..1].to_uppercase(), &description.label[1..]),
        escape(&words.checked_value(check)),
        escape(&words.limit(&check.limit)) + if check.is_advice() { " advised" } else { "" },
        margin.map_or(String::new(), |margin| format!("{} {}", signed(margin), description.step)),
        result,
    ];
    let row = format!("<tr><td>{}</td></tr>", cells.join("</td><td>"));
    if check.broken.is_empty() {
        return row;
    }
    // Word joiners keep a range on one line.
    let times = verdict.timebase.list(&check.broken, 12).replace('–', "&#8288;–&#8288;");
    format!("{row}<tr><td class=\"where quiet\" colspan=\"5\">At {times}</td></tr>")
}

pub fn regions(whole: &Assessment, words: Words) -> String {
    if whole.regions.is_empty() {
        return String::new();
    }
    let mut html =
        "<h3>Regions</h3><table><tr><th>Region</th><th>From and to</th><th>Integrated<br>LUFS</th>\
                    <th>Range<br>LU</th><th>Max S<br>LUFS</th><th>True peak<br>dBTP</th><th>Verdict</th></tr>"
            .to_owned();
    for region in &whole.regions {
        html +=
            &region_row(&escape(&region.name), &whole.timebase.list(&[region.place], 1), &region.assessment);
        let verdict = region.assessment.verdict();
        let mut remarks = Vec::from_iter(
            verdict.filter(|verdict| verdict.outcome != Outcome::Pass).map(|verdict| words.verdict(verdict)),
        );
        remarks.extend(region.assessment.beside_the_verdicts().map(|finding| words.finding(finding)));
        if !remarks.is_empty() {
            html += &format!(
                "<tr><td class=\"where quiet\" colspan=\"7\">{}</td></tr>",
                escape(&remarks.join(". "))
            );
        }
    }
    html + &region_row("<b>The whole</b>", &whole.timebase.list(whole.host_span.as_slice(), 1), whole)
        + "</table>"
}

fn region_row(name_html: &str, place: &str, assessment: &Assessment) -> String {
    let summary = &assessment.summary;
    let cells = [
        text::level(summary.integrated_lufs),
        text::level(summary.range_lu()),
        text::level(summary.max_short_term_lufs),
        signed(summary.true_peak_dbtp),
        assessment.verdict().map_or("–".to_owned(), |verdict| badge(verdict.outcome)),
    ];
    format!("<tr><td>{name_html}</td><td>{place}</td><td>{}</td></tr>", cells.join("</td><td>"))
}

pub fn services(verdicts: &[&Verdict], words: Words) -> String {
    if verdicts.is_empty() {
        return String::new();
    }
    let mut html =
        "<h3>Streaming services</h3><table><tr><th style=\"width:16%\">Service</th><th>Gain, dB</th>\
                    <th>Plays at, LUFS</th><th class=\"words\">Remarks</th></tr>"
            .to_owned();
    for verdict in verdicts {
        html += &format!(
            "<tr><td>{}</td><td>{}</td><td>{}</td><td class=\"words\">{}</td></tr>",
            escape(&verdict.spec.title),
            signed(verdict.playback_gain_db),
            text::level(verdict.playback_lufs()),
            escape(&words.service_remarks(verdict)),
        );
    }
    let sources: Vec<_> =
        verdicts.iter().map(|verdict| format!("{}: {}", verdict.spec.title, verdict.spec.source)).collect();
    format!("{html}</table><p class=\"quiet\">Sources. {}.</p>", escape(&sources.join(". ")))
}

pub fn other_meters(meters: &OtherMeters) -> String {
    let rows = meters.rows();
    let Some(width) = rows.iter().map(|row| row.values.len()).max() else { return String::new() };
    let mut html = "<h3>Other meters</h3><table class=\"meters\">".to_owned();
    for row in rows {
        if let Some((name, titles)) = row.heading {
            html += &format!("<tr><th colspan=\"2\">{name}</th><th>{}</th></tr>", titles.join("</th><th>"));
        }
        html += &format!("<tr><td>{}</td><td class=\"quiet\">{}</td>", escape(&row.name), row.unit);
        for column in 0..width {
            html +=
                &format!("<td>{}</td>", row.values.get(column).map_or(String::new(), |&value| signed(value)));
        }
        html += "</tr>";
    }
    html + "</table>"
}
