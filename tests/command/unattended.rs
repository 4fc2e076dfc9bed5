//! Checks that nobody watches: the tally, the reports for machines, interrupts and short sounds.

use crate::{Folder, tone};
use loudline_rig::{assert_reads, signal};

/// A file of each standing under EBU R 128.
fn season() -> Folder {
    let (folder, mut dead) = (Folder::new(), signal::tone(&[(-20.0, 5.0)]));
    dead[1].fill(0.0);
    folder
        .wav("in/épisode 1.wav", &tone())
        .wav("in/épisode 2.wav", &dead)
        .wav("in/épisode 3 & 4.wav", &signal::tone(&[(-18.0, 5.0)]))
        .wav("in/épisode 10.wav", &signal::tone(&[(-23.0, 0.2)]))
        .write("in/épisode 11.wav", "broken");
    folder
}

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn a_run_ends_with_its_tally_and_can_leave_out_what_passed() {
    const TALLY: &str = "5 checked: 1 passed, 1 with warnings, 1 failed, 1 not assessed, 1 unreadable\n";
    let folder = season();
    let run = folder.run("--spec ebu-r128 --only-problems in");
    assert!(run.out.ends_with(TALLY) && run.code == 2, "{}", run.out);
    assert_eq!(
        [" 1.wav", " 2.wav", " 4.wav", " 10.wav"].map(|name| run.out.contains(name)),
        [false, true, true, true]
    );
    let run = folder.run("--spec ebu-r128 --only-problems --json in");
    assert!(run.reports().len() == 4 && run.err.ends_with(TALLY), "{}", run.err);
}

