//! Corrected copies that can be sent: the limiter, ranges, stems, folders, stale claims, and the page.

use super::copies::{NORMALIZE, body, files_in, samples_of_16_bits};
use super::delivery::with_peak;
use super::places::{bwf, with_line_up};
use super::*;
use loudline_rig::{assert_near, assert_reads, reference, wav};

fn floats(file: &[u8]) -> Vec<f32> {
    body(file, b"data").as_chunks().0.iter().copied().map(f32::from_le_bytes).collect()
}

fn quiet() -> Audio {
    signal::tone(&[(-30.0, 5.0)])
}

/// A quiet tone, and in the left channel at 3 s a burst whose crests lie between the samples, 3 dB above them.
fn with_burst(dbtp: f64) -> Audio {
    let mut audio = signal::tone(&[(-30.0, 20.0)]);
    audio[0][144_000..144_096].copy_from_slice(&signal::faded(
        signal::faded_sine(0.25, signal::amplitude(dbtp), 45.0, 9_600)[4_800..4_896].to_vec(),
        24,
    ));
    audio
}

#[test]
fn the_limiter_reaches_target_and_ceiling_and_touches_only_the_peak() {
    let folder = holding(&with_burst(-6.0));
    assert!(folder.run(&format!("{NORMALIZE} in.wav")).out.contains("--limit=3 allows that"));
    let refused = folder.run(&format!("{NORMALIZE} --limit=1 in.wav"));
    assert!(
        refused.code == 1 && files_in(&folder, "out") == 0 && refused.out.contains("1.0 dB is allowed"),
        "{}",
        refused.out
    );

    let report = folder.run(&format!("{NORMALIZE} --limit in.wav")).only();
    assert_passes_at(&report, -23.0);
    let [before, after] = ["in.wav", "out/in.wav"].map(|name| floats(&folder.read(name)));
    assert_eq!(before.len(), after.len());
    let left: Vec<f32> = after.iter().copied().step_by(2).collect();
    assert_near(reference::true_peak_dbtp(&left[140_000..148_000]), -1.1, 0.05);
    let gain_db = report["normalize"]["gain_db"].as_f64().unwrap();
    let limiter = &report["normalize"]["limiter"];
    assert_near(limiter["max_reduction_db"].as_f64(), -6.0 + gain_db + 1.1, 0.05);
    assert_near(limiter["times"][0]["start_s"].as_f64(), 2.97, 0.02);
    assert!((0.3..1.0).contains(&limiter["percent"].as_f64().unwrap()), "{limiter}");
    let gain_at = |sample: usize| 20.0 * f64::from(after[sample] / before[sample]).log10();
    for frame in
        (0..left.len()).filter(|frame| before[2 * frame].abs().min(before[2 * frame + 1].abs()) > 1e-3)
    {
        assert_near(gain_at(2 * frame), gain_at(2 * frame + 1), 1e-4);
        if !(142_000..150_000).contains(&frame) {
            assert_near(gain_at(2 * frame), gain_db, 0.006);
        }
    }
}

#[test]
fn line_up_is_not_corrected_on_and_can_be_left_bit_for_bit() {
    let (folder, original) = (Folder::new(), bwf(&with_line_up(&signal::programme(1, 48_000, 8.0)), 0));
    let run = folder.write("a.wav", &original).run(&format!("{NORMALIZE} a.wav"));
    assert!(
        run.code == 1 && files_in(&folder, "out") == 0 && run.out.contains("give --from 0:10"),
        "{}",
        run.out
    );
    folder.run(&format!("{NORMALIZE} --range-only a.wav")).assert_refused("--from");
    folder.write("s.toml", "target_lufs = -31\ntolerance_lu = 0.2");
    assert_passes_at(
        &folder.json("--spec s.toml --normalize out --range-only --from 15 --to 22 a.wav"),
        -31.0,
    );
    let (copy, second) = (folder.read("out/a.wav"), 48_000 * 6);
    let [before, after] = [&original, &copy].map(|file| body(file, b"data"));
    assert!(before[..15 * second] == after[..15 * second] && before[22 * second..] == after[22 * second..]);
}

#[test]
fn line_up_outside_the_range_stays_as_it_is_with_no_flag() {
    let (folder, original) = (Folder::new(), bwf(&with_line_up(&signal::programme(1, 48_000, 8.0)), 0));
    folder.write("a.wav", &original).write("s.toml", "target_lufs = -31\ntolerance_lu = 0.2");
    let report = folder.json("--spec s.toml --normalize out --from 10 a.wav");
    assert_passes_at(&report, -31.0);
    assert!(report["normalize"]["summary"].to_string().contains("except on its line-up tone"), "{report}");
    let (copy, tone) = (folder.read("out/a.wav"), 0..10 * 48_000 * 6);
    assert!(body(&copy, b"data")[tone.clone()] == body(&original, b"data")[tone]);
}

