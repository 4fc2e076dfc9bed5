//! Results for a terminal. The name comes last, so that rows line up without waiting for them all.

use clap::builder::styling::{AnsiColor, Style};
use loudline_meter::check::text::{self, level, printable, signed};
use loudline_meter::check::{FindingKind, Limit, Outcome, Report, Spec, Verdict};
use std::io::IsTerminal;

const QUIET: Style = Style::new().dimmed();

/// `text` chooses which of each cell's title, unit and value is shown.
fn columns(cells: &[[String; 3]], text: fn(&[String; 3]) -> &String, [length, layout]: [&str; 2]) -> String {
    let figures: String =
        cells.iter().map(|cell| format!("{:>1$} ", text(cell), (cell[0].len() + 1).clamp(7, 10))).collect();
    format!("{figures}{length:>9}  {layout:<9}")
}

/// Every report of one run has the same specs, and so the same columns as this one.
pub fn heading(report: &Report) -> String {
    let (bold, cells) = (Style::new().bold(), report.table_cells());
    let names = columns(&cells, |[title, ..]| title, ["Length", "Layout"]);
    let units = columns(&cells, |[_, unit, _]| unit, ["", ""]);
    format!("{bold}{names} Source{bold:#}\n{QUIET}{}{QUIET:#}\n", units.trim_end())
}

/// The lines under a row.
#[derive(Default)]
struct Details(String);

impl Details {
    fn add(&mut self, style: Style, line: &str) {
        self.0 += &format!("{style}     {}{style:#}\n", printable(line));
    }
}

pub fn row(report: &Report) -> String {
    let (length, layout) = (text::time(report.figures().duration_s), report.layout().to_string());
    let cells = columns(&report.table_cells(), |[.., value]| value, [&length, &layout]);
    let mut details = Details::default();
    if let Some(encoding) = report.encoding() {
        let decoder =
            report.other_decoder().map_or(String::new(), |decoder| format!(". Decoded by {decoder}"));
        details.add(QUIET, &format!("{encoding}, {} kHz{decoder}", f64::from(report.sample_rate_hz()) / 1e3));
    }
    if let Some(sha256) = report.sha256() {
        details.add(QUIET, &format!("SHA-256 {sha256}"));
    }
    if let Some(range) = report.range_s() {
        details.add(QUIET, &format!("From {} to {}", report.place(range.start), report.place(range.end)));
    }
    let short_sound_lufs = report.figures().short_sound_lufs;
    if short_sound_lufs.is_some() {
        details.add(
            Style::new(),
            &format!("Short sound: {} LUFS, ungated over its own length", level(short_sound_lufs)),
        );
    }
    dialogue(report, &mut details);
    ungated(report, &mut details);
    for remark in report.remarks_on_stems_and_encoding() {
        details.add(Style::new(), &remark);
    }
    other_meters(report, &mut details);
    for finding in report.findings().iter().filter(|finding| !finding.is_in_a_verdict) {
        if finding.kind == FindingKind::NoLoudness && short_sound_lufs.is_some() {
            continue;
        }
        if !finding.is_a_remark {
            details.add(AnsiColor::Yellow.on_default(), &format!("! {}", finding.message));
        } else {
            details.add(QUIET, &format!("Note: {}", finding.message));
        }
    }
    verdicts(report, &mut details);
    match report.correction() {
        Some(written) if written.gain_db().is_some() => details.add(Style::new(), &written.sentence()),
        Some(refused) => details
            .add(AnsiColor::Red.on_default(), &format!("{} {}", sign(Outcome::Fail), refused.sentence())),
        None => {}
    }
    format!("{cells} {}\n{}", printable(&report.title()), details.0)
}

