//! `--keep-format`, with ffmpeg and ffprobe as the judges of what was kept.

use super::copies::files_in;
use super::*;
use loudline_rig::{assert_near, assert_reads};

const KEEP: &str = "--spec ebu-r128 --normalize out --keep-format";
pub const PICTURE: &str = "-f lavfi -i testsrc=d=3:s=64x48:r=25";

pub fn probe(folder: &Folder, name: &str) -> Value {
    serde_json::from_slice(
        &folder.tool(&format!("ffprobe -v error -of json -show_format -show_streams -show_chapters {name}")),
    )
    .unwrap()
}

/// `band` is the share of the rate that it reaches up to.
pub fn noise_from(seed: u64, seconds: f64, band: f64, dbfs: f64) -> Audio {
    let channel = |seed| signal::band_limited_noise(seed, (seconds * 48_000.0) as usize, band);
    signal::scaled(&vec![channel(2 * seed + 1), channel(2 * seed + 2)], signal::amplitude(dbfs))
}

pub fn noise(dbfs: f64) -> Audio {
    noise_from(0, 3.0, 0.3, dbfs)
}

/// Corrects a file to lie `under_lu` lower, into `out`, and returns the report.
#[track_caller]
pub fn turn_down(folder: &Folder, arguments: &str, under_lu: f64, tolerance_lu: f64) -> Value {
    _ = std::fs::remove_dir_all(folder.path("out"));
    let target_lufs =
        folder.json(&arguments.replace("--range-only", ""))["integrated_lufs"].as_f64().unwrap() - under_lu;
    folder.write("s.toml", format!("target_lufs = {target_lufs:.2}\ntolerance_lu = {tolerance_lu}"));
    let run = folder.run(&format!("--json --spec s.toml --normalize out --keep-format {arguments}"));
    assert!(run.code == 0 && run.only()["verdict"]["result"] == "pass", "{arguments}: {}", run.out);
    run.only()
}

/// Returns the first audio track's channels, once ffmpeg has found every checksum right.
fn decoded(folder: &Folder, name: &str) -> Vec<Vec<f64>> {
    let streams = probe(folder, name)["streams"].as_array().unwrap().clone();
    let channels = streams.iter().find_map(|stream| stream["channels"].as_u64()).unwrap() as usize;
    let bytes = folder.tool(&format!(
        "ffmpeg -v error -xerror -err_detect crccheck+explode -drc_scale 0 -i {name} -map 0:a:0 -f f32le -"
    ));
    let channel = |first| {
        bytes
            .as_chunks()
            .0
            .iter()
            .skip(first)
            .step_by(channels)
            .map(|&word| f32::from_le_bytes(word).into())
            .collect()
    };
    (0..channels).map(channel).collect()
}

/// Holds the copy in `out` against its original, by what ffmpeg and ffprobe make of the two.
#[track_caller]
pub fn assert_is_the_original_but_for_its_level(folder: &Folder, name: &str, report: &Value) {
    let (names, method) = ([name, &format!("out/{name}")], report["normalize"]["method"].as_str().unwrap());
    let [before, after] = names.map(|name| decoded(folder, name));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    assert_eq!([before.len(), before[0].len()], [after.len(), after[0].len()], "{name}");
    for (old, new) in before.iter().zip(&after).filter(|(old, _)| dot(old, old) > 1e-6) {
        let likeness = dot(old, new) / (dot(old, old) * dot(new, new)).sqrt();
        assert!(likeness > if method == "encoded" { 0.85 } else { 0.9999 }, "{name}: {likeness} by {method}");
        assert!(
            method == "encoded"
                || (10.0 * (dot(new, new) / dot(old, old)).log10()
                    - report["normalize"]["gain_db"].as_f64().unwrap())
                .abs()
                    < 0.02
        );
        // One sample makes no difference to an LFE's sound, so that is held to a millisecond.
        let lag = if dot(old, &old[1..]) < 0.99 * dot(old, old) { 1 } else { 48 };
        assert!(dot(old, new) > dot(&old[lag..], new).max(dot(old, &new[lag..])), "{name} has moved");
    }
    let describe = |name: &str| {
        let mut all = probe(folder, name);
        let is_vorbis = all.to_string().contains("vorbis");
        // ffprobe guesses the length of a bare stream from its bit rate.
        let is_guessed = all["format"]["format_name"] == "aac"
            || (method == "encoded" && all["format"]["format_name"] == "mp3");
        let of_the_packets =
            ["bit_rate", "max_bit_rate", "extradata_size", "size", "filename", "probe_score"];
        let mut parts = [all["streams"].as_array().unwrap().clone(), vec![all["format"].take()]].concat();
        for part in &mut parts {
            part.as_object_mut().unwrap().retain(|key, _| {
                !(of_the_packets.contains(&key.as_str()) || is_guessed && key.starts_with("duration"))
            });
        }
        let streams = if is_vorbis { "-select_streams v" } else { "" };
        let times = folder.tool(&format!(
            "ffprobe -v error {streams} -show_entries packet=stream_index,pts,duration -of csv {name}"
        ));
        let others = (parts.len() > 2)
            .then(|| folder.tool(&format!("ffmpeg -v error -i {name} -map 0:v -c copy -f streamhash -")));
        (
            Value::from(parts).to_string(),
            all["chapters"].to_string(),
            String::from_utf8(times).unwrap(),
            others,
        )
    };
    assert_eq!(describe(names[0]), describe(names[1]), "{name}");
}

