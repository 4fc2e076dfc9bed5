//! Evaluates the signal checks: alarms on real audio as it is, and faults that are planted in it.

mod excerpts;
mod faults;

use crate::{build, shell};
use anyhow::{Context, Result, ensure};
use excerpts::Excerpts;
use faults::{FAULTS, Planted};
use loudline_rig::mixdown::recording;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A place counts as found if both of its ends are this near. The rest allows for the report's rounding.
const NEAR_S: f64 = 0.1051;

/// With no folders, the few recordings that the tests have are tried quickly, and must raise nothing but the hum
/// that one of the readings has.
pub fn run(folders: &[PathBuf]) -> Result<()> {
    let command = build::release()?.command();
    let own = [shell::corpus("real")?, recording("LOUDLINE_DIALOGUE", "")];
    let reports = reports_of(&command, if folders.is_empty() { &own } else { folders })?;
    let alarms = print_alarms(&reports);
    let rounds = std::env::var("LOUDLINE_ROUNDS")
        .map_or(Ok(if folders.is_empty() { 6 } else { 100 }), |text| text.parse())?;
    let (planted, missed) = plant(&command, &reports, rounds)?;
    ensure!(
        !folders.is_empty() || (alarms == 0 && 10 * missed <= planted),
        "{alarms} alarms, and {missed} of {planted} missed"
    );
    Ok(())
}

fn reports_of(command: &Path, inputs: &[PathBuf]) -> Result<Vec<Value>> {
    let output = Command::new(command).arg("--json").args(inputs).output()?;
    let lines = String::from_utf8(output.stdout)?;
    let reports: Vec<Value> = lines.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
    Ok(reports.into_iter().filter(|report| report["error"].is_null()).collect())
}

fn findings(report: &Value) -> impl Iterator<Item = &Value> {
    report["findings"].as_array().into_iter().flatten()
}

/// Prints each warning, to be looked at, and returns how many there are besides hum.
fn print_alarms(reports: &[Value]) -> usize {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for report in reports {
        for finding in findings(report).filter(|finding| finding["effect"] == "warning") {
            println!(
                "alarm\t{}\t{}\t{}\t{}",
                finding["kind"], report["source"], finding["times"][0], finding["message"]
            );
            *counts.entry(finding["kind"].as_str().unwrap_or_default()).or_default() += 1;
        }
    }
    let hours = reports.iter().filter_map(|report| report["duration_s"].as_f64()).sum::<f64>() / 3600.0;
    println!("{} files, {hours:.1} hours. Files with a warning: {counts:?}", reports.len());
    counts.iter().filter(|(kind, _)| **kind != "hum").map(|(_, count)| count).sum()
}

fn is_found(planted: &Planted, kind: &str, report: &Value) -> bool {
    let is_near = |time: &Value, place: &[f64; 2]| {
        let ends = ["start_s", "end_s"].map(|end| time[end].as_f64().unwrap_or(f64::NAN));
        (0..2).all(|end| (ends[end] - place[end]).abs() <= NEAR_S)
    };
    findings(report).filter(|finding| finding["kind"] == kind).any(|finding| {
        let mut times = finding["times"].as_array().into_iter().flatten();
        let says = planted
            .words
            .is_none_or(|words| finding["message"].as_str().is_some_and(|message| message.contains(words)));
        says && planted.place_s.is_none_or(|place| times.any(|time| is_near(time, &place)))
    })
}

/// Returns how many faults were planted, and how many of them were missed.
fn plant(command: &Path, reports: &[Value], rounds: usize) -> Result<(usize, usize)> {
    let (folder, mut random) = (tempfile::tempdir()?, fastrand::Rng::with_seed(128));
    let excerpts = Excerpts::of(reports);
    let mut tallies = [[0; 2]; FAULTS.len()];
    for round in 0..rounds {
        let material = excerpts.draw(&mut random)?;
        let mut cases = Vec::new();
        for (number, fault) in FAULTS.iter().enumerate() {
            let Some(planted) = (fault.plant)(&material, &mut random) else { continue };
            let path = folder.path().join(format!("{number}.wav"));
            std::fs::write(&path, &planted.file)?;
            cases.push((number, planted, path));
        }
        let paths: Vec<PathBuf> = cases.iter().map(|(_, _, path)| path.clone()).collect();
        let mut reports = reports_of(command, &paths)?.into_iter();
        for (number, planted, _) in &cases {
            let (fault, report) =
                (&FAULTS[*number], reports.next().context("a planted file was not measured")?);
            let is_right = is_found(planted, fault.kind, &report) == fault.is_a_fault;
            tallies[*number][0] += 1;
            tallies[*number][1] += usize::from(is_right);
            if !is_right {
                let said: Vec<&Value> = findings(&report).map(|finding| &finding["message"]).collect();
                println!(
                    "wrong\t{}\tround {round}\t{}\t{:?}\t{said:?}",
                    fault.name, material.source, planted.place_s
                );
            }
        }
    }
    for (fault, [tried, right]) in FAULTS.iter().zip(tallies) {
        println!(
            "{:<44}{} in {right} of {tried}",
            fault.name,
            if fault.is_a_fault { "found" } else { "quiet" }
        );
    }
    let [tried, right] = [0, 1].map(|column| tallies.iter().map(|tally| tally[column]).sum::<usize>());
    Ok((tried, tried - right))
}
