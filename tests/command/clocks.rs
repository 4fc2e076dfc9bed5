//! Timestamps, late starts and start times.

use crate::{assert_passes_at, assert_warns, assert_withheld, holding, last, tone};
use loudline_rig::assert_near;
use loudline_rig::signal;

const PICTURE: &str = "-f lavfi -i color=s=32x32:r=25:d=7";

/// Each container that has timestamps, with a codec that we decode and with one that ffmpeg does.
const RECIPES: [&str; 14] = [
    "-c:a aac a.mp4",
    "-c:a ac3 a.mp4",
    "-c:a aac -movflags frag_keyframe+empty_moov+delay_moov a.mp4",
    "-c:a alac a.mov",
    "-c:a libopus a.mkv",
    "-c:a libvorbis a.mkv",
    "-c:a pcm_s16le a.mkv",
    "-c:a ac3 a.mkv",
    "-c:a mp2 a.ts",
    "-c:a ac3 a.vob",
    "-c:a aac a.flv",
    "-c:a wmav2 -b:a 256k a.wmv",
    "-c:a pcm_s16le a.nut",
    "-c:a libvorbis -c:v libvpx a.ogv",
];

#[test]
#[ignore = "needs ffmpeg"]
fn a_span_that_is_cut_out_is_a_gap_in_every_container() {
    let folder = holding(&tone());
    folder
        .ffmpeg(&format!("{PICTURE} -af aselect=not(between(t\\,2\\,3)) -c:a pcm_s16le -c:v mpeg4 gap.nut"));
    let mut faults = Vec::new();
    // A Vorbis or Opus encoder of ffmpeg's numbers its own packets, so only a copy keeps the gap.
    for recipe in
        RECIPES.into_iter().filter(|recipe| !recipe.contains("libvorbis") || recipe.ends_with("mkv"))
    {
        folder.tool(&format!("ffmpeg -y -v error -i gap.nut {recipe}"));
        let report = folder.judged(recipe.rsplit(' ').next().unwrap());
        let gap = &report["gaps"][0];
        let is_near =
            |field: &str, seconds: f64| gap[field].as_f64().is_some_and(|read| (read - seconds).abs() < 0.25);
        if report["verdict"]["result"] != "not_assessed" || !is_near("start_s", 2.0) || !is_near("end_s", 3.0)
        {
            faults.push(format!("{recipe}: {} {} {}", report["gaps"], report["warnings"], report["error"]));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn audio_that_starts_late_lies_where_the_picture_has_it_in_every_container() {
    let folder = holding(&signal::tone(&[(-30.0, 2.0), (-20.0, 2.0), (-30.0, 1.0)]));
    let mut faults = Vec::new();
    for recipe in RECIPES {
        folder.tool(&format!("ffmpeg -y -v error {PICTURE} -itsoffset 2 -i in.wav {recipe}"));
        let report = folder.judged(&format!("--from 4.2 --to 5.8 {}", recipe.rsplit(' ').next().unwrap()));
        if report["verdict"]["result"] != "pass"
            || report["integrated_lufs"].as_f64().is_none_or(|lufs| (lufs + 20.0).abs() > 0.15)
        {
            faults.push(format!(
                "{recipe}: {} {} {}",
                report["integrated_lufs"], report["warnings"], report["error"]
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_film_that_is_cut_short_never_passes_if_it_states_its_length() {
    let folder = holding(&tone());
    for recipe in RECIPES
        .into_iter()
        .filter(|recipe| ![".ts", ".vob", ".nut", ".ogv"].iter().any(|ending| recipe.ends_with(ending)))
    {
        let bytes = folder.read(folder.ffmpeg(&format!("{PICTURE} {recipe}")));
        assert_eq!(folder.write("whole", &bytes).judged("whole")["verdict"]["result"], "pass", "{recipe}");
        for share in [30, 50, 70] {
            let report = folder.write("cut", &bytes[..bytes.len() * share / 100]).judged("cut");
            assert_ne!(report["verdict"]["result"], "pass", "{recipe} at {share} %");
        }
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn an_indexed_mp4_that_ends_between_two_fragments_is_refused() {
    let folder = holding(&tone());
    for flags in ["dash+global_sidx", "dash"] {
        let recipe = format!("{PICTURE} -g 25 -frag_duration 1000000 -movflags {flags} a.mp4");
        let bytes = folder.read(folder.ffmpeg(&recipe));
        assert_eq!(folder.judged("a.mp4")["verdict"]["result"], "pass", "{flags}");
        folder
            .write("cut.mp4", &bytes[..last(&bytes, b"moof") - 4])
            .run("cut.mp4")
            .assert_refused("truncated");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_flac_whose_end_is_cut_by_stream_copy_is_measured_and_not_passed() {
    let folder = holding(&tone());
    folder.ffmpeg("a.flac");
    folder.tool("ffmpeg -v error -i a.flac -t 2 -c copy cut.flac");
    let report = folder.judged("cut.flac");
    assert_withheld(&report, "cut by stream copy");
    assert_near(report["integrated_lufs"].as_f64().unwrap(), -23.0, 0.05);
    let cut = folder.read("cut.flac");
    folder.write("short.flac", &cut[..cut.len() - 100]).run("short.flac").assert_refused("truncated");
}

#[test]
#[ignore = "needs ffmpeg"]
fn an_ogg_whose_positions_jump_has_a_gap() {
    let folder = holding(&tone());
    folder.ffmpeg("-af aselect=not(between(t\\,2\\,3)) gap.webm");
    folder.tool("ffmpeg -v error -i gap.webm -c copy gap.opus");
    assert_withheld(&folder.judged("gap.opus"), "timestamps jump");
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_start_and_the_frame_rate_come_from_the_file() {
    let folder = holding(&tone());
    for (recipe, rate, start) in [
        ("-f lavfi -i color=s=32x32:r=25:d=5 -timecode 10:00:00:00 a.mxf", "25", "10:00:00:00"),
        ("-f lavfi -i color=s=32x32:r=30000/1001:d=5 -timecode 00:59:58;02 a.mxf", "29.97df", "00:59:58;02"),
        ("-ac 1 -timecode 01:00:00:12 -f mxf_opatom a.mxf", "25", "01:00:00:12"),
        ("-f lavfi -i color=s=32x32:r=24000/1001:d=5 -timecode 01:00:00:00 a.mov", "23.976", "01:00:00:00"),
        ("-f lavfi -i color=s=32x32:r=50:d=5 a.mp4", "50", "00:00:00:00"),
        ("-f lavfi -i color=s=32x32:r=24:d=5 a.mkv", "24", "00:00:00:00"),
    ] {
        let report = folder.json(&format!("--timecode auto {}", folder.ffmpeg(recipe)));
        assert_eq!(
            [&report["timecode"]["rate"], &report["timecode"]["start"]],
            [rate, start],
            "{recipe}: {report}"
        );
    }
    folder.ffmpeg("-c:a mp2 -write_bext 1 -metadata time_reference=172800000 mpeg.wav");
    assert_eq!(folder.json("--timecode 25 mpeg.wav")["timecode"]["start"], "01:00:00:00");
}

#[test]
fn a_wav_has_a_frame_rate_only_if_its_ixml_gives_one() {
    let folder = holding(&tone());
    let report = folder.json("--timecode auto in.wav");
    assert_warns(&report, "no frame rate");
    assert!(report["timecode"].is_null());
    let ixml = b"<BWFXML><SPEED><TIMECODE_RATE>30000/1001</TIMECODE_RATE><TIMECODE_FLAG>DF</TIMECODE_FLAG></SPEED></BWFXML>";
    folder.write("a.wav", [folder.read("in.wav"), loudline_rig::wav::chunk(b"iXML", ixml)].concat());
    let report = folder.judged("--timecode auto --from 00:00:01;00 a.wav");
    assert_passes_at(&report, -23.0);
    assert_near(report["range"]["start_s"].as_f64(), 1.0, 0.01);
    assert_eq!(report["timecode"]["rate"], "29.97df");
}
