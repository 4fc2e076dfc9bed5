//! Real recordings that have misled the checks, each with what it must give.

use crate::Folder;
use serde_json::Value;
use std::path::PathBuf;

fn holds(want: &str, report: &Value) -> bool {
    let raises =
        |kind: &str| report["findings"].as_array().unwrap().iter().any(|finding| finding["kind"] == kind);
    let number = |text: &str| text.parse::<f64>().unwrap();
    let spans = |field: &str, truth: &str| {
        let [least, most] = ["min", "max"].map(|end| report[field][end].as_f64().unwrap_or(f64::NAN));
        (least..=most).contains(&number(truth))
    };
    match want.split(' ').collect::<Vec<_>>()[..] {
        ["raises", kind] => raises(kind),
        ["never", kind] => !raises(kind),
        ["floor", least, most] => report["noise_floor_dbfs"]
            .as_f64()
            .is_some_and(|dbfs| (number(least)..=number(most)).contains(&dbfs)),
        ["no-dialogue"] => {
            report["dialogue_span_percent"]["max"].as_f64().is_some_and(|percent| percent < 15.0)
        }
        ["dialogue", percent, lufs] => {
            spans("dialogue_span_percent", percent) && spans("dialogue_span_lufs", lufs)
        }
        _ => panic!("{want} is nothing that can be wanted"),
    }
}

#[test]
#[ignore = "needs LOUDLINE_RECORDINGS"]
fn each_gives_what_its_table_wants() {
    let files = PathBuf::from(std::env::var_os("LOUDLINE_RECORDINGS").expect("LOUDLINE_RECORDINGS"));
    let table = std::fs::read_to_string(files.join("expected.tsv")).unwrap();
    let rows = Vec::from_iter(table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))));
    assert!(!rows.is_empty());
    let mut faults = Vec::new();
    for row in rows {
        let (path, flags, want) = (files.join(row[0]), row[1], row[2]);
        let arguments = ["--json", path.to_str().unwrap()].into_iter().chain(flags.split_whitespace());
        let report = Folder::new().pipe(arguments, &[]).only();
        faults.extend((!holds(want, &report)).then(|| format!("{} wants {want}: {report}", row[0])));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
