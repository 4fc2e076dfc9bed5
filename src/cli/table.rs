//! Results for a terminal. The name comes last, so that rows line up without waiting for them all.

use crate::delivery::text::{self, level, signed};
use crate::delivery::{Outcome, Spec};
use crate::meter::classic::ClassicMeter;
use crate::report::{Assessment, Findings, OtherMeters, Report};
use crate::timeline::dialogue::CAVEAT;
use clap::builder::styling::{AnsiColor, Style};

const QUIET: Style = Style::new().dimmed();

/// Keeps a file's name from moving the cursor or breaking the line.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

fn columns([integrated, range, peak, momentary, short_term, length, layout]: [&str; 7]) -> String {
    format!("{integrated:>10} {range:>6} {peak:>10} {momentary:>7} {short_term:>7} {length:>9}  {layout:<9}")
}

pub fn heading() -> String {
    let bold = Style::new().bold();
    let names = columns(["Integrated", "Range", "True peak", "Max M", "Max S", "Length", "Layout"]);
    format!(
        "{bold}{names} Source{bold:#}\n{QUIET}{}{QUIET:#}\n",
        columns(["LUFS", "LU", "dBTP", "LUFS", "LUFS", "", ""]).trim_end()
    )
}

pub fn row(report: &Report, findings: &Findings) -> String {
    let Assessment { format, summary, warnings, verdict, .. } = &findings.assessment;
    let cells = [
        level(summary.integrated_lufs),
        level(summary.range_lu()),
        signed(summary.true_peak_dbtp),
        level(summary.max_momentary_lufs),
        level(summary.max_short_term_lufs),
        text::time(summary.duration_s),
        format.layout.to_string(),
    ];
    let mut lines =
        vec![(Style::new(), format!("{} {}", columns(cells.each_ref().map(String::as_str)), report.title()))];
    let mut detail = |style: Style, text: String| lines.push((style, format!("     {text}")));
    if let Some(decoder) = findings.other_decoder() {
        detail(QUIET, format!("Decoded by {decoder}"));
    }
    if let Some(dialogue) = summary.dialogue {
        let (lufs, percent, range, ratio) = (
            level(dialogue.lufs),
            level(dialogue.percent),
            level(dialogue.range_lu),
            signed(summary.loudness_to_dialogue_lu()),
        );
        detail(
            Style::new(),
            format!(
                "Dialogue {lufs} LUFS in {percent} % of it, range {range} LU, loudness to dialogue {ratio} LU"
            ),
        );
        detail(QUIET, CAVEAT.to_owned());
    }
    other_meters(&findings.meters).into_iter().for_each(|line| detail(Style::new(), line));
    let told = |warning: &&String| {
        verdict.as_ref().is_some_and(|verdict| {
            verdict.outcome == Outcome::NotAssessed && verdict.obstacles.contains(warning)
        })
    };
    warnings
        .iter()
        .filter(|warning| !told(warning))
        .for_each(|warning| detail(AnsiColor::Yellow.on_default(), format!("! {warning}")));
    if let Some(verdict) = verdict {
        let colour = match verdict.outcome {
            Outcome::Pass => AnsiColor::Green,
            Outcome::Fail => AnsiColor::Red,
            Outcome::NotAssessed => AnsiColor::Yellow,
            Outcome::Normalised => AnsiColor::Cyan,
        };
        detail(colour.on_default(), format!("{} {}", verdict.outcome.badge()[0], verdict.sentence()));
        verdict
            .advice()
            .filter(|_| verdict.outcome != Outcome::Pass)
            .into_iter()
            .for_each(|advice| detail(Style::new(), format!("  {advice}")));
    }
    lines.iter().map(|(style, text)| format!("{style}{}{style:#}\n", printable(text))).collect()
}

fn other_meters(meters: &OtherMeters) -> Vec<String> {
    let mut lines = Vec::new();
    let line = |name: &str, values: Vec<Option<f64>>, unit: &str| {
        format!(
            "{name:<26}{} {unit}",
            values.into_iter().map(|value| format!("{:>7}", signed(value))).collect::<String>()
        )
    };
    if let Some(classic) = &meters.classic {
        for meter in classic.options.meters_on() {
            let [_, name, unit] = meter.naming();
            lines.push(line(
                &format!("{name}, max"),
                classic.bars(meter).map(|bar| bar.max_db).collect(),
                unit,
            ));
            lines.extend(
                (meter == ClassicMeter::Cbs)
                    .then(|| line("CBS peak average, at end", vec![classic.cbs_peak_average_lufs()], unit)),
            );
        }
    }
    if let Some(comparison) = &meters.comparison {
        lines.push(format!("{:<26} median   75 %   95 %    max", "BS.2103 comparison"));
        for (name, of, unit) in [
            ("  VU", comparison.vu, "dB"),
            ("  PPM", comparison.ppm, "dB"),
            ("  Loudness", comparison.loudness, "LUFS"),
        ] {
            lines.push(line(
                name,
                vec![of.median_db, of.percentile_75_db, of.percentile_95_db, of.max_db],
                unit,
            ));
        }
        lines.push(line("  Arithmetic mean", vec![comparison.arithmetic_mean_lufs], "LUFS"));
        lines.push(line("  Geometric mean", vec![comparison.geometric_mean_lufs], "LUFS"));
    }
    for bands in meters.spectrum.iter().flat_map(|bands| bands.chunks(8)) {
        let [first, last] = [0, bands.len() - 1].map(|n| text::band_name(bands[n].centre_hz));
        lines.push(line(
            &format!("Bands {first} to {last} Hz"),
            bands.iter().map(|band| band.average_lufs).collect(),
            "LUFS",
        ));
    }
    lines
}

pub fn specs() -> String {
    Spec::built_in()
        .iter()
        .map(|spec| {
            format!("{:<16}{}\n{QUIET}{:<16}{}{QUIET:#}\n", spec.name, spec.limits(), "", spec.source)
        })
        .collect()
}
