//! Formats that are left to the user's ffmpeg.

use crate::{assert_passes_at, holding, tone};
use loudline_rig::assert_reads;

#[test]
#[ignore = "needs ffmpeg"]
fn the_report_names_the_decoder_and_a_name_is_never_an_option() {
    let folder = holding(&tone());
    let bytes = folder.read(folder.ffmpeg("a.wv"));
    for name in ["-i.wv", "concat:a.wv", "%03d$(x);.wv"] {
        let report = folder.write(name, &bytes).judged(&format!("-- {name}"));
        assert_passes_at(&report, -23.0);
        assert!(report["decoder"].as_str().unwrap().starts_with("ffmpeg "), "{report}");
    }
    assert_eq!(folder.json("in.wav")["decoder"], "loudline");
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_playlist_is_not_followed() {
    let folder = holding(&tone());
    folder.ffmpeg("a.ts");
    folder.write("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:5\n#EXTINF:5,\na.ts\n#EXT-X-ENDLIST\n");
    folder.write("list.avi", "ffconcat version 1.0\nfile a.ts\n");
    for name in ["list.m3u8", "list.avi"] {
        folder.run(name).assert_refused("not an audio file");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_change_of_format_is_not_hidden_by_a_conversion() {
    let folder = holding(&tone());
    for (first, second) in [("a.ac3", "-ac 6 b.ac3"), ("a.ac3", "-ar 44100 b.ac3"), ("a.mp3", "-ac 1 b.mp3")]
    {
        let joined = [first, second].map(|arguments| folder.read(folder.ffmpeg(arguments))).concat();
        folder.write("joined", joined).run("joined").assert_refused("change part of the way");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_folders_video_counts_and_what_is_skipped_is_told() {
    let folder = holding(&tone());
    folder.write("in/notes.txt", "notes").write("in/cover.png", "picture");
    folder.ffmpeg("-f lavfi -i color=s=32x32:d=5 -c:a mp2 in/film.ts");
    let run = folder.run("--json in");
    assert_reads(&run.only(), &[("integrated_lufs", -23.0)], 0.05);
    assert!(run.err.contains("skipped 2 files"), "{}", run.err);
}

#[test]
#[ignore = "needs ffmpeg"]
fn damaged_truehd_is_refused_wherever_the_damage_lies() {
    let folder = holding(&tone());
    let bytes = folder.read(folder.ffmpeg("-strict -2 a.thd"));
    assert_passes_at(&folder.judged("a.thd"), -23.0);
    for start in (1..10).map(|tenth| bytes.len() * tenth / 11) {
        folder
            .write("holed.thd", [&bytes[..start], &bytes[start + 3001..]].concat())
            .run("holed.thd")
            .assert_refused("damaged");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_picture_that_is_cut_between_key_frames_does_no_harm_to_the_sound() {
    let folder = holding(&tone());
    folder.ffmpeg("-f lavfi -i testsrc=s=64x64:r=5:d=5 -c:v libaom-av1 -cpu-used 8 -c:a ac3 a.mkv");
    folder.tool("ffmpeg -v error -i a.mkv -ss 1 -c copy -copyinkf cut.mkv");
    assert_eq!(folder.judged("cut.mkv")["verdict"]["result"], "pass");
}

/// Runs the command with this script in place of ffmpeg or ffprobe. In it, `$real` is the program itself.
#[cfg(unix)]
pub fn run_with_script(folder: &crate::Folder, program: &str, script: &str, name: &str) -> crate::Run {
    use std::os::unix::fs::PermissionsExt;
    let real = String::from_utf8(folder.tool(&format!("which {program}"))).unwrap();
    let path = format!("{program}-bin/{program}");
    folder.write(&path, format!("#!/bin/sh\nreal={real}\n{script}\n"));
    std::fs::set_permissions(folder.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
    let search =
        format!("{}:{}", folder.path(format!("{program}-bin")).display(), std::env::var("PATH").unwrap());
    crate::Run::of(folder.command().env("PATH", search).arg(name), &[])
}

#[test]
#[cfg(unix)]
#[ignore = "needs ffmpeg"]
fn an_ffmpeg_that_stops_early_and_an_ffprobe_that_cannot_start_are_named() {
    let folder = holding(&tone());
    for recipe in ["a.ac3", "-c:a ac3 a.mkv", "-c:a ac3 a.mp4", "-c:a aac a.flv"] {
        run_with_script(&folder, "ffmpeg", r#"exec $real -t 2 "$@""#, folder.ffmpeg(recipe))
            .assert_refused("ffmpeg decoded only");
    }
    run_with_script(&folder, "ffprobe", "echo 'libavcodec.so is missing' >&2; exit 127", "a.ac3")
        .assert_refused("ffprobe cannot start: libavcodec.so is missing");
}

#[test]
#[cfg(unix)]
#[ignore = "needs ffmpeg"]
fn damage_is_seen_when_no_file_can_be_written() {
    let folder = holding(&tone());
    let mut bytes = folder.read(folder.ffmpeg("a.ac3"));
    bytes[50_000..50_100].fill(0x55);
    folder.write("a.ac3", bytes);
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", "ulimit -f 0; exec \"$0\" a.ac3", env!("CARGO_BIN_EXE_loudline")])
        .current_dir(folder.path(""));
    assert!(String::from_utf8(shell.output().unwrap().stderr).unwrap().contains("damaged"));
}
