//! Copies of files that hold several mixes.

use super::copies::files_in;
use super::kept_formats::{PICTURE, probe};
use super::*;
use loudline_rig::assert_reads;

const CORRECT: &str = "--json --spec ebu-r128 --normalize out";

#[test]
fn each_mix_that_is_named_gets_its_own_gain_in_one_copy() {
    let folder = holding(&tones(&[-30.0, -30.0, -10.0, -10.0, -23.0, -23.0]));
    let run = folder.run(&format!("{CORRECT} --channels 1,2 --channels 3,4 --channels 5,6 in.wav"));
    let methods = Vec::from_iter(run.reports().iter().map(|report| report["normalize"]["method"].clone()));
    assert!(
        run.code == 0 && methods == ["samples", "samples", "unchanged"] && !run.out.contains("uncorrected"),
        "{}",
        run.out
    );
    for channels in ["1,2", "3,4", "5,6"] {
        assert_reads(
            &folder.json(&format!("--channels {channels} out/in.wav")),
            &[("integrated_lufs", -23.0)],
            0.05,
        );
    }
    folder
        .run("--spec ebu-r128 --normalize more --channels 1,2 --channels 2,3 in.wav")
        .assert_refused("share a channel");
}

#[test]
fn where_one_mix_is_corrected_each_report_says_that_the_others_were_left() {
    let folder = holding(&tones(&[-30.0, -30.0, -10.0, -10.0, -200.0, -200.0]));
    let run = folder.run(
        "--spec ebu-r128 --normalize out --channels 1,2 --html a.html --junit a.xml --summary a.csv in.wav",
    );
    let [html, xml, csv] =
        ["a.html", "a.xml", "a.csv"].map(|name| String::from_utf8(folder.read(name)).unwrap());
    for report in [&run.out, &html, &xml, &csv] {
        assert!(report.contains("channels 3-4 were left as they were"), "{report}");
    }
    assert!(run.code == 0 && !html.contains("class=\"verdict pass\""));
}

#[test]
fn no_mix_is_written_if_one_cannot_be_corrected() {
    let mut audio = tones(&[-30.0, -30.0, -40.0, -40.0]);
    audio[2][48_000] = 0.5;
    let folder = holding(&audio);
    let run = folder.run(&format!("{CORRECT} --channels 1,2 --channels 3,4 in.wav"));
    assert!(
        run.code == 1 && files_in(&folder, "out") == 0 && run.out.contains("another mix of the file"),
        "{}",
        run.out
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn track_all_corrects_each_track_unless_they_are_mono() {
    let folder = holding(&signal::tone(&[(-29.0, 3.0)]));
    let name = folder.ffmpeg(&format!("{PICTURE} -map 1 -map 0 -map 0 -map 0 -c:v mpeg4 -filter:a:1 volume=13.8dB -c:a:0 aac -c:a:1 aac -c:a:2 pcm_s24le a.mkv")).to_owned();
    let run = folder.run(&format!("{CORRECT} --track all {name}"));
    let methods = Vec::from_iter(run.reports().iter().map(|report| report["normalize"]["method"].clone()));
    assert!(
        run.code == 0 && methods.len() == 3 && methods[2] == "samples" && files_in(&folder, "out") == 1,
        "{}",
        run.out
    );
    assert_eq!(folder.run("--spec ebu-r128 --track all out/a.mkv").code, 0);
    let report = folder.json("--spec ebu-r128 --normalize one --keep-format --track 3 a.mkv");
    assert_warns(&report, "tracks 1-2 were left as they were");

    let name = folder.ffmpeg("-filter_complex channelsplit -c:a pcm_s24le b.mov");
    folder.run(&format!("{CORRECT} --track all {name}")).assert_refused("--channels");
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_stems_copy_loses_no_track() {
    let folder = holding(&signal::tone(&[(-29.0, 3.0)]));
    folder.ffmpeg("-map 0 -map 0 -c:a pcm_s24le stem.mov");
    folder.run(&format!("{CORRECT} --stem stem.mov in.wav"));
    assert_eq!(probe(&folder, "out/stem.mov")["format"]["nb_streams"], 2);
    assert_reads(&folder.json("--track 1 out/stem.mov"), &[("integrated_lufs", -23.0)], 0.05);
}
