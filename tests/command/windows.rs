//! What differs on Windows.

use crate::{Folder, assert_is_tone, tone};
use std::os::windows::fs::OpenOptionsExt;

fn sources(folder: &Folder, argument: &str) -> Vec<String> {
    let reports = folder.pipe(["--json", argument], &[]).reports();
    reports.iter().map(|report| report["source"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn wildcards_are_expanded_and_brackets_are_not() {
    let folder = Folder::new();
    for name in ["b.WAV", "a [1].wav", "a 1.wav", "._a.wav", "ep1/mix.wav", "ep2/mix.wav", "ep3/other.wav"] {
        folder.wav(name, &tone());
    }
    assert_eq!(sources(&folder, "*.wav"), ["a 1.wav", "a [1].wav", "b.WAV"]);
    assert_eq!(sources(&folder, "a [1]*"), ["a [1].wav"]);
    assert_eq!(sources(&folder, r"ep?\mix.wav"), [r"ep1\mix.wav", r"ep2\mix.wav"]);
    folder.run("*.flac").assert_refused("*.flac");
}

#[test]
fn every_spelling_of_a_path_is_read() {
    let folder = Folder::new();
    folder.wav("Mötley 音/mix.wav", &tone());
    let verbatim = folder.path("Mötley 音/mix.wav").canonicalize().unwrap().display().to_string();
    for path in
        [r"Mötley 音\mix.wav", "Mötley 音/mix.wav", "MÖTLEY 音", &verbatim, &verbatim.replace("mix", "m*")]
    {
        assert_is_tone(&folder.pipe(["--json", path], &[]).only(), 0.02);
    }
}

#[test]
#[ignore = "needs LOUDLINE_SHARE, the UNC path of a folder that can be written"]
fn a_network_path_is_read_and_written() {
    let share = std::env::var("LOUDLINE_SHARE").unwrap();
    let folder = Folder(tempfile::tempdir_in(&share).unwrap());
    folder.wav("mix.wav", &tone());
    let [inputs, page] = ["*.wav", "page.html"].map(|name| folder.path(name).display().to_string());
    assert!(inputs.starts_with(r"\\"));
    assert_is_tone(&Folder::new().pipe(["--json", "--html", &page, &inputs], &[]).only(), 0.02);
    assert!(folder.read("page.html").starts_with(b"<!DOCTYPE"));
}

#[test]
fn a_report_that_another_program_holds_is_refused_before_measuring() {
    const SHARE_READ: u32 = 1;
    let folder = Folder::new();
    folder.wav("a.wav", &tone()).write("a.csv", "old");
    let _as_excel_does =
        std::fs::File::options().read(true).share_mode(SHARE_READ).open(folder.path("a.csv")).unwrap();
    let run = folder.run("--csv a.csv a.wav");
    run.assert_refused("another program has it open");
    assert!(run.out.is_empty() && folder.read("a.csv") == b"old");
}
