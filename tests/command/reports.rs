//! JSON, CSV and HTML.

use crate::{Folder, tone};
use loudline_rig::signal;

#[test]
fn the_json_has_its_promised_fields() {
    let mut report = Folder::new().wav("mix.wav", &tone()).json("--spec ebu-r128 mix.wav");
    let promised = serde_json::json!({
        "schema": 1, "source": "mix.wav", "sample_rate_hz": 48000, "channels": 2, "layout": "stereo", "duration_s": 5.0,
        "integrated_lufs": -23.0, "loudness_range_lu": 0.0, "max_momentary_lufs": -23.0, "max_short_term_lufs": -23.0,
        "true_peak_dbtp": -23.0, "sample_peak_dbfs": -23.0, "warnings": [],
    });
    assert_eq!([&report["verdict"]["spec"], &report["verdict"]["result"]], ["ebu-r128", "pass"]);
    report.as_object_mut().unwrap().retain(|field, _| promised.get(field).is_some());
    assert_eq!(report, promised);
}

#[test]
fn the_csv_follows_the_audio_over_time() {
    let folder = Folder::new();
    folder.wav("a.wav", &signal::tone(&[(-20.0, 4.0), (-40.0, 4.0)])).run("--csv out.csv a.wav");
    let csv = String::from_utf8(folder.read("out.csv")).unwrap();
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!(
        (rows.len(), rows[0]),
        (81, "source,time_s,momentary_lufs,short_term_lufs,integrated_lufs,true_peak_dbtp")
    );
    assert_eq!([rows[2], rows[30]], ["a.wav,0.200,,,,-20.00", "a.wav,3.000,-20.00,-20.00,-20.00,-20.00"]);
    assert!(rows[79].starts_with("a.wav,7.900,-40.00,-40.00,-20.1"), "{}", rows[79]);
}

#[test]
#[cfg(target_os = "linux")]
fn any_name_stays_text() {
    use std::os::unix::ffi::OsStrExt;
    let (folder, name) = (Folder::new(), std::ffi::OsStr::from_bytes(b"=<script>\"\xc3\xa9\",\xff\x1b.wav"));
    let arguments =
        ["--html", "out.html", "--csv", "out.csv"].map(std::ffi::OsStr::new).into_iter().chain([name, name]);
    assert!(!folder.wav(name, &tone()).pipe(arguments.clone(), &[]).out.contains('\x1b'));
    assert_eq!(
        folder.pipe(arguments.chain(["--json".as_ref()]), &[]).reports()[0]["source"],
        "=<script>\"é\",\\xff\x1b.wav"
    );
    let [html, csv] = ["out.html", "out.csv"].map(|name| String::from_utf8(folder.read(name)).unwrap());
    assert!(html.contains("=&lt;script&gt;&quot;é&quot;") && !html.contains("<script"));
    assert!(csv.contains("\n\"'=<script>\"\"é\"\",\\xff\\u{1b}.wav\",0.100,"), "{}", &csv[..200]);
}

#[test]
fn the_page_stands_alone_and_sums_up_a_batch() {
    let folder = Folder::new();
    folder
        .wav("a.wav", &signal::programme(1, 48_000, 20.0))
        .wav("b.wav", &tone())
        .write("c.wav", "broken")
        .run("--spec ebu-r128 --html out.html a.wav b.wav c.wav");
    let html = String::from_utf8(folder.read("out.html")).unwrap();
    for words in [
        "3 programmes",
        "Unreadable",
        "Passes EBU R 128",
        "Fails EBU R 128",
        "Loudness over time",
        "LRA ",
        "@media print",
        ">Check</th>",
        "<footer>Measured by Loudline ",
    ] {
        assert!(html.contains(words), "no {words}");
    }
    assert!(!["http", "src=", "<link", "NaN"].iter().any(|words| html.contains(words)));
}

