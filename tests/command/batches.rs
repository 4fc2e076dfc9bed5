//! Many inputs at once.

use crate::{Folder, Run, assert_is_tone, assert_warns, tone};
use loudline_rig::{assert_reads, signal};

fn sources(run: &Run) -> Vec<String> {
    run.reports().iter().map(|report| report["source"].as_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn a_folder_is_searched_in_order_and_one_bad_file_stops_nothing() {
    let (folder, short) = (Folder::new(), signal::tone(&[(-23.0, 0.5)]));
    folder
        .wav("in/a.wav", &signal::tone(&[(-23.0, 60.0)]))
        .write("in/b.wav", "broken")
        .wav("in/c/d.WAV", &short)
        .wav("in/e", &short);
    folder
        .write("in/._a.wav", "resource fork")
        .write("in/notes.txt", "notes")
        .write("in/cover.jpg", [0xff, 0xd8, 0xff, 0xe0]);
    let run = folder.run("--json --jobs 3 in missing.wav");
    assert_eq!(sources(&run), ["in/a.wav", "in/b.wav", "in/c/d.WAV", "in/e", "missing.wav"]);
    assert_eq!(
        run.reports().iter().map(|report| report["error"].is_string()).collect::<Vec<_>>(),
        [false, true, false, false, true]
    );
    assert_eq!(run.code, 2);
    folder.write("empty/notes.txt", "").run("empty").assert_refused("holds no audio files");
}

#[test]
fn lists_are_read_however_they_were_saved() {
    let folder = Folder::new();
    folder.wav("é b.wav", &tone()).wav("a.wav", &tone());
    let utf16: Vec<_> = "\u{feff}é b.wav\r\na.wav\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for list in [
        "é b.wav\na.wav".as_bytes(),
        "\u{feff}\"é b.wav\"\r\n\r\n a.wav \r\n".as_bytes(),
        "é b.wav\0a.wav\0".as_bytes(),
        &utf16,
    ] {
        for run in [
            folder.write("list", list).run("--json --files-from list"),
            folder.pipe(["--json", "--files-from", "-"], list),
        ] {
            assert_eq!((sources(&run), run.code), (vec!["é b.wav".to_owned(), "a.wav".to_owned()], 0));
        }
    }
    folder.run("--files-from nowhere").assert_refused("nowhere");
    folder.run("--files-from - -").assert_refused("only once");
}

#[test]
fn an_album_gates_all_its_tracks_together() {
    let folder = Folder::new();
    folder
        .wav("1.wav", &signal::tone(&[(-20.0, 10.0)]))
        .wav("2.wav", &signal::tone(&[(-26.0, 10.0)]))
        .wav("3.wav", &signal::tone(&[(-50.0, 10.0)]));
    let reports = folder.run("--json --album 1.wav 2.wav 3.wav").reports();
    assert_eq!(
        (reports.len(), &reports[3]["source"], reports[3]["warnings"].to_string()),
        (4, &"album".into(), "[]".to_owned())
    );
    let expected = [
        ("integrated_lufs", -22.04),
        ("loudness_range_lu", 6.0),
        ("max_short_term_lufs", -20.0),
        ("true_peak_dbtp", -20.0),
        ("duration_s", 30.0),
    ];
    assert_reads(&reports[3], &expected, 0.02);
    folder.run("--album 1.wav missing.wav").assert_refused("album: 1 of its 2 inputs could not be measured");
}

#[test]
fn mono_files_are_joined_by_their_names() {
    let folder = Folder::new();
    let mono = |dbfs, seconds| vec![signal::steps(48_000, 997.0, &[(dbfs, seconds)])];
    for (label, dbfs) in
        [("L", -28.0), ("R", -28.0), ("C", -24.0), ("LFE", -6.0), ("Ls", -30.0), ("rs", -30.0)]
    {
        folder.wav(format!("in/mix.{label}.wav"), &mono(dbfs, 2.0));
    }
    let run = folder.wav("in/other.wav", &tone()).run("--json --multi-mono in");
    assert_eq!(sources(&run), ["in/mix.wav", "in/other.wav"]);
    assert_reads(&run.reports()[0], &[("integrated_lufs", -23.0), ("sample_peak_dbfs", -6.0)], 0.05);
    assert_eq!(run.reports()[0]["layout"], "5.1");
    assert_warns(&folder.json("--multi-mono in/mix.L.wav in/mix.C.wav"), "is one missing?");
    folder.wav("in/mix.R.wav", &mono(-28.0, 1.0)).run("--multi-mono in").assert_refused("differ in length");
    folder.wav("in/mix.R.wav", &tone()).run("--multi-mono in").assert_refused("must be mono");
}

#[test]
fn a_closed_pipe_ends_the_run_and_is_no_success() {
    let folder = Folder::new();
    let mut child = folder.wav("a.wav", &tone()).command().args(["a.wav"; 2000]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("of the 2000 inputs were not measured"));
}

#[test]
fn the_table_has_units_and_colour_only_where_it_is_wanted() {
    let folder = Folder::new();
    let table = |variables: &[&str]| {
        let mut command = folder.wav("a.wav", &tone()).command();
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        String::from_utf8(command.args(["--spec", "ebu-r128", "a.wav"]).output().unwrap().stdout).unwrap()
    };
    let plain = table(&[]);
    assert!(
        ["LUFS", "dBTP", "−23.0", "0:05.0", "a.wav", "✓ Passes EBU R 128"]
            .iter()
            .all(|words| plain.contains(words)),
        "{plain}"
    );
    assert_eq!(
        [plain, table(&["CLICOLOR_FORCE"]), table(&["CLICOLOR_FORCE", "NO_COLOR"])]
            .map(|text| text.contains('\x1b')),
        [false, true, false]
    );
}

#[test]
fn help_completions_and_wrong_usage() {
    let folder = Folder::new();
    assert!(folder.run("--help").out.contains("Examples:"));
    assert!(folder.run("--completions zsh").out.contains("--files-from"));
    folder.run("--json").assert_refused("required");
    folder.run("--lra-low 99 a.wav").assert_refused("percentiles must rise");
}

#[test]
fn a_line_that_is_not_unicode_is_taken_as_bytes_or_else_says_how_to_save_the_list() {
    let folder = Folder::new();
    folder.wav("café.wav", &tone()).write("list", b"caf\xe9.wav\r\n");
    folder.run("--files-from list").assert_refused("save the list as UTF-8");
    #[cfg(target_os = "linux")]
    {
        let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"caf\xe9.wav");
        std::fs::rename(folder.path("café.wav"), folder.path("").join(name)).unwrap();
        assert_is_tone(&folder.run("--json --files-from list").reports()[0], 0.01);
    }
}
