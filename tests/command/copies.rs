//! `--normalize`.

use super::delivery::with_peak;
use super::places::bwf;
use super::*;
use loudline_rig::{assert_near, assert_reads, wav};

pub const NORMALIZE: &str = "--json --spec ebu-r128 --normalize out";

pub fn files_in(folder: &Folder, name: &str) -> usize {
    std::fs::read_dir(folder.path(name)).map_or(0, Iterator::count)
}

pub fn body<'a>(file: &'a [u8], id: &[u8]) -> &'a [u8] {
    let at = file.windows(4).position(|found| found == id).unwrap() + 4;
    &file[at + 4..][..u32::from_le_bytes(file[at..at + 4].try_into().unwrap()) as usize]
}

pub fn samples_of_16_bits(file: &[u8]) -> Vec<f64> {
    body(file, b"data").as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair).into()).collect()
}

#[test]
fn only_the_samples_and_the_stated_loudness_change() {
    let folder = Folder::new();
    let mut original = bwf(&signal::tone(&[(-30.0, 5.0)]), 172_800_000);
    original.extend(wav::chunk(b"iXML", b"<BWFXML/> "));
    let size = original.len() as u32 - 8;
    original[4..8].copy_from_slice(&size.to_le_bytes());
    let run = folder.write("a.wav", &original).run(&format!("{NORMALIZE} a.wav"));
    assert_passes_at(&run.only(), -23.0);
    assert_near(run.only()["normalize"]["gain_db"].as_f64(), 7.0, 0.02);
    assert_eq!((run.code, folder.read("a.wav"), files_in(&folder, "out")), (0, original.clone(), 1));

    let copy = folder.read("out/a.wav");
    assert_eq!(copy.len(), original.len());
    for id in [b"fmt ", b"iXML"] {
        assert_eq!(body(&copy, id), body(&original, id));
    }
    let bext = body(&copy, b"bext");
    assert_eq!((&bext[..346], &bext[346..348]), (&body(&original, b"bext")[..346], &[2, 0][..]));
    let stated = bext[412..422].as_chunks().0.iter().map(|&pair| f64::from(i16::from_le_bytes(pair)) / 100.0);
    for (value, expected) in stated.zip([-23.0, 0.0, -23.0, -23.0, -23.0]) {
        assert_near(value, expected, 0.06);
    }
    assert_eq!(folder.run(&format!("{NORMALIZE} a.wav")).only()["already_there"], true);
    folder.run("--spec ebu-r128 --normalize . a.wav").assert_refused("will not replace");
    assert_eq!((folder.read("out/a.wav"), folder.read("a.wav")), (copy, original));
}

#[test]
fn sixteen_bits_are_dithered_and_silence_stays_silent() {
    let folder = Folder::new();
    let original = wav::integer_file(&signal::tone(&[(-300.0, 1.0), (-13.0, 5.0)]), 48_000, 16);
    assert_passes_at(&folder.write("a.wav", &original).run(&format!("{NORMALIZE} a.wav")).only(), -23.0);
    let copy = folder.read("out/a.wav");
    assert_eq!(body(&copy, b"RIFF").len(), copy.len() - 8);
    assert_eq!(body(&copy, b"bext").len(), 602);
    let [before, after] = [&original, &copy].map(|file| samples_of_16_bits(file));
    assert!(after[..96_000].iter().all(|&sample| sample == 0.0));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let gain = dot(&before, &after) / dot(&before, &before);
    let errors: Vec<f64> =
        before.iter().zip(&after).skip(96_000).map(|(before, after)| after - gain * before).collect();
    // Rounding alone has a power of 1/12 of a step squared, and triangular dither adds 1/6.
    assert_near(dot(&errors, &errors) / errors.len() as f64, 0.25, 0.01);
}

#[test]
fn where_no_gain_will_do_nothing_is_written() {
    let folder = holding(&with_peak(-30.0, -5.0));
    let run = folder.run(&format!("{NORMALIZE} in.wav"));
    let (lufs, refusal) = (run.only()["integrated_lufs"].as_f64().unwrap(), run.only()["normalize"].clone());
    assert_eq!(
        (run.code, files_in(&folder, "out"), &refusal["times"][0]["start_s"]),
        (1, 0, &Value::from(3.0))
    );
    // The limiter holds the peak 0.1 dB under its limit, and the figure is rounded to a tenth.
    assert_near(refusal["limiting_db"].as_f64(), -5.0 + (-23.0 - lufs) + 1.1, 0.05);
    assert!(refusal["summary"].as_str().unwrap().contains("dB of limiting at 0:03.0"));

    folder.write("six.toml", "target_lufs = -30\ntolerance_lu = 1\nchannels = 6");
    assert_eq!((folder.run("--spec six.toml --normalize out in.wav").code, files_in(&folder, "out")), (1, 0));
}