#[test]
fn a_mix_and_its_stems_still_add_up_after_gain_and_limiting() {
    let (voice, music) = (with_burst(-6.0), signal::stereo(signal::steps(48_000, 220.0, &[(-45.0, 20.0)])));
    let mix: Audio =
        voice.iter().zip(&music).map(|(a, b)| a.iter().zip(b).map(|(a, b)| a + b).collect()).collect();
    let folder = holding(&mix);
    let report = folder
        .wav("dx.wav", &voice)
        .wav("mx.wav", &music)
        .run(&format!("{NORMALIZE} --limit --stem dx.wav --stem mx.wav in.wav"))
        .only();
    assert_passes_at(&report, -23.0);
    assert!(
        report["normalize"]["limiter"].is_object() && !report.to_string().contains("stem_sum"),
        "{report}"
    );
    let [mix, voice, music] = ["in", "dx", "mx"].map(|name| floats(&folder.read(&format!("out/{name}.wav"))));
    assert!((0..mix.len()).all(|n| (mix[n] - voice[n] - music[n]).abs() < 1e-6));
}

#[test]
fn folders_are_mirrored_and_a_leftover_draft_is_no_input() {
    let folder = Folder::new();
    folder
        .wav("in/one/a.wav", &quiet())
        .wav("in/two/x/a.wav", &quiet())
        .wav("in/.loudline-abc123.tmp", &quiet());
    let run = folder.run(&format!("{NORMALIZE} --keep-folders in"));
    assert_eq!((run.code, run.reports().len(), files_in(&folder, "out")), (0, 2, 2));
    assert!(folder.path("out/one/a.wav").is_file() && folder.path("out/two/x/a.wav").is_file());
}

#[test]
fn a_gain_with_no_target_aims_a_third_of_the_way_up_the_range() {
    let folder = holding(&quiet());
    folder.write("s.toml", "min_rms_dbfs = -23\nmax_rms_dbfs = -18");
    // The RMS is −33.01 dBFS.
    assert_eq!(
        folder.json("--spec s.toml in.wav")["verdict"]["advice"],
        "A gain of +11.7 dB meets the limits."
    );
    assert_reads(
        &folder.json("--spec s.toml --normalize out in.wav"),
        &[("rms_dbfs", -23.0 + 5.0 / 3.0)],
        0.02,
    );
}

pub fn id3(frames: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let frame = |(id, body): &(&[u8; 4], &[u8])| {
        [&id[..], &(body.len() as u32).to_be_bytes(), &[0, 0], body].concat()
    };
    let frames: Vec<u8> = frames.iter().flat_map(frame).collect();
    [&b"ID3\x03\0\0\0\0\0"[..], &[frames.len() as u8], &frames].concat()
}

#[test]
fn no_stale_claim_survives_and_a_tag_before_the_wav_does_no_harm() {
    let tag = id3(&[
        (b"TXXX", b"\0REPLAYGAIN_TRACK_GAIN\0+9 dB"),
        (b"TIT2", b"\0Kept"),
        (b"COMM", b"\0engiTunNORM\0 0000"),
    ]);
    let chunks = [
        wav::chunk(b"fmt ", &wav::format(1, 2, 48_000, 16)),
        wav::chunk(b"levl", b"overview"),
        wav::chunk(b"data", &wav::integers(&quiet(), 2)),
        wav::chunk(
            b"iXML",
            b"<BWFXML><LOUDNESS><LOUDNESS_VALUE>-30</LOUDNESS_VALUE></LOUDNESS><SCENE>7</SCENE></BWFXML>",
        ),
        wav::chunk(b"MD5 ", b"0123456789abcdef"),
        wav::chunk(b"id3 ", &tag),
    ];
    let folder = Folder::new();
    assert_passes_at(
        &folder
            .write("a.wav", [&tag[..], &wav::riff(&chunks)].concat())
            .run(&format!("{NORMALIZE} a.wav"))
            .only(),
        -23.0,
    );
    let copy = folder.read("out/a.wav");
    assert_eq!((&copy[..10], body(&copy, b"RIFF").len()), (&tag[..10], copy.len() - tag.len() - 8));
    for stale in ["REPLAYGAIN", "iTunNORM", "levl", "overview", "LOUDNESS", "MD5 ", "0123456789"] {
        assert!(!holds(&copy, stale.as_bytes()), "{stale}");
    }
    assert!(
        holds(&copy[..tag.len()], b"Kept")
            && holds(body(&copy, b"id3 "), b"Kept")
            && holds(&copy, b"<SCENE>7</SCENE></BWFXML>")
    );
}

#[test]
fn a_size_that_was_left_at_zero_is_stated_in_the_copy() {
    let mut original = wav::integer_file(&quiet(), 48_000, 16);
    let size_at = original.windows(4).position(|id| id == b"data").unwrap() + 4;
    original[size_at..size_at + 4].fill(0);
    original[4..8].fill(0);
    let folder = Folder::new();
    assert_passes_at(&folder.write("a.wav", original).run(&format!("{NORMALIZE} a.wav")).only(), -23.0);
    let copy = folder.read("out/a.wav");
    assert_eq!((samples_of_16_bits(&copy).len(), body(&copy, b"RIFF").len()), (480_000, copy.len() - 8));
}

