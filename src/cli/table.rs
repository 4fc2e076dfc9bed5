//! Results for a terminal. The name comes last, so that rows line up without waiting for them all.

use crate::lines::Lines;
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

/// What a row has besides the figures that its specs judge.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub has_dialogue: bool,
    /// The album's own row will say what the services do with this track.
    pub is_album_track: bool,
}

fn is_service(verdict: &Verdict) -> bool {
    verdict.outcome() == Outcome::Normalised
}

fn shows_dialogue(report: &Report, extent: Extent) -> bool {
    let is_of_dialogue = |limit: Limit| matches!(limit.name, "dialogue" | "loudness_to_dialogue");
    extent.has_dialogue
        || report.verdicts().flat_map(Verdict::limits).any(is_of_dialogue)
        || report.table_cells().iter().any(|[title, ..]| title == "Dialogue")
}

/// Returns what holds for every row of a run, and is said once at its end.
pub fn footnotes(report: &Report, extent: Extent) -> Vec<String> {
    let of_specs = report.verdicts().filter_map(|verdict| {
        Some(format!("{}: {}.", verdict.title(), verdict.note()?.trim_end_matches('.')))
    });
    let caveat = report.dialogue_remarks().pop().filter(|_| shows_dialogue(report, extent));
    of_specs.chain(caveat).collect()
}

pub fn footnote(text: &str) -> String {
    let mut lines = Lines::new();
    lines.add_at("", QUIET, text);
    lines.text
}

pub fn row(report: &Report, extent: Extent) -> String {
    let is_in_an_albums_table =
        extent.is_album_track && report.verdicts().any(|verdict| is_service(&verdict));
    let (length, layout) = (text::time(report.figures().duration_s), report.layout().to_string());
    let cells = columns(&report.table_cells(), |[.., value]| value, [&length, &layout]);
    let mut details = Lines::new();
    if let Some(encoding) = report.encoding().filter(|_| !is_in_an_albums_table) {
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
    if shows_dialogue(report, extent) {
        dialogue(report, &mut details);
    }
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
            details.add_message(AnsiColor::Yellow.on_default(), "!", &finding.lines);
        } else {
            details.add_message(QUIET, "Note:", &finding.lines);
        }
    }
    verdicts(report, is_in_an_albums_table, &mut details);
    match report.correction() {
        Some(written) if written.gain_db().is_some() => {
            written.lines().iter().for_each(|line| details.add(Style::new(), line))
        }
        Some(refused) => {
            details.add_message(AnsiColor::Red.on_default(), sign(Outcome::Fail), &refused.lines())
        }
        None => {}
    }
    format!("{cells} {}\n{}", printable(&report.title()), details.text)
}

fn dialogue(report: &Report, details: &mut Lines) {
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
    // The last remark is the caveat, which is a footnote.
    for remark in report.dialogue_remarks().iter().rev().skip(1) {
        details.add(QUIET, remark);
    }
}

fn ungated(report: &Report, details: &mut Lines) {
    let figures = report.figures();
    let is_of_the_room =
        |limit: Limit| matches!(limit.name, "rms" | "noise_floor" | "head_room_tone" | "tail_room_tone");
    if figures.rms_dbfs.is_some() && report.verdicts().flat_map(Verdict::limits).any(is_of_the_room) {
        let [head, tail] = [figures.head_room_tone_s, figures.tail_room_tone_s].map(level);
        details.add(Style::new(), &format!("Room tone {head} s at the start and {tail} s at the end"));
    }
}

/// Adds the verdicts. Those of several streaming services become one table.
fn verdicts(report: &Report, is_in_an_albums_table: bool, details: &mut Lines) {
    let has_table = report.verdicts().filter(is_service).count() > 1 && !is_in_an_albums_table;
    for judged in
        report.verdicts().filter(|verdict| !((has_table || is_in_an_albums_table) && is_service(verdict)))
    {
        verdict(judged, report.correction().is_none(), details);
    }
    if has_table {
        details.add(QUIET, &format!("{:<14}{:>9}{:>16}", "Service", "Gain, dB", "Plays at, LUFS"));
        for service in report.verdicts().filter(is_service) {
            let (gain, lufs) = (signed(service.playback_gain_db()), level(service.playback_lufs()));
            let cells = format!("{:<14}{gain:>9}{lufs:>16}", service.title());
            details.add_with_remarks(AnsiColor::Cyan.on_default(), &cells, &service.service_remarks());
        }
    }
}

fn other_meters(report: &Report, details: &mut Lines) {
    let cell = |text: &str| format!("{text:>7}");
    for row in report.meter_rows() {
        if let Some((name, titles)) = row.heading {
            details.add_whole(
                Style::new(),
                &format!("{name:<26}{}", titles.iter().copied().map(cell).collect::<String>()),
            );
        }
        let values: String = row.values.iter().map(|&value| cell(&signed(value))).collect();
        details.add_whole(Style::new(), &format!("{:<26}{values} {}", row.name, row.unit));
    }
}

/// A request for a copy has its own answer, in place of the advice.
fn verdict(verdict: Verdict, gives_advice: bool, details: &mut Lines) {
    let outcome = verdict.outcome();
    let colour = match outcome {
        Outcome::Pass => AnsiColor::Green,
        Outcome::Fail => AnsiColor::Red,
        Outcome::Normalised => AnsiColor::Cyan,
        _ => AnsiColor::Yellow,
    };
    details.add(colour.on_default(), &format!("{} {}", sign(outcome), verdict.headline()));
    for reason in verdict.reasons() {
        details.add_message(Style::new(), " ", &reason);
    }
    if let Some(advice) = verdict.advice().filter(|_| gives_advice && outcome != Outcome::Pass) {
        advice.split_inclusive(". ").for_each(|sentence| details.add(Style::new(), &format!("  {sentence}")));
    }
}

pub fn specs() -> String {
    let mut lines = Lines::new();
    for spec in Spec::built_in() {
        lines.add_hanging(Style::new(), &format!("{:<19}", spec.name()), &spec.limits());
        lines.add_hanging(QUIET, &" ".repeat(19), spec.source());
    }
    lines.text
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
