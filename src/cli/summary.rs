//! `--summary`: one row for each entry, for a spreadsheet.

use crate::job::Measured;
use crate::standing::{self, Standing};
use loudline_meter::check::text::{csv_number, csv_text};
use loudline_meter::check::{Figures, Outcome, Report};

type Column = (&'static str, fn(&Figures) -> Option<f64>);

/// The figures have the names that the JSON gives them.
const FIGURES: [Column; 13] = [
    ("duration_s", |figures| Some(figures.duration_s)),
    ("integrated_lufs", |figures| figures.integrated_lufs),
    ("loudness_range_lu", |figures| figures.loudness_range_lu),
    ("true_peak_dbtp", |figures| figures.true_peak_dbtp),
    ("sample_peak_dbfs", |figures| figures.sample_peak_dbfs),
    ("max_momentary_lufs", |figures| figures.max_momentary_lufs),
    ("max_short_term_lufs", |figures| figures.max_short_term_lufs),
    ("short_sound_lufs", |figures| figures.short_sound_lufs),
    ("dialogue_lufs", |figures| figures.dialogue?.lufs),
    ("dialogue_percent", |figures| Some(figures.dialogue?.percent)),
    ("leq_m_db", |figures| figures.leq_m_db),
    ("rms_dbfs", |figures| figures.rms_dbfs),
    ("noise_floor_dbfs", |figures| figures.noise_floor_dbfs),
];

/// Without the byte-order mark, Excel takes accents for another code page's.
pub fn header() -> String {
    format!("\u{feff}source,result,{},sha256,findings\n", FIGURES.map(|(name, _)| name).join(","))
}

pub fn row(result: &Measured, standing: Standing) -> String {
    let report = match result {
        Ok(report) => report,
        Err(error) => {
            let word = if standing == Standing::AlreadyThere { "already_there" } else { "unreadable" };
            return line(&standing::title(result), word, None, error.cause());
        }
    };
    let outcome =
        if standing == Standing::Failed { Some(Outcome::Fail) } else { standing::worst_outcome(report) };
    let mut findings = Vec::new();
    for finding in standing::problems(report) {
        findings.push(format!("{}: {}", finding.kind.id(), finding.message));
    }
    findings.extend(standing::refusal(report));
    findings.extend((report.stems_add_up() == Some(true)).then(|| "the stems add up to the mix".to_owned()));
    line(&report.title(), outcome.map_or("measured", Outcome::id), Some(report), &findings.join(" | "))
}

pub fn last_row_of_partial(reason: &str) -> String {
    line("(interrupted)", "partial", None, reason)
}

fn line(source: &str, result: &str, report: Option<&Report>, findings: &str) -> String {
    let (figures, sha256) =
        (report.map(Report::figures), report.and_then(Report::sha256).unwrap_or_default());
    let figures = FIGURES.map(|(_, value)| csv_number(figures.as_ref().and_then(value))).join(",");
    // To a reader that splits at semicolons, quotes count only in the first column.
    format!("{},{result},{figures},{sha256},{}\n", csv_text(source), csv_text(&findings.replace(';', ",")))
}