#[test]
fn a_dual_mono_copy_states_its_own_loudness() {
    let folder = holding(&quiet()[..1].to_vec());
    assert_passes_at(&folder.run(&format!("{NORMALIZE} --dual-mono in.wav")).only(), -23.0);
    assert_eq!(body(&folder.read("out/in.wav"), b"bext")[412..414], (-2601_i16).to_le_bytes());
    for flags in ["", "--dual-mono"] {
        assert_eq!(folder.json(&format!("{flags} out/in.wav"))["warnings"], serde_json::json!([]));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_album_needs_no_descriptor_for_each_track() {
    let folder = Folder::new();
    (0..60).for_each(|number| _ = folder.wav(format!("in/{number}.wav"), &signal::tone(&[(-30.0, 0.5)])));
    let script = format!("ulimit -n 40; exec '{}' {NORMALIZE} --album in", env!("CARGO_BIN_EXE_loudline"));
    let output = Command::new("sh").args(["-c", &script]).current_dir(folder.path("")).output().unwrap();
    assert_eq!((output.status.code(), files_in(&folder, "out")), (Some(0), 60));
}

#[test]
#[cfg(target_os = "linux")]
fn a_request_to_end_leaves_no_draft() {
    let folder = Folder::new();
    (0..8).for_each(|number| _ = folder.wav(format!("in/{number}.wav"), &signal::tone(&[(-30.0, 30.0)])));
    let mut child = folder.command().args(NORMALIZE.split(' ')).args(["--album", "in"]).spawn().unwrap();
    while files_in(&folder, "out") == 0 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    folder.tool(&format!("sh -c kill${{IFS}}{}", child.id()));
    child.wait().unwrap();
    // On a busy machine the album can be whole before the signal comes.
    let is_whole = (0..8).all(|number| folder.path(format!("out/{number}.wav")).exists());
    assert_eq!(files_in(&folder, "out"), if is_whole { 8 } else { 0 });
}

#[test]
fn the_page_opens_with_the_verdict_and_names_what_was_sent_and_done() {
    let folder = holding(&quiet());
    let flags = "--spec ebu-r128 --normalize out --checksum --label client=<Ada> --html a.html in.wav";
    let report = folder.json(flags);
    let page = String::from_utf8(folder.read("a.html")).unwrap();
    let sha256 = report["sha256"].as_str().unwrap();
    let parts = [
        "Passes EBU R 128",
        "<th>Client</th><td>&lt;Ada&gt;",
        "<th>File<",
        sha256,
        "Before</td><td>−30.0",
        "After</td><td>−23.0",
        "Loudness over time",
        "<footer>",
    ];
    assert!(parts.map(|part| page.find(part).expect(part)).is_sorted());
    assert_eq!(
        (&report["labels"]["client"], &folder.json("--checksum out/in.wav")["sha256"]),
        (&"<Ada>".into(), &report["sha256"])
    );

    // This is what sha256sum gives for an empty WAV's 44 bytes.
    let empty = folder
        .write(
            "empty.wav",
            b"RIFF$\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xbb\0\0\0\x77\x01\0\x02\0\x10\0data\0\0\0\0",
        )
        .json("--checksum empty.wav");
    assert_eq!(empty["sha256"], "531cd597b25052b4845ef2f3887dec2183240802a93b6e044960de8ba017caa0");
}

#[test]
fn the_page_names_no_flag() {
    let folder = Folder::new();
    folder
        .wav("in/mono.wav", &tone()[..1].to_vec())
        .wav("in/tone.wav", &with_line_up(&quiet()))
        .wav("in/wide.wav", &tones(&[-30.0; 6]))
        .wav("in/peak.wav", &with_peak(-30.0, -5.0));
    for flags in ["", "--normalize out"] {
        assert!(folder.run(&format!("--spec ebu-r128 --html a.html {flags} in")).out.contains(" --"));
        let page = String::from_utf8(folder.read("a.html")).unwrap();
        assert!(!page.contains(" --") && page.contains("line-up tone"));
    }
}

#[test]
fn a_pass_that_holds_only_by_rounding_says_so() {
    for (dbtp, has_note) in [(-0.96, true), (-1.04, false)] {
        let folder = holding(&tones(&[dbtp]));
        let report = folder.write("s.toml", "max_true_peak_dbtp = -1").json("--strict --spec s.toml in.wav");
        assert_eq!(report["verdict"]["result"], "pass");
        assert_eq!(
            report["verdict"]["summary"]
                .as_str()
                .unwrap()
                .contains("−0.96 dBTP, which meets the limit of −1.0 only by rounding"),
            has_note
        );
    }
}
