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
