//! Files that have misled meters, each with what an independent decoder and meter make of it.

use crate::Folder;
use std::collections::HashMap;
use std::path::PathBuf;

#[test]
#[ignore = "needs LOUDLINE_HARD_FILES and ffmpeg"]
fn each_is_measured_right_or_withheld() {
    std::env::split_paths(&std::env::var_os("LOUDLINE_HARD_FILES").expect("LOUDLINE_HARD_FILES"))
        .for_each(try_folder);
}

fn try_folder(files: PathBuf) {
    let table = std::fs::read_to_string(files.join("expected.tsv")).unwrap();
    let mut lines = table.lines().map(|line| line.split('\t'));
    let columns: Vec<_> = lines.next().unwrap().collect();
    let rows: Vec<HashMap<_, _>> = lines.map(|cells| columns.iter().copied().zip(cells).collect()).collect();
    assert!(!rows.is_empty());
    let folder = Folder::new();
    folder.write("any.toml", "max_true_peak_dbtp = 10");
    let mut faults = Vec::new();
    for row in rows {
        let path = files.join(row["file"]);
        for (name, input) in [(path.to_str().unwrap(), Vec::new()), ("-", std::fs::read(&path).unwrap())] {
            let flags =
                ["--json", "--spec", "any.toml", name].into_iter().chain(row["flags"].split_whitespace());
            let report = folder.pipe(flags, &input).only();
            let agrees = |field: &str| {
                let [expected, tolerance] =
                    [field, "tolerance"].map(|column| row[column].parse::<f64>().unwrap());
                report[field].as_f64().is_some_and(|read| (read - expected).abs() <= tolerance)
            };
            let is_right = if report["verdict"]["result"] == "pass" {
                row["want"] != "withhold" && agrees("integrated_lufs") && agrees("true_peak_dbtp")
            } else {
                row["want"] != "measure" && report["verdict"]["result"] != "fail"
            };
            let also = row.get("also").and_then(|also| also.split_once('='));
            let has_field = also.is_none_or(|(field, value)| {
                report.pointer(&format!("/{}", field.replace('.', "/"))).is_some_and(|read| read == value)
            });
            faults.extend(
                (!is_right || !has_field).then(|| format!("{} ({}): {report}", row["file"], row["trouble"])),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