#[test]
fn a_tolerance_is_used_before_a_limiter_is_asked_for() {
    let report = holding(&with_peak(-30.0, -7.0)).json("--spec atsc-a85 --normalize out in.wav");
    assert_eq!(report["verdict"]["result"], "pass");
    // The gain leaves 0.1 dB inside the limit.
    assert_reads(&report, &[("true_peak_dbtp", -2.1)], 0.03);
}

#[test]
fn audio_that_the_gain_lifts_over_the_gate_is_allowed_for() {
    let report =
        holding(&signal::tone(&[(-66.0, 5.0), (-72.0, 5.0)])).json("--spec ebu-r128 --normalize out in.wav");
    assert_passes_at(&report, -23.0);
}

#[test]
fn audio_outside_the_range_is_never_clipped() {
    let folder = Folder::new();
    folder.write("a.wav", bwf(&signal::tone(&[(-3.0, 2.0), (-30.0, 6.0)]), 0));
    let run = folder.run(&format!("{NORMALIZE} --from 3 a.wav"));
    assert_eq!((run.code, files_in(&folder, "out")), (1, 0));
    assert!(run.out.contains("needs 4.0 dB of limiting"), "{}", run.out);
}

#[test]
fn a_set_takes_one_gain() {
    let folder = Folder::new();
    folder.wav("a.wav", &signal::tone(&[(-14.0, 5.0)])).wav("b.wav", &signal::tone(&[(-20.0, 5.0)]));
    let run = folder.run(&format!("{NORMALIZE} --album a.wav b.wav"));
    // Their mean power is -16.04 LUFS.
    for (report, lufs) in run.reports().iter().zip([-20.96, -26.96, -23.0]) {
        assert_reads(report, &[("integrated_lufs", lufs)], 0.03);
    }
    assert_eq!((run.code, run.reports().len()), (0, 3));

    let [left, right] = [-14.0, -20.0].map(|dbfs| vec![signal::steps(48_000, 997.0, &[(dbfs, 5.0)])]);
    folder.wav("mix.L.wav", &left).wav("mix.R.wav", &right);
    assert_passes_at(&folder.run(&format!("{NORMALIZE} --multi-mono mix.L.wav mix.R.wav")).only(), -23.0);
    for (name, peak) in [("out/mix.L.wav", -20.96), ("out/mix.R.wav", -26.96)] {
        let report = folder.json(name);
        assert_reads(&report, &[("sample_peak_dbfs", peak)], 0.03);
        assert_eq!(report["warnings"], serde_json::json!([]));
    }

    folder.wav("c.wav", &with_peak(-40.0, -1.0));
    let run = folder.run("--spec apple-podcasts --normalize none --album b.wav c.wav");
    assert_eq!((run.code, files_in(&folder, "none")), (1, 0));
}

#[test]
fn an_album_hides_no_track_of_the_wrong_rate() {
    let folder = holding(&tone());
    folder.write("b.wav", wav::float_file(&tone(), 44_100)).write("s.toml", "sample_rate_hz = 48000");
    let album = folder.run("--json --spec s.toml --album in.wav b.wav").reports().remove(2);
    assert_withheld(&album, "b.wav: sample rate is 44100");
    let run = folder.run("--spec s.toml --album --normalize out in.wav b.wav");
    assert_eq!((run.code, files_in(&folder, "out")), (1, 0));
}

#[test]
fn an_album_hides_no_track_whose_limit_could_not_be_checked() {
    // A loudness range needs 3 s.
    let folder = holding(&tone());
    folder.wav("b.wav", &signal::tone(&[(-23.0, 1.0)])).write("s.toml", "max_loudness_range_lu = 20");
    let album = folder.run("--json --spec s.toml --album in.wav b.wav").reports().remove(2);
    assert_withheld(&album, "b.wav: its loudness range is not known");
    let run = folder.run("--spec s.toml --album --normalize out in.wav b.wav");
    assert_eq!((run.code, files_in(&folder, "out")), (1, 0));
}