#[test]
fn inputs_are_never_written_to_and_a_failure_to_write_is_told() {
    let folder = Folder::new();
    let before = folder.wav("a.wav", &tone()).wav("b.wav", &tone()).read("a.wav");
    for arguments in ["--html a.wav a.wav", "--csv a.wav b.wav", "--html ./a.wav ."] {
        folder.run(arguments).assert_refused("will not write a report over");
    }
    folder.run("--html nowhere/out.html a.wav").assert_refused("cannot write nowhere/out.html");
    #[cfg(target_os = "linux")]
    folder.run("--csv /dev/full a.wav").assert_refused("No space left");
    assert!(before == folder.read("a.wav"));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn a_report_replaces_only_text() {
    let folder = Folder::new();
    let stream = [&[0x47, 0x40, 0x11, 0x10, 0][..], &[0xff; 183]].concat();
    for (name, bytes) in [("ep1.ts", &stream[..]), ("old.html", &[0xd5; 500]), ("a.pdf", b"%PDF-1.4")] {
        folder.wav("a.wav", &tone()).write(name, bytes);
        folder.run(&format!("--html {name} a.wav")).assert_refused("which is not text");
        assert_eq!(folder.read(name), bytes);
    }
    assert_eq!(folder.write("old.wav", b"caf\xe9 au lait\r\n").run("--html old.wav a.wav").code, 0);
    assert!(folder.read("old.wav").starts_with(b"<!DOCTYPE"));
}

#[test]
fn one_path_for_two_reports_is_refused_however_it_is_spelt() {
    let folder = Folder::new();
    folder.wav("in/a.wav", &tone()).write("old", "");
    std::fs::hard_link(folder.path("old"), folder.path("twin")).unwrap();
    #[cfg_attr(not(unix), allow(unused_mut))]
    let mut pairs = vec!["new --html ./new", "new --html in/../new", "old --html twin"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../new", folder.path("in/link")).unwrap();
        pairs.extend(["new --html in/link", "/dev/stdout --html /dev/fd/1"]);
    }
    for pair in pairs {
        folder.run(&format!("--csv {pair} in/a.wav")).assert_refused("name the same file");
    }
}

#[cfg(unix)]
#[test]
fn a_log_that_the_output_is_added_to_is_kept() {
    let folder = Folder::new();
    for name in ["/dev/stdout", "/dev/fd/1", "log"] {
        folder.wav("a.wav", &tone()).write("log", "earlier\n");
        let log = std::fs::File::options().append(true).open(folder.path("log")).unwrap();
        assert!(folder.command().args(["--csv", name, "a.wav"]).stdout(log).status().unwrap().success());
        let log = String::from_utf8(folder.read("log")).unwrap();
        assert!(log.starts_with("earlier\nsource,") && log.contains("Integrated"), "{log}");
        assert_eq!(log.matches("\na.wav,").count(), 50);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_nothing_behind() {
    use std::io::Write;
    let folder = Folder::new();
    let mut command = folder.interruptible_command();
    let mut child = command
        .env("TMPDIR", folder.path(""))
        .args(["--csv", "a.csv", "--html", "a.html", "-"])
        .spawn()
        .unwrap();
    // More than a pipe holds, so the command has begun to read when this returns.
    let mut input = child.stdin.take().unwrap();
    input.write_all(&b"OggS".repeat(100_000)).unwrap();
    assert!(crate::interrupt(child));
    let names = std::fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    let left: Vec<_> = names.filter(|name| name != "a.csv" && name != "a.html").collect();
    assert!(left.is_empty(), "{left:?}");
}

#[test]
fn a_name_that_looks_like_a_flag_or_a_clause_is_whole_in_every_output() {
    const NAME: &str = "02 Song -- live; take --layout -14 LUFS.wav";
    let folder = Folder::new();
    folder.wav(format!("my mixes/{NAME}"), &signal::tone(&[(-0.5, 5.0)])).wav("my mixes/b.wav", &tone());
    let flags = "--album --spec ebu-r128 --html a.html --csv a.csv --summary b.csv --junit a.xml".split(' ');
    let arguments = flags.chain(["my mixes"]);
    let (table, json) = (folder.pipe(arguments.clone(), &[]), folder.pipe(arguments.chain(["--json"]), &[]));
    let [page, csv, summary, junit] =
        ["a.html", "a.csv", "b.csv", "a.xml"].map(|name| String::from_utf8(folder.read(name)).unwrap());
    // The album's verdict names the track in its second clause.
    let cause = format!("{NAME}: true peak is 0.5 dB over");
    for output in [&table.out, &json.out, &junit, &page] {
        assert!(output.contains(&cause), "{output}");
    }
    assert!(csv.contains(NAME) && summary.contains(NAME));
    assert!(!page.contains("my mixes"));
}

#[test]
fn a_remedy_is_a_flag_to_the_command_and_nothing_to_a_client() {
    let folder = Folder::new();
    let run = folder.wav("a.wav", &tone()[..1].to_vec()).run("--spec ebu-r128 --html a.html a.wav");
    let page = String::from_utf8(folder.read("a.html")).unwrap();
    assert!(run.out.contains("it would be −23.0 LUFS\n       give --dual-mono"), "{}", run.out);
    assert!(page.contains("it would be −23.0 LUFS") && !page.contains("dual-mono"));
}

#[test]
fn a_page_is_headed_by_its_title_and_lists_the_worst_overs_first() {
    let folder = Folder::new();
    let burst = |dbfs| signal::faded(signal::tone(&[(dbfs, 0.05)]).remove(0), 480);
    let quiet = || vec![0.0; 3 * 48_000];
    folder.wav("a.wav", &vec![[quiet(), burst(-0.5), quiet(), burst(2.0), quiet()].concat(); 2]);
    folder.run("--spec uk-dpp --label title=Pilot --html a.html a.wav");
    let page = String::from_utf8(folder.read("a.html")).unwrap();
    assert!(page.contains("<h1>Pilot</h1>") && !page.contains("second-hand"));
    assert!(page.contains("Worst at 0:06.0 (+2.0), 0:03.0 (−0.5)"), "{page}");
}

#[test]
fn a_time_just_before_zero_has_no_sign() {
    use loudline_meter::check::text::time;
    assert_eq!([-0.04, -0.5, -61.0].map(time), ["0:00.0", "−0:00.5", "−1:01.0"]);
}

#[test]
fn a_page_under_one_service_has_the_table_of_all() {
    let folder = Folder::new();
    folder.wav("a.wav", &tone()).run("--spec spotify --html a.html a.wav");
    let page = std::fs::read_to_string(folder.path("a.html")).unwrap();
    // The tone lies at -23 LUFS, and YouTube turns nothing up.
    assert!(page.contains("<td>Spotify</td><td>+9.0</td><td>−14.0</td>"), "{page}");
    assert!(page.contains("<td>YouTube</td><td>0.0</td><td>−23.0</td>"), "{page}");
}