fn dialogue(report: &Report, details: &mut Details) {
    let Some(dialogue) = report.figures().dialogue else { return };
    let is_complete = report.findings().iter().all(|finding| finding.kind != FindingKind::DialogueIncomplete);
    let line = format!(
        "Dialogue {} LUFS in {} % of it, range {} LU, loudness to dialogue {} LU",
        level(dialogue.lufs),
        level(Some(dialogue.percent).filter(|_| is_complete)),
        level(dialogue.range_lu),
        signed(dialogue.loudness_to_dialogue_lu),
    );
    details.add(Style::new(), &line);
    for remark in report.dialogue_remarks() {
        details.add(QUIET, &remark);
    }
}

fn ungated(report: &Report, details: &mut Details) {
    let figures = report.figures();
    let is_of_the_room =
        |limit: Limit| matches!(limit.name, "rms" | "noise_floor" | "head_room_tone" | "tail_room_tone");
    if figures.rms_dbfs.is_some() && report.verdicts().flat_map(Verdict::limits).any(is_of_the_room) {
        let [head, tail] = [figures.head_room_tone_s, figures.tail_room_tone_s].map(level);
        details.add(Style::new(), &format!("Room tone {head} s at the start and {tail} s at the end"));
    }
}

/// Adds the verdicts. Those of several streaming services become one table.
fn verdicts(report: &Report, details: &mut Details) {
    let is_service = |verdict: &Verdict| verdict.outcome() == Outcome::Normalised;
    let has_table = report.verdicts().filter(is_service).count() > 1;
    for judged in report.verdicts().filter(|verdict| !(has_table && is_service(verdict))) {
        verdict(judged, details);
    }
    if has_table {
        details.add(QUIET, &format!("{:<14}{:>9}{:>16}", "Service", "Gain, dB", "Plays at, LUFS"));
        for service in report.verdicts().filter(is_service) {
            let (gain, lufs) = (signed(service.playback_gain_db()), level(service.playback_lufs()));
            let line = format!("{:<14}{gain:>9}{lufs:>16}  {}", service.title(), service.service_remarks());
            details.add(AnsiColor::Cyan.on_default(), line.trim_end());
        }
    }
}

fn other_meters(report: &Report, details: &mut Details) {
    let cell = |text: &str| format!("{text:>7}");
    for row in report.meter_rows() {
        if let Some((name, titles)) = row.heading {
            details.add(
                Style::new(),
                &format!("{name:<26}{}", titles.iter().copied().map(cell).collect::<String>()),
            );
        }
        let values: String = row.values.iter().map(|&value| cell(&signed(value))).collect();
        details.add(Style::new(), &format!("{:<26}{values} {}", row.name, row.unit));
    }
}

fn verdict(verdict: Verdict, details: &mut Details) {
    let outcome = verdict.outcome();
    let colour = match outcome {
        Outcome::Pass => AnsiColor::Green,
        Outcome::Fail => AnsiColor::Red,
        Outcome::Normalised => AnsiColor::Cyan,
        _ => AnsiColor::Yellow,
    };
    details.add(colour.on_default(), &format!("{} {}", sign(outcome), verdict.sentence()));
    if let Some(advice) = verdict.advice().filter(|_| outcome != Outcome::Pass) {
        details.add(Style::new(), &format!("  {advice}"));
    }
}

pub fn specs() -> String {
    let lines = |spec: Spec| {
        format!("{:<17}{}\n{QUIET}{:<17}{}{QUIET:#}\n", spec.name(), spec.limits(), "", spec.source())
    };
    Spec::built_in().map(lines).collect()
}

/// The fonts of Windows' old console have no tick and no cross. Newer terminals name themselves.
fn has_few_symbols() -> bool {
    let is_new =
        ["WT_SESSION", "TERM_PROGRAM", "TERM"].into_iter().any(|name| std::env::var_os(name).is_some());
    cfg!(windows) && !is_new && std::io::stdout().is_terminal()
}

fn sign(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Pass if has_few_symbols() => "+",
        Outcome::Fail if has_few_symbols() => "x",
        _ => outcome.badge()[0],
    }
}
