//! `--format`, with ffprobe as the judge of what was written.

use super::copies::files_in;
use super::kept_formats::{noise, noise_from, probe};
use super::*;
use loudline_rig::assert_reads;

#[test]
#[ignore = "needs ffmpeg"]
fn each_format_has_the_masters_length_and_tags_and_none_of_its_claims() {
    // With this length, an MP3's padding spans two packets.
    let frames = 100 * 1152 + 20;
    let folder = holding(&noise(-20.0).into_iter().map(|samples| samples[..frames].to_vec()).collect());
    folder.tool("ffmpeg -v error -f lavfi -i color=s=16x16 -frames:v 1 c.png");
    let tags = "-metadata title=Één -metadata REPLAYGAIN_TRACK_GAIN=-3";
    folder.ffmpeg(&format!(
        "-i c.png -map 0 -map 1 -c:v copy -disposition:v attached_pic -sample_fmt s16 {tags} a.flac"
    ));
    folder.ffmpeg(&format!("{tags} b.ogg"));
    for (format, extension, codec, streams) in [
        ("wav", "wav", "pcm_s16le", 1),
        ("flac", "flac", "flac", 2),
        ("mp3:128", "mp3", "mp3", 2),
        ("aac", "m4a", "aac", 2),
        ("opus", "opus", "opus", 1),
    ] {
        assert_eq!(
            folder.run(&format!("--target -18 --normalize out --format {format} a.flac b.ogg")).code,
            0,
            "{format}"
        );
        let copy = folder.json(&format!("out/a.{extension}"));
        assert_reads(&copy, &[("integrated_lufs", -18.0)], 0.1);
        let [a, b] = ["a", "b"].map(|name| probe(&folder, &format!("out/{name}.{extension}")));
        assert_eq!(
            (&copy["frames"], &a["streams"][0]["codec_name"], a["streams"].as_array().unwrap().len()),
            (&Value::from(frames), &Value::from(codec), streams)
        );
        for said in [a, b].map(|answer| answer.to_string()) {
            assert!(said.contains("Één") && !said.to_lowercase().contains("replaygain"), "{said}");
        }
    }
    assert_eq!(files_in(&folder, "out"), 10);
}

#[test]
#[ignore = "needs ffmpeg and LOUDLINE_DIALOGUE"]
fn chapters_come_out_level_as_mp3s_that_acx_takes() {
    let folder = Folder::new();
    let reading = Path::new(&std::env::var_os("LOUDLINE_DIALOGUE").unwrap()).join("reading.ogg");
    folder.write("book/.keep", "").write("r.ogg", std::fs::read(reading).unwrap());
    for db in [-12, 0] {
        folder.tool(&format!(
            "ffmpeg -v error -i r.ogg -af volume={db}dB -ar 48000 -c:a pcm_s24le book/{db}.wav"
        ));
    }
    assert_eq!(folder.run("--spec acx --normalize out --format mp3 book/").code, 0);
    for name in ["out/-12.mp3", "out/0.mp3"] {
        let (stream, report) =
            (probe(&folder, name)["streams"][0].clone(), folder.json(&format!("--spec acx {name}")));
        assert_eq!(
            [&stream["sample_rate"], &stream["bit_rate"], &report["verdict"]["result"]],
            ["44100", "192000", "pass"]
        );
        assert_reads(&report, &[("rms_dbfs", -23.0 + 5.0 / 3.0)], 0.1);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn any_layout_goes_through_the_encoders_and_mp3_says_what_it_holds() {
    for (channels, layout) in
        [(3, "3.0"), (4, "quad"), (6, "5.1(side)"), (12, "FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR+TBL+TBR")]
    {
        let folder = holding(&Vec::from_iter(
            (0..channels)
                .map(|seed| noise_from(seed, 1.0, if seed == 3 { 0.002 } else { 0.08 }, -20.0).remove(0)),
        ));
        folder.ffmpeg(&format!("-af channelmap=channel_layout={layout} a.wav"));
        let encoded = folder.json("--after-encoding a.wav")["encoded"].as_array().unwrap().len();
        assert_eq!(encoded, if channels > 8 { 2 } else { 3 }, "{layout}");
        folder
            .run("--target -23 --normalize out --format mp3 a.wav")
            .assert_refused("mp3 holds at most 2 channels");
        for format in ["aac", "opus"].into_iter().filter(|_| channels <= 8) {
            let copy = folder.json(&format!("--target -23 --normalize out --format {format} a.wav"));
            assert_eq!(
                [&copy["layout"], &copy["normalize"]["written"]],
                [&folder.json("a.wav")["layout"], &Value::from(true)]
            );
        }
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn lossless_packets_decoded_side_by_side_give_the_report_that_they_give_in_turn() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("a.wav");
    let audio = loudline_rig::signal::programme(3, 48_000, 20.03);
    std::fs::write(&source, loudline_rig::wav::integer_file(&audio, 48_000, 24)).unwrap();
    for (name, codec) in [("a.flac", "flac"), ("a.m4a", "alac"), ("a.mka", "flac"), ("a.caf", "alac")] {
        let (path, mut ffmpeg) = (folder.path().join(name), std::process::Command::new("ffmpeg"));
        assert!(
            ffmpeg
                .args(["-v", "error", "-i"])
                .arg(&source)
                .args(["-c:a", codec])
                .arg(&path)
                .status()
                .unwrap()
                .success()
        );
        let check = loudline_meter::check::Check::new();
        let [in_turn, side_by_side] =
            [check.clone(), check.side_by_side()].map(|check| check.file(&path).unwrap());
        assert_eq!(
            (in_turn.json(), in_turn.csv_rows()),
            (side_by_side.json(), side_by_side.csv_rows()),
            "{name}"
        );
    }
}