#[test]
fn an_album_hides_no_chapter_that_is_too_quiet() {
    // A sine's RMS is 3.01 dB under its peak.
    let folder = holding(&signal::tone(&[(-16.0, 9.0)]));
    folder.wav("b.wav", &signal::tone(&[(-20.5, 1.0)])).wav("c.wav", &signal::tone(&[(-22.0, 1.0)]));
    folder.write("s.toml", "min_rms_dbfs = -23\nmax_rms_dbfs = -18");
    assert_eq!(
        folder.run("--json --spec s.toml --album in.wav b.wav").reports()[2]["verdict"]["result"],
        "fail"
    );
    let run = folder.run("--json --spec s.toml --album --normalize out in.wav b.wav");
    assert_eq!(run.code, 0);
    // The chapters lie 4.5 dB apart in a window of 5, so each has 0.25 dB to spare.
    assert_reads(&run.reports()[1], &[("rms_dbfs", -22.75)], 0.03);
    let run = folder.run("--spec s.toml --album --normalize none in.wav c.wav");
    assert_eq!((run.code, files_in(&folder, "none")), (1, 0));
}

#[test]
#[cfg(target_os = "linux")]
fn a_disk_that_fills_is_left_clean() {
    let folder = holding(&signal::tone(&[(-30.0, 5.0)]));
    let script = format!("ulimit -f 100; exec '{}' {NORMALIZE} in.wav", env!("CARGO_BIN_EXE_loudline"));
    let output = Command::new("sh").args(["-c", &script]).current_dir(folder.path("")).output().unwrap();
    assert_eq!((output.status.code(), files_in(&folder, "out")), (Some(2), 0));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write out/in.wav"));
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_leaves_no_part_of_a_copy() {
    let folder = holding(&signal::tone(&[(-30.0, 120.0)]));
    // On a busy machine the copy can be whole before the signal comes.
    for _ in 0..20 {
        let child = folder.interruptible_command().args(NORMALIZE.split(' ')).arg("in.wav").spawn().unwrap();
        let start = std::time::Instant::now();
        while files_in(&folder, "out") == 0 {
            assert!(start.elapsed().as_secs() < 60, "no copy was begun");
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        let was_interrupted = interrupt(child);
        let Ok(copy) = folder.path("out/in.wav").metadata() else {
            return assert_eq!((was_interrupted, files_in(&folder, "out")), (true, 0));
        };
        assert!(copy.len() >= folder.path("in.wav").metadata().unwrap().len());
        std::fs::remove_file(folder.path("out/in.wav")).unwrap();
    }
    panic!("no copy was interrupted");
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_format_keeps_its_kind_or_becomes_wav_and_ffmpeg_agrees() {
    let folder = holding(&tones(&[-30.0, -31.0, -32.0, -40.0, -34.0, -35.0]));
    for (arguments, copy, codec) in [
        ("-c:a pcm_s24be a.aiff", "a.aiff", "pcm_s24be"),
        ("-c:a pcm_f32be b.aiff", "b.aiff", "pcm_f32be"),
        ("-c:a pcm_s32le -rf64 always c.wav", "c.wav", "pcm_s32le"),
        ("-c:a pcm_u8 d.wav", "d.wav", "pcm_u8"),
        ("-c:a pcm_f64le e.w64", "e.w64", "pcm_f64le"),
        ("f.flac", "f.wav", "pcm_s24le"),
        ("g.ogg", "g.wav", "pcm_s24le"),
        ("h.ac3", "h.wav", "pcm_s24le"),
    ] {
        let report = folder.json(&format!("--spec ebu-r128 --normalize out {}", folder.ffmpeg(arguments)));
        assert_passes_at(&report, -23.0);
        let stream = folder.tool(&format!(
            "ffprobe -v error -show_entries stream=codec_name,channels -of csv=p=0 out/{copy}"
        ));
        assert_eq!(String::from_utf8(stream).unwrap().trim(), format!("{codec},6"));
        folder.tool(&format!("ffmpeg -y -v error -i out/{copy} -c:a pcm_f32le back.wav"));
        assert_reads(&folder.json("back.wav"), &[("integrated_lufs", -23.0)], 0.05);
    }
}
