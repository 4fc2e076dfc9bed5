//! `--keep-format`, with ffprobe as the judge of what was kept.

use super::copies::files_in;
use super::*;
use loudline_rig::{assert_near, assert_reads};

const KEEP: &str = "--spec ebu-r128 --normalize out --keep-format";
const TAGS: &str = "-metadata title=Café;#1 -metadata artist=Ada -metadata REPLAYGAIN_TRACK_GAIN=9dB";

fn probe(folder: &Folder, name: &str) -> Value {
    serde_json::from_slice(
        &folder.tool(&format!("ffprobe -v error -of json -show_format -show_streams -show_chapters {name}")),
    )
    .unwrap()
}

fn noise(dbfs: f64) -> Audio {
    let channel = |seed| signal::band_limited_noise(seed, 6 * 48_000, 0.3);
    signal::scaled(&vec![channel(1), channel(2)], signal::amplitude(dbfs))
}

#[test]
#[ignore = "needs ffmpeg"]
fn each_format_comes_back_as_it_was_with_its_tags_and_cover_and_no_old_gain() {
    let folder = holding(&noise(-30.0));
    folder.tool("ffmpeg -v error -f lavfi -i color=red:32x32 -frames:v 1 cover.png");
    let cover = "-i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic";
    let picture = "-metadata METADATA_BLOCK_PICTURE=AAAAAwAAAAlpbWFnZS9wbmcAAAAAAAAAAQAAAAEAAAAYAAAAAAAAAAiJUE5HDQoaCg==";
    for (arguments, is_lossy) in [
        (format!("{cover} -sample_fmt s16 a.flac"), false),
        ("b.flac".to_owned(), false),
        (format!("{cover} -b:a 160k -write_id3v1 1 c.mp3"), true),
        ("-q:a 4 -id3v2_version 3 d.mp3".to_owned(), true),
        (format!("{cover} -b:a 128k e.m4a"), true),
        ("-c:a alac -sample_fmt s16p f.m4a".to_owned(), false),
        ("-b:a 160k g.ogg".to_owned(), true),
        (format!("{picture} -b:a 96k h.opus"), true),
        ("-c:a pcm_s24le i.mka".to_owned(), false),
        ("-c:a pcm_s16be j.caf".to_owned(), false),
        ("-movflags use_metadata_tags k.mp4".to_owned(), true),
    ] {
        let (options, name) = arguments.rsplit_once(' ').unwrap_or(("", &arguments));
        folder.ffmpeg(&format!("{options} {TAGS} {name}"));
        let run = folder.run(&format!("--json {KEEP} {name}"));
        let (report, original) = (run.only(), folder.json(name));
        assert_eq!((run.code, &report["normalize"]["reencoded"]), (0, &is_lossy.into()), "{name}: {report}");
        for field in ["container", "codec", "bit_depth"] {
            assert_eq!(report["format"][field], original["format"][field], "{name}");
        }
        let kbps = |report: &Value| report["format"]["bit_rate_kbps"].as_f64().unwrap();
        assert!(
            !is_lossy || (kbps(&report) / kbps(&original) - 1.0).abs() < 0.2,
            "{name}: {} from {}",
            kbps(&report),
            kbps(&original)
        );
        let [before, after] = [name, &format!("out/{name}")].map(|name| probe(&folder, name));
        assert_eq!(
            before["streams"].as_array().unwrap().len(),
            after["streams"].as_array().unwrap().len(),
            "{name}"
        );
        assert!(
            after.to_string().contains("Café;#1") && !after.to_string().to_lowercase().contains("replaygain"),
            "{after}"
        );
        folder.tool(&format!("ffmpeg -y -v error -xerror -i out/{name} -map 0:a -c:a pcm_f32le back.wav"));
        let by_ffmpeg = folder.json("--spec ebu-r128 back.wav");
        assert_passes_at(&by_ffmpeg, report["integrated_lufs"].as_f64().unwrap());
        assert_reads(&by_ffmpeg, &[("duration_s", 6.0)], 0.1);
    }
    assert_eq!(files_in(&folder, "out"), 11);
    folder.tool("flac --silent --test out/a.flac out/b.flac");
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_channel_stays_in_its_place() {
    let folder = holding(&tones(&[-30.0, -33.0, -36.0, -39.0, -42.0, -45.0]));
    for arguments in
        ["a.flac", "b.m4a", "-c:a alac c.m4a", "d.ogg", "e.opus", "f.ac3", "-c:a pcm_s24le g.mov"]
    {
        let name = folder.ffmpeg(arguments);
        let report = folder.json(&format!("{KEEP} {name}"));
        let gain_db = report["normalize"]["gain_db"].as_f64().unwrap_or_else(|| panic!("{report}"));
        let [before, after] = [name, &format!("out/{name}")]
            .map(|name| folder.tool(&format!("ffmpeg -v error -drc_scale 0 -i {name} -f f32le -")));
        let level_db = |bytes: &[u8], channel: usize| {
            let samples = bytes
                .as_chunks()
                .0
                .iter()
                .skip(channel)
                .step_by(6)
                .map(|&word| f64::from(f32::from_le_bytes(word)));
            10.0 * samples.map(|sample| sample * sample).sum::<f64>().log10()
        };
        // The lossy encoders filter the LFE.
        for channel in [0, 1, 2, 4, 5] {
            assert_near(level_db(&after, channel) - level_db(&before, channel), gain_db, 0.5);
        }
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_movie_keeps_its_picture_other_tracks_chapters_timecode_and_labels() {
    let folder = holding(&noise(-30.0));
    folder.write("chapters", ";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=0\nEND=3\ntitle=One\n[CHAPTER]\nTIMEBASE=1/1\nSTART=3\nEND=6\ntitle=Two\n");
    let rest = "-f lavfi -i testsrc=d=6:s=64x48:r=25 -i chapters -map_chapters 2 -timecode 10:00:00:00 -c:v mpeg4 -map 1";
    let split = "-filter_complex [0:a]channelsplit[l][r] -map [l] -map [r]";
    for (arguments, part, copied) in [
        (format!("{rest} {split} -map 0 -c:a pcm_s24le a.mov"), "--channels 1,2", "0:a:2"),
        (format!("{rest} -map 0 -map 0 -metadata:s:a:1 language=deu b.mp4"), "--track 2", "0:a:0"),
    ] {
        let name = folder.ffmpeg(&arguments);
        let run = folder.run(&format!("--json {KEEP} {part} {name}"));
        assert_eq!(run.code, 0, "{}", run.out);
        let describe = |name: &str| {
            let probe = probe(&folder, name);
            let stream = |stream: &Value| {
                [
                    &stream["codec_name"],
                    &stream["channel_layout"],
                    &stream["tags"]["timecode"],
                    &stream["tags"]["language"],
                ]
                .map(Value::to_string)
            };
            let mut streams = Vec::from_iter(probe["streams"].as_array().unwrap().iter().map(stream));
            streams.sort();
            let hashes = folder
                .tool(&format!("ffmpeg -v error -i {name} -map 0:v -map {copied} -c copy -f streamhash -"));
            (streams, probe["chapters"].to_string(), String::from_utf8(hashes).unwrap())
        };
        assert_eq!(describe(name), describe(&format!("out/{name}")));
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn what_passes_is_copied_as_it_is_and_what_cannot_be_kept_is_refused() {
    let folder = holding(&tone());
    let name = folder.ffmpeg("-b:a 256k passes.m4a");
    assert_eq!(folder.run(&format!("{KEEP} {name}")).code, 0);
    assert!(folder.read("out/passes.m4a") == folder.read(name));

    folder.wav("in.wav", &signal::tone(&[(-30.0, 5.0)]));
    let mxf = folder.ffmpeg("-f lavfi -i testsrc=d=5:s=64x48:r=25 -timecode 10:00:00:00 a.mxf");
    folder.run(&format!("{KEEP} {mxf}")).assert_refused("cannot be kept: an MXF");
    folder
        .run(&format!("{KEEP} --range-only --from 1 {}", folder.ffmpeg("a.mp3")))
        .assert_refused("outside the range");
    folder.run_without_ffmpeg(&format!("{KEEP} a.mp3")).assert_refused("needs ffmpeg");
    assert_eq!(files_in(&folder, "out"), 1);
    folder.run(&format!("--spec ebu-r128 --normalize out {mxf}"));
    assert_eq!(folder.json("--timecode 25 out/a.wav")["timecode"]["start"], "10:00:00:00");
}

#[test]
#[ignore = "needs ffmpeg and LOUDLINE_DIALOGUE"]
fn a_podcast_reaches_its_target_and_ceiling_after_it_is_encoded() {
    let folder = Folder::new();
    let reading = Path::new(&std::env::var_os("LOUDLINE_DIALOGUE").unwrap()).join("reading.ogg");
    folder
        .write("reading.ogg", std::fs::read(reading).unwrap())
        .tool("ffmpeg -v error -i reading.ogg -ar 44100 -b:a 64k a.mp3");
    let run = folder.run("--json --spec apple-podcasts --normalize out --keep-format --limit=12 a.mp3");
    assert!(run.code == 0 && run.only()["normalize"]["limiter"].is_object(), "{}", run.out);
    let copy = folder.json("out/a.mp3");
    assert_reads(&copy, &[("integrated_lufs", -16.0)], 0.1);
    assert!(copy["true_peak_dbtp"].as_f64() <= Some(-1.0), "{copy}");
}

#[test]
#[ignore = "needs ffmpeg"]
fn only_the_lossy_track_of_an_album_is_called_another_generation() {
    let folder = holding(&noise(-30.0));
    let run = folder.run(&format!("--json {KEEP} --album in.wav {}", folder.ffmpeg("-b:a 192k a.mp3")));
    let reencoded =
        Vec::from_iter(run.reports().iter().map(|report| report["normalize"]["reencoded"].clone()));
    assert_eq!(reencoded, [false, true, true]);
}
