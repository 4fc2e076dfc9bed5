//! Files and checks that prove no pass.

use super::copies::files_in;
use super::*;

fn result_of(folder: &Folder, arguments: &str) -> Value {
    folder.json(arguments)["verdict"]["result"].clone()
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_lossy_file_must_have_a_built_in_specs_format_and_its_copy_cures_nothing() {
    let folder = holding(&tone());
    folder.ffmpeg("-b:a 192k a.mp3");
    folder.write("own.toml", "extends = 'uk-dpp'\nadvised_codec = 'pcm'");
    for (arguments, expected) in [
        ("uk-dpp a.mp3", "fail"),
        ("uk-dpp in.wav", "pass"),
        ("prime-video a.mp3", "pass"),
        ("own.toml a.mp3", "pass"),
    ] {
        assert_eq!(result_of(&folder, &format!("--spec {arguments}")), expected, "{arguments}");
    }
    assert_eq!((folder.run("--spec uk-dpp --normalize out a.mp3").code, files_in(&folder, "out")), (1, 0));
}

#[test]
#[ignore = "needs ffmpeg"]
fn acx_takes_only_a_constant_192_kbps_or_more_at_its_own_rate() {
    let folder = holding(&signal::programme(1, 48_000, 5.0));
    for (options, is_constant, broken) in [
        ("-ar 44100 -b:a 192k", true, &[][..]),
        ("-ar 44100 -b:a 64k", true, &["bit_rate"]),
        ("-b:a 192k", true, &["sample_rate"]),
        ("-ar 44100 -abr 1 -b:a 280k", false, &["constant_bit_rate"]),
    ] {
        let report = folder.json(&format!("--spec acx {}", folder.ffmpeg(&format!("{options} a.mp3"))));
        assert_eq!(report["format"]["constant_bit_rate"], is_constant, "{options}");
        let checks = report["verdict"]["checks"].as_array().unwrap();
        let fails =
            |name: &&str| checks.iter().any(|check| check["name"] == *name && check["result"] == "fail");
        assert_eq!(
            Vec::from_iter(
                ["sample_rate", "codec", "bit_rate", "constant_bit_rate"].into_iter().filter(fails)
            ),
            broken
        );
    }
}

#[test]
fn an_albums_loudest_track_may_reach_14_lufs_under_aes77() {
    let folder = Folder::new();
    for (loudest_lufs, code) in [(-14.0, 0), (-13.5, 1)] {
        folder.wav("1.wav", &signal::tone(&[(loudest_lufs, 5.0)])).wav("2.wav", &tone());
        assert_eq!(folder.run("--strict --spec aes77-music --album 1.wav 2.wav").code, code);
    }
    assert!(folder.run("--spec aes77-music 2.wav").out.contains("6.8 LU under"));
}

#[test]
fn fail_on_does_not_pass_on_a_check_that_did_not_run() {
    let folder = holding(&tones(&[-20.0]));
    folder
        .write("s.toml", "fail_on = ['stem_sum', 'polarity']\nmax_lufs = 0")
        .write("e.toml", "fail_on = 'encoded_peak'\nmax_lufs = 0");
    assert_withheld(&folder.json("--spec s.toml in.wav"), "--stem");
    assert_withheld(&folder.json("--spec e.toml in.wav"), "not_checked");
    assert_withheld(
        folder.run("--json --album --spec e.toml in.wav").reports().last().unwrap(),
        "not_checked",
    );
    assert_eq!(result_of(&folder, "--spec s.toml --stem in.wav in.wav"), "pass");
}

#[test]
fn a_dropout_is_still_a_fault_under_a_copys_dither() {
    let (folder, mut audio) = (Folder::new(), signal::tone(&[(-30.0, 5.0)]));
    audio.iter_mut().for_each(|channel| channel[96_012..98_412].fill(0.0));
    folder.write("a.wav", loudline_rig::wav::integer_file(&audio, 48_000, 16));
    let run = folder.run("--json --strict --spec ebu-r128 --normalize out a.wav");
    assert_warns(&run.only(), "drops out");
    assert_eq!(run.code, 1);
}

#[test]
fn a_report_does_not_land_on_a_copy() {
    let folder = holding(&signal::tone(&[(-30.0, 5.0)]));
    folder
        .write("out/other", "")
        .run("--spec ebu-r128 --normalize out --html out/in.wav in.wav")
        .assert_refused("will not write a report over");
    assert_is_tone(&folder.json("out/in.wav"), 0.05);
}

#[test]
fn an_endless_pipe_of_no_audio_is_refused() {
    for bytes in [b"y\n", &[0; 2]] {
        let mut child = Folder::new().command().current_dir(".").arg("-").spawn().unwrap();
        let (mut pipe, block) = (child.stdin.take().unwrap(), bytes.repeat(1 << 15));
        assert!((0..1000).any(|_| pipe.write_all(&block).is_err()), "it took 64 MB");
        assert_eq!(child.wait().unwrap().code(), Some(2));
    }
}
