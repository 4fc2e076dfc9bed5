//! What the command prints for people.

use super::delivery::with_peak;
use super::*;

#[test]
fn no_line_under_a_row_is_wider_than_the_terminal() {
    let folder = holding(&with_peak(-40.0, -0.5)[..1].to_vec());
    for arguments in ["--spec netflix --spec acx --spec streaming", "--spec ebu-r128 --normalize out"] {
        let run =
            Run::of(folder.command().env("COLUMNS", "80").args(arguments.split(' ')).arg("in.wav"), &[]);
        assert!(
            run.out.lines().count() > 8 && run.out.lines().all(|line| line.chars().count() <= 80),
            "{}",
            run.out
        );
    }
}

#[test]
fn only_the_figures_that_are_judged_are_printed_and_a_note_once() {
    let folder = holding(&tone());
    let of_acx = folder.run("--spec acx in.wav").out;
    assert!(
        of_acx
            .lines()
            .next()
            .unwrap()
            .split_whitespace()
            .eq(["RMS", "Noise", "Peak", "Length", "Layout", "Source"])
    );
    assert!(
        !of_acx.contains("ialogue") && folder.run("--spec acx --dialogue in.wav").out.contains("Dialogue")
    );
    let of_two = folder.run("--spec netflix in.wav in.wav").out;
    assert_eq!(
        ["The spec names Dolby's", "not Dolby Dialogue Intelligence"]
            .map(|note| of_two.matches(note).count()),
        [1, 1]
    );
}

#[test]
fn an_album_under_streaming_is_one_table_and_the_tally_counts_files() {
    let folder = holding(&tone());
    let table = folder.wav("b.wav", &tone()).run("--album --spec streaming in.wav b.wav").out;
    assert!(table.matches("Spotify").count() == 1 && table.contains("\n2 checked: "), "{table}");
    let table = folder.run("--album --target -16 in.wav b.wav").out;
    assert!(table.ends_with("2 failed, 0 not assessed, 0 unreadable; the album failed\n"), "{table}");
    assert!(folder.run("--channels 1 --channels 2 in.wav b.wav").out.contains("\n2 checked: "));
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_format_is_called_what_its_owner_calls_it() {
    let folder = holding(&tone());
    assert!(folder.run(folder.ffmpeg("-c:a pcm_s24le a.mov")).out.contains("24-bit PCM in MOV"));
    assert!(folder.run(folder.ffmpeg("-c:a ac3 b.mov")).out.contains("AC3 in MOV"));
    assert!(folder.run(folder.ffmpeg("a.m4a")).out.contains("AAC in MP4"));
    assert_eq!(folder.json("a.mov")["format"]["container"], "mp4");
    let table = folder.run(&format!("--spec acx {}", folder.ffmpeg("-b:a 64k a.mp3"))).out;
    assert!(table.contains("bit rate is 64 kb/s, under the 192 kb/s limit"), "{table}");
}