/// Each has what ffmpeg makes it with, and the methods for 3 LU within 0.5 and for 2.3 LU within 0.2.
fn assert_kept(folder: &Folder, formats: &[(&str, &[&str])]) {
    for (arguments, methods) in formats {
        let name = folder.ffmpeg(arguments);
        for (method, (under_lu, tolerance_lu)) in methods.iter().zip([(3.0, 0.5), (2.3, 0.2)]) {
            let report = turn_down(folder, name, under_lu, tolerance_lu);
            assert_eq!(
                [&report["normalize"]["method"], &report["normalize"]["reencoded"]],
                [&Value::from(*method), &Value::from(*method == "encoded")],
                "{arguments}"
            );
            assert_is_the_original_but_for_its_level(folder, name, &report);
        }
    }
}

const SAMPLES: &[&str] = &["samples"];
const HEADER: &[&str] = &["header"];
const STEPS: &[&str] = &["steps", "encoded"];
const ENCODED: &[&str] = &["encoded"];

#[test]
#[ignore = "needs ffmpeg"]
fn pcm_is_rewritten_where_it_lies_and_nothing_else_differs() {
    let folder = holding(&noise(-20.0));
    let d10 = "-f lavfi -i testsrc=d=1:s=720x608:r=25 -c:v mpeg2video -pix_fmt yuv422p -g 1 -b:v 30M -minrate 30M -maxrate 30M -bufsize 1200000 \
               -rc_init_occupancy 1200000 -qmax 12 -flags +ildct+low_delay -intra_vlc 1 -non_linear_quant 1 -dc 10 -t 1 -f mxf_d10";
    for arguments in [
        format!("{PICTURE} -c:v mpeg4 -timecode 10:00:00:00 -c:a pcm_s24be a.mov"),
        format!("{PICTURE} -c:v mpeg4 -c:a pcm_f32le -write_crc32 0 a.mkv"),
        format!("{PICTURE} -timecode 10:00:00:00 -c:a pcm_s24le a.mxf"),
        format!("{d10} -c:a pcm_s24le b.mxf"),
        "-ac 1 -c:a pcm_s24le -f mxf_opatom c.mxf".to_owned(),
        "-c:a pcm_s16be a.caf".to_owned(),
    ] {
        assert_kept(&folder, &[(&arguments, SAMPLES)]);
        let name = arguments.rsplit(' ').next().unwrap();
        let [before, after] = [name, &format!("out/{name}")].map(|name| folder.read(name));
        let sound_bytes = folder.tool(&format!("ffmpeg -v error -i {name} -map 0:a -c copy -f data -")).len();
        let differing = before.iter().zip(&after).filter(|(old, new)| old != new).count();
        assert!(before.len() == after.len() && differing <= sound_bytes * 4 / 3, "{name}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn lossless_codecs_keep_their_depth_in_each_container() {
    let folder = holding(&noise(-20.0));
    let formats = [
        "-sample_fmt s16 a.flac",
        "-bits_per_raw_sample 24 b.flac",
        "-c:a flac -sample_fmt s16 a.mka",
        "-c:a flac -sample_fmt s16 -strict -2 a.mp4",
        "-c:a flac -bits_per_raw_sample 24 a.oga",
        "-c:a alac a.m4a",
        "-c:a alac -sample_fmt s16p a.caf",
    ];
    assert_kept(&folder, &formats.map(|arguments| (arguments, SAMPLES)));
    folder.ffmpeg("-c:a pcm_s24le plain.wav");
    folder.tool("flac --silent --seekpoint=1s plain.wav");
    turn_down(&folder, "plain.flac", 3.0, 0.5);
    // The first checks the MD5, and the second goes by the seek table.
    folder.tool("flac --silent --test out/plain.flac");
    let [copy, rebuilt] = ["out/plain.flac"; 2].map(|name| {
        let points = folder.tool(&format!("metaflac --list --block-type=SEEKTABLE {name}"));
        folder.tool(&format!("metaflac --remove --block-type=SEEKTABLE {name}"));
        folder.tool(&format!("metaflac --add-seekpoint=1s {name}"));
        Vec::from_iter(
            String::from_utf8(points)
                .unwrap()
                .lines()
                .filter(|line| line.contains("stream_offset"))
                .map(str::to_owned),
        )
    });
    assert!(copy.len() == 3 && copy == rebuilt, "{copy:?} {rebuilt:?}");
}

#[test]
#[ignore = "needs ffmpeg"]
fn lossy_files_keep_their_time_and_their_structure() {
    // Above 4 kHz, AAC would put other noise in the place of this.
    let (folder, movie) = (holding(&noise_from(0, 3.0, 0.08, -20.0)), format!("{PICTURE} -c:v mpeg4"));
    assert_kept(
        &folder,
        &[
            ("-b:a 160k a.mp3", STEPS),
            ("-q:a 4 -ar 22050 -ac 1 -write_xing 0 b.mp3", STEPS),
            ("a.aac", STEPS),
            ("-movflags +faststart a.m4b", STEPS),
            (&format!("{movie} -movflags dash+global_sidx -frag_duration 500000 a.mp4"), STEPS),
            (&format!("{movie} -movflags frag_keyframe -af asetpts=PTS+gte(T\\,1)*0.06/TB b.mp4"), STEPS),
            (&format!("{movie} -c:a aac a.mkv"), STEPS),
            ("a.mp2", ENCODED),
            ("-c:a mp2 -f mp4 c.mp4", ENCODED),
            ("-ar 44100 a.ac3", ENCODED),
            (&format!("{movie} -c:a ac3 d.mp4"), ENCODED),
            (&format!("{movie} -c:a libvorbis b.mkv"), ENCODED),
            ("-ar 96000 a.ogg", ENCODED),
            ("a.opus", HEADER),
            ("-c:a libopus a.webm", HEADER),
            ("-c:a libopus -strict -2 e.mp4", HEADER),
        ],
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_channel_stays_in_its_place() {
    for (channels, layout) in [(3, "3.0"), (5, "5.0"), (6, "5.1"), (7, "6.1")] {
        let folder = holding(&Vec::from_iter(
            (0..channels)
                .map(|seed| noise_from(seed, 1.0, if seed == 3 { 0.002 } else { 0.08 }, -20.0).remove(0)),
        ));
        for arguments in ["a.m4a", "-c:a alac b.m4a", "a.ogg", "a.opus", "-c:a pcm_s24le a.mov", "a.ac3"] {
            if channels > 6 && arguments == "a.ac3" {
                continue;
            }
            let name =
                folder.ffmpeg(&format!("-af channelmap=channel_layout={layout} {arguments}")).to_owned();
            // A range makes Opus and AAC go through the encoder.
            let report = turn_down(&folder, &format!("--from 0.001 --range-only {name}"), 2.3, 0.2);
            assert_is_the_original_but_for_its_level(&folder, &name, &report);
        }
    }
}

#[test]
#[ignore = "needs ffmpeg and LOUDLINE_COPIES"]
fn files_whose_copies_once_went_wrong() {
    let (folder, mut count) = (Folder::new(), 0);
    for entry in std::fs::read_dir(std::env::var_os("LOUDLINE_COPIES").unwrap()).unwrap().map(Result::unwrap)
    {
        let name = entry.file_name().into_string().unwrap();
        for (under_lu, tolerance_lu) in [(3.0, 0.5), (2.3, 0.2)].into_iter().filter(|_| name != "README.md") {
            let report = turn_down(
                folder.write(&name, std::fs::read(entry.path()).unwrap()),
                &name,
                under_lu,
                tolerance_lu,
            );
            assert_is_the_original_but_for_its_level(&folder, &name, &report);
            count += 1;
        }
    }
    assert!(count >= 36);
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_encoder_gets_as_many_bits_as_the_original_has_where_it_sounds() {
    let folder =
        holding(&noise(-20.0).into_iter().map(|sound| [vec![0.0; 6 * 48_000], sound].concat()).collect());
    for arguments in [
        "-b:a 128k a.m4a",
        "-b:a 128k a.aac",
        "-q:a 3 -write_xing 0 a.mp3",
        "-q:a 6 a.ogg",
        "-b:a 96k a.opus",
    ] {
        let name = folder.ffmpeg(arguments);
        assert_eq!(
            turn_down(&folder, &format!("--from 0.001 --range-only {name}"), 2.3, 0.2)["normalize"]["method"],
            "encoded"
        );
        let [before, after] = [name, &format!("out/{name}")].map(|name| {
            let packets = String::from_utf8(
                folder
                    .tool(&format!("ffprobe -v error -show_entries packet=pts_time,size -of csv=p=0 {name}")),
            )
            .unwrap();
            let numbers = packets
                .lines()
                .map(|line| Vec::from_iter(line.split(',').filter_map(|number| number.parse::<f64>().ok())));
            numbers.filter(|numbers| numbers.first() > Some(&6.1)).map(|numbers| numbers[1]).sum::<f64>()
        });
        assert!((0.95..1.2).contains(&(after / before)), "{name}: {after} bytes from {before}");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn flags_of_the_service_and_checksums_of_frames_are_kept() {
    let folder = holding(&noise(-20.0));
    let name = folder.ffmpeg("-audio_service_type vi -dsur_mode on -copyright 1 -dialnorm -9 a.ac3");
    let report = turn_down(&folder, name, 3.0, 0.5);
    // These bits run from the service to the LFE's flag, and the dialogue level follows (A/52, 5.3.2).
    let [before, after] =
        [name, "out/a.ac3"].map(|name| u32::from_be_bytes(*folder.read(name)[5..].first_chunk().unwrap()));
    assert_eq!((after >> 18, after & 0x1fff), (before >> 18, before & 0x1fff));
    assert_near(-f64::from(after >> 13 & 31), report["integrated_lufs"].as_f64().unwrap(), 1.0);

    folder.ffmpeg("-c:a pcm_s16le plain.wav");
    folder.tool("lame --quiet --noreplaygain -p -c -m s -b 160 plain.wav a.mp3");
    let report = turn_down(&folder, "a.mp3", 3.0, 0.5);
    assert_is_the_original_but_for_its_level(&folder, "a.mp3", &report);
    let report = turn_down(&folder, "a.mp3", 2.3, 0.2);
    assert_eq!(
        (&report["format"]["bit_rate_kbps"], &report["format"]["constant_bit_rate"]),
        (&160.into(), &true.into())
    );
    // A frame of 160 kb/s at 48 kHz has 480 bytes, and its fourth has the mode and the copyright.
    assert_eq!(folder.read("out/a.mp3")[4803] & 0xcf, folder.read("a.mp3")[4803] & 0xcf);
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_gain_is_added_in_every_link_of_a_chain_and_to_the_gain_that_is_there() {
    let folder = holding(&noise(-20.0));
    let links =
        ["-serial_offset 1 -metadata title=One a.opus", "-serial_offset 9 -metadata title=Two b.opus"];
    folder.write("chain.opus", links.map(|arguments| folder.read(folder.ffmpeg(arguments))).concat());
    for total_db in [-3.0, -6.0] {
        turn_down(&folder, "chain.opus", 3.0, 0.5);
        let copy = folder.read("out/chain.opus");
        let gains_db = (0..copy.len())
            .filter(|&at| copy[at..].starts_with(b"OpusHead"))
            .map(|at| f64::from(i16::from_le_bytes([copy[at + 16], copy[at + 17]])) / 256.0);
        assert_eq!(gains_db.inspect(|&db| assert_near(db, total_db, 0.02)).count(), 2);
        assert!(
            holds(&copy, b"title=One")
                && holds(&copy, b"title=Two")
                && copy.len() == folder.read("chain.opus").len()
        );
        folder.write("chain.opus", copy);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn steps_are_not_taken_beyond_a_frames_range_nor_by_part_of_a_set() {
    let folder = holding(&noise(-20.0));
    let mut bytes = folder.read(folder.ffmpeg("-b:a 160k -write_xing 0 -id3v2_version 0 a.mp3"));
    // The first granule's gain lies 73 bits into a stereo frame. Here it is set to 1.
    let word = bytes[10 * 480 + 9..].first_chunk_mut().unwrap();
    *word = (u16::from_be_bytes(*word) & !0x7f80 | 1 << 7).to_be_bytes();
    assert_eq!(
        turn_down(folder.write("low.mp3", bytes), "low.mp3", 3.0, 0.5)["normalize"]["method"],
        "encoded"
    );

    let [m4a, opus] = ["a.m4a", "a.opus"].map(|name| folder.ffmpeg(name));
    folder.write("wide.toml", "target_lufs = -40\ntolerance_lu = 1");
    for (other, expected) in [
        (m4a, ["steps"; 3]),
        (opus, ["encoded", "header", "encoded"]),
        ("in.wav", ["encoded", "samples", "encoded"]),
    ] {
        let reports = folder
            .run(&format!(
                "--json --spec wide.toml --keep-format --normalize out-{other} --album a.mp3 {other}"
            ))
            .reports();
        assert_eq!(
            Vec::from_iter(reports.iter().map(|report| report["normalize"]["method"].clone())),
            expected
        );
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn line_up_in_a_lossy_file_keeps_its_level() {
    let tone = signal::stereo(signal::steps(48_000, 1000.0, &[(-18.0, 5.0)]));
    let folder =
        holding(&tone.into_iter().zip(noise(-10.0)).map(|(tone, sound)| [tone, sound].concat()).collect());
    for arguments in ["-b:a 128k a.mp3", "a.opus"] {
        let name = folder.ffmpeg(arguments);
        assert_eq!(
            turn_down(&folder, &format!("--from 5 {name}"), 9.0, 0.5)["normalize"]["method"],
            "encoded"
        );
        let [before, after] =
            [name, &format!("out/{name}")].map(|name| folder.json(&format!("--to 4.5 {name}")));
        assert_reads(&after, &[("integrated_lufs", before["integrated_lufs"].as_f64().unwrap())], 0.1);
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_movie_keeps_its_picture_other_tracks_chapters_timecode_and_labels() {
    let folder = holding(&noise_from(0, 6.0, 0.3, -30.0));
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
    assert_eq!(folder.json(&format!("{KEEP} {name}"))["normalize"]["method"], "unchanged");
    assert!(folder.read("out/passes.m4a") == folder.read(name));

    folder.wav("in.wav", &signal::tone(&[(-30.0, 5.0)]));
    folder
        .run(&format!("{KEEP} {}", folder.ffmpeg("a.eac3")))
        .assert_refused("cannot be kept: Loudline cannot write EAC3");
    folder.run_without_ffmpeg(&format!("{KEEP} {}", folder.ffmpeg("a.ogg"))).assert_refused("needs ffmpeg");
    assert_eq!(files_in(&folder, "out"), 1);
    folder.ffmpeg(&format!("{PICTURE} -timecode 10:00:00:00 a.mxf"));
    folder.run("--spec ebu-r128 --normalize out a.mxf");
    assert_eq!(folder.json("--timecode 25 out/a.wav")["timecode"]["start"], "10:00:00:00");
}

#[cfg(unix)]
#[test]
#[ignore = "needs ffmpeg"]
fn a_copy_that_the_disk_cuts_short_gets_no_name_and_the_input_no_blame() {
    let folder = holding(&noise(-20.0));
    for name in ["a.ac3", "a.aac"].map(|name| folder.ffmpeg(name)) {
        let blocks = folder.read(name).len() / 1024 - 2;
        let line = format!("ulimit -f {blocks}; exec \"$0\" {KEEP} --from 0.001 --range-only {name}");
        let mut shell = Command::new("bash");
        shell
            .current_dir(folder.path(""))
            .args(["-c", &line, env!("CARGO_BIN_EXE_loudline")])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        Run::of(&mut shell, &[]).assert_refused("cannot write out/");
        assert_eq!(files_in(&folder, "out"), 0);
    }
}

#[test]
#[ignore = "needs ffmpeg and LOUDLINE_DIALOGUE"]
fn a_podcast_keeps_its_tolerance_and_ceiling_after_it_is_encoded() {
    let folder = Folder::new();
    let reading = Path::new(&std::env::var_os("LOUDLINE_DIALOGUE").unwrap()).join("reading.ogg");
    folder
        .write("reading.ogg", std::fs::read(reading).unwrap())
        .tool("ffmpeg -v error -i reading.ogg -ar 44100 -b:a 64k a.mp3");
    let run = folder.run("--json --spec apple-podcasts --normalize out --keep-format --limit=12 a.mp3");
    assert!(run.code == 0 && run.only()["normalize"]["limiter"].is_object(), "{}", run.out);
    let copy = folder.json("out/a.mp3");
    // The least limiting leaves it in the lower half of the tolerance.
    assert_reads(&copy, &[("integrated_lufs", -16.75)], 0.3);
    assert!(copy["true_peak_dbtp"].as_f64() <= Some(-1.0), "{copy}");
}