#[test]
fn the_summary_and_junit_have_every_file() {
    let folder = season();
    folder.run("--spec ebu-r128 --only-problems --summary s.csv --junit j.xml in");
    let summary = text(&folder, "s.csv").replace('\\', "/");
    let starts = [
        "\u{feff}source,result,duration_s,integrated_lufs,",
        "in/épisode 1.wav,pass,5.00,-23.00,",
        "in/épisode 2.wav,pass,5.00,-23.01,",
        "in/épisode 3 & 4.wav,fail,5.00,-18.00,",
        "in/épisode 10.wav,not_assessed,0.20,,",
        "in/épisode 11.wav,unreadable,,,",
    ];
    assert_eq!(summary.lines().count(), starts.len());
    assert!(summary.lines().zip(starts).all(|(line, start)| line.starts_with(start)), "{summary}");
    assert!(summary.lines().nth(2).unwrap().contains("silent_channel: "));
    let junit = text(&folder, "j.xml");
    assert!(junit.contains(r#"<testsuite name="loudline" tests="5" failures="2" errors="1""#), "{junit}");
    assert!(
        junit.contains(r#"3 &amp; 4.wav" time="0"><failure type="fail" message="Fails EBU R 128"#),
        "{junit}"
    );
}

#[test]
fn the_page_puts_chapter_2_before_chapter_10() {
    let folder = Folder::new();
    folder.wav("ch10.wav", &tone()).wav("ch2.wav", &tone()).run("--html a.html ch10.wav ch2.wav");
    let page = text(&folder, "a.html");
    assert!(page.find("ch2.wav").unwrap() < page.find("ch10.wav").unwrap());
}

#[test]
fn the_specs_are_listed_for_a_script() {
    let specs = Folder::new().run("--list-specs --json").reports();
    let r128 = specs.iter().find(|spec| spec["name"] == "ebu-r128").unwrap();
    assert_reads(r128, &[("target_lufs", -23.0), ("tolerance_lu", 0.2)], 0.0);
    assert_eq!(
        (&r128["limits"][0]["name"], &r128["limits"][0]["max"]),
        (&"true_peak".into(), &(-1.0).into())
    );
}

#[test]
fn a_short_sound_has_a_loudness_of_its_own_and_is_held_to_a_peak_limit() {
    let folder = Folder::new();
    folder.write("peak.toml", "max_true_peak_dbtp = -6");
    for (dbfs, length_s, result) in [(-23.0, 0.05, "pass"), (-23.0, 0.399, "pass"), (-3.0, 0.25, "fail")] {
        let sine = signal::steps(48_000, 997.0, &[(dbfs, length_s)]);
        let report = folder.wav("a.wav", &vec![sine; 2]).json("--spec peak.toml a.wav");
        assert_reads(&report, &[("short_sound_lufs", dbfs)], 0.1);
        assert!(report["verdict"]["result"] == result && report["integrated_lufs"].is_null(), "{report}");
    }
    assert_eq!(folder.json("--spec ebu-r128 a.wav")["verdict"]["result"], "not_assessed");
    assert!(
        folder.wav("a.wav", &signal::tone(&[(-23.0, 0.4)])).json("a.wav").get("short_sound_lufs").is_none()
    );
    let silent = folder.wav("a.wav", &vec![vec![0.0; 4800]]).json("--spec peak.toml a.wav");
    assert_eq!(silent["verdict"]["result"], "not_assessed");
}

#[cfg(unix)]
#[test]
fn names_do_nothing_in_any_report_and_stay_apart() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::new();
    for name in [&b"in/a;=1+1;b.wav"[..], "in/b\u{202e}\x01.wav".as_bytes(), b"in/c\xe8.wav", b"in/c\xe9.wav"]
    {
        folder.wav(std::ffi::OsStr::from_bytes(name), &tone());
    }
    for style in ["", "--json"] {
        let run = folder.run(&format!("{style} --csv a.csv --summary s.csv --junit j.xml --html a.html in"));
        assert_eq!(run.code, 0, "{}", run.err);
        for written in
            ["a.csv", "s.csv", "j.xml", "a.html"].map(|name| text(&folder, name)).into_iter().chain([run.out])
        {
            assert!(
                !written.contains(['\u{202e}', '\x01'])
                    && written.contains("xe8.wav")
                    && written.contains("xe9.wav")
            );
        }
    }
    assert!(["a.csv", "s.csv"].iter().all(|name| text(&folder, name).contains("\n\"in/a;=1+1;b.wav\",")));
    assert_eq!(folder.run("--json in").reports()[1]["source"], "in/b\u{202e}\x01.wav");
}

#[cfg(unix)]
#[test]
fn a_report_keeps_the_permissions_of_the_one_before_and_spares_one_that_is_read_only() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    let set_mode =
        |mode| std::fs::set_permissions(folder.path("s.csv"), PermissionsExt::from_mode(mode)).unwrap();
    folder.wav("a.wav", &tone()).write("s.csv", "old");
    set_mode(0o444);
    folder.run("--summary s.csv a.wav").assert_refused("read-only");
    assert_eq!(text(&folder, "s.csv"), "old");
    set_mode(0o600);
    assert_eq!(folder.run("--summary s.csv a.wav").code, 0);
    assert_eq!(folder.path("s.csv").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[cfg(unix)]
#[test]
fn results_come_as_they_are_ready_and_an_interrupt_keeps_them() {
    use std::io::BufRead;
    let folder = Folder::new();
    let arguments = "--json --csv a.csv --summary s.csv --junit j.xml --html a.html done.wav -";
    let mut child =
        folder.wav("done.wav", &tone()).interruptible_command().args(arguments.split(' ')).spawn().unwrap();
    // The pipe stays open and empty, so the second input never ends.
    let _input = child.stdin.take();
    let mut lines = std::io::BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().contains("done.wav"));
    assert!(crate::interrupt(child));
    assert!(lines.next().unwrap().unwrap().contains("partial"));
    for report in ["a.csv", "s.csv", "j.xml", "a.html"].map(|name| text(&folder, name)) {
        assert!(report.contains("done.wav") && report.contains("is partial"), "{report}");
    }
}
