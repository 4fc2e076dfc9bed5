//! Ranges, timecode and line-up tone.

use super::delivery::with_peak;
use super::*;
use loudline_rig::{assert_reads, wav};

pub fn bwf(audio: &Audio, start_frames: u64) -> Vec<u8> {
    let mut bext = vec![0; 602];
    bext[..5].copy_from_slice(b"Title");
    bext[338..346].copy_from_slice(&start_frames.to_le_bytes());
    let format = wav::chunk(b"fmt ", &wav::format(1, audio.len() as u16, 48_000, 24));
    wav::riff(&[wav::chunk(b"bext", &bext), format, wav::chunk(b"data", &wav::integers(audio, 3))])
}

/// Ten seconds of tone, five of silence, and the programme.
pub fn with_line_up(programme: &Audio) -> Audio {
    let head = signal::tone(&[(-18.0, 10.0), (-300.0, 5.0)]);
    head.into_iter().zip(programme).map(|(head, rest)| [head, rest.clone()].concat()).collect()
}

#[test]
fn a_range_leaves_out_the_tone_and_places_stay_the_files() {
    let folder = Folder::new();
    folder.write("a.wav", bwf(&with_line_up(&with_peak(-23.0, -0.5)), (36_000 - 15) * 48_000));
    assert_warns(&folder.json("a.wav"), "line-up tone, at −18.0 dBFS until 0:10.0");
    for range in
        ["--from 15 --to 25", "--from 0:15 --to 0:25.0", "--timecode 25 --from 10:00:00:00 --to 10:00:10:00"]
    {
        let report = folder.json(&format!("--spec ebu-r128 {range} a.wav"));
        assert_reads(
            &report,
            &[("integrated_lufs", -23.0), ("frames", 480_000.0), ("true_peak_at_s", 18.0)],
            0.06,
        );
        assert_eq!(report["verdict"]["checks"][1]["times"][0]["start_s"], 18.0);
        assert_eq!(report["warnings"], serde_json::json!([]));
    }
    let run = folder.run("--spec ebu-r128 --timecode 25 --from 10:00:00:00 --csv a.csv --html a.html a.wav");
    let [csv, page] = ["a.csv", "a.html"].map(|name| String::from_utf8(folder.read(name)).unwrap());
    assert!(run.out.contains("at 10:00:03:00") && page.contains("10:00:03:00"), "{}", run.out);
    assert!(csv.lines().next().unwrap().ends_with("true_peak_dbtp,timecode"));
    assert!(csv.lines().any(|row| row.starts_with("a.wav,16.000,") && row.ends_with(",10:00:01:00")));
}

#[test]
fn a_range_that_the_file_does_not_hold_gets_no_pass() {
    let folder = Folder::new();
    folder.write("a.wav", bwf(&tone(), 3600 * 48_000));
    assert_withheld(&folder.json("--spec ebu-r128 --to 8 a.wav"), "before the range does");
    folder.run("--from 9 a.wav").assert_refused("after the file");
    folder.run("--from 3 --to 2 a.wav").assert_refused("must end after");
    folder.run("--timecode 24 --from 00:59:00:00 a.wav").assert_refused("begins at 01:00:00:00");
    folder.run("--from 01:00:00:00 a.wav").assert_refused("--timecode");
    folder.run("--timecode 26 a.wav").assert_refused("29.97df");
}

#[test]
fn a_cut_through_a_crest_makes_no_peak() {
    let report = holding(&signal::tone(&[(-6.0, 5.0)])).json("--from 1.00025 --to 4.00025 in.wav");
    assert_reads(&report, &[("true_peak_dbtp", -6.0)], 0.02);
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_movie_counts_from_its_timecode_track() {
    let folder = holding(&with_peak(-23.0, -0.5));
    for (fps, rate, start, over, codec) in [
        ("25", "25", "09:59:58:00", "10:00:01:00", "pcm_s24le"),
        ("30000/1001", "29.97df", "00:59:58;00", "01:00:00;29", "pcm_s24le"),
        ("24000/1001", "23.976", "01:00:00:00", "01:00:02:23", "alac"),
    ] {
        folder.ffmpeg(&format!(
            "-f lavfi -i color=s=16x16:r={fps}:d=1 -c:v mjpeg -c:a {codec} -timecode {start} a.mov"
        ));
        let report = folder.json(&format!("--spec ebu-r128 --timecode {rate} a.mov"));
        assert_eq!(report["timecode"]["start"], start);
        assert!(report["verdict"]["summary"].as_str().unwrap().ends_with(over), "{report}");
    }
    assert_warns(&folder.json("--timecode 24 a.mov"), "own timecode is at 23.976");
}

#[test]
fn the_page_shows_no_folder_that_all_its_files_share() {
    let folder = Folder::new();
    folder
        .wav("private/one/a.wav", &tone())
        .wav("private/two/a.wav", &tone())
        .write("private/two/bad.wav", "x");
    let whole_path = folder.path("private");
    folder.pipe(["--spec", "ebu-r128", "--meters=vu", "--html", "a.html", whole_path.to_str().unwrap()], &[]);
    let page = String::from_utf8(folder.read("a.html")).unwrap().replace('\\', "/");
    assert!(!page.contains("private"));
    for words in [
        ">one/a.wav<",
        ">two/bad.wav<",
        "Source: EBU R 128",
        "0:00.0 to 0:05.0",
        "VU",
        env!("CARGO_PKG_VERSION"),
    ] {
        assert!(page.contains(words), "{words}");
    }
}
