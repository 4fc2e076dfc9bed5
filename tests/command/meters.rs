//! `--meters`, and the options that leave EBU Mode.

use crate::{Folder, assert_warns, tone};
use loudline_rig::signal::{self, SILENT};
use loudline_rig::{assert_near, assert_reads, reference};

#[test]
fn each_meter_appears_only_when_it_is_asked_for() {
    let folder = Folder::new();
    assert!(folder.wav("a.wav", &tone()).json("a.wav")["meters"].is_null());
    let meters = &folder.json("--meters a.wav")["meters"];
    let maxima = [
        ("max_vu_db", -4.89),
        ("max_ppm_type_1_dbfs", -23.0),
        ("max_ppm_type_2_dbfs", -23.0),
        ("max_sample_peak_dbfs", -23.0),
        ("max_reconstructed_peak_dbtp", -23.0),
        ("max_cbs_approximation_lufs", -23.0),
        ("max_channel_short_term_lufs", -26.01),
    ];
    maxima.into_iter().for_each(|(field, db)| assert_near(meters[field][0].as_f64(), db, 0.05));
    assert_reads(&meters["comparison"]["vu"], &[("median_db", -26.01)], 0.05);
    assert_reads(&meters["spectrum"][17], &[("centre_hz", 1000.0), ("average_lufs", -23.0)], 0.05);
    let only_vu = &folder.json("--meters=vu --vu-line-up -23 a.wav")["meters"];
    assert_near(only_vu["max_vu_db"][1].as_f64(), 0.11, 0.02);
    assert_eq!(only_vu.as_object().unwrap().len(), 1);
    assert!(folder.run("--meters=cbs,spectrum a.wav").out.contains("CBS (approximation)"));
}

#[test]
fn options_change_the_figures_and_are_named_and_block_a_verdict() {
    let folder = Folder::new();
    folder
        .wav("a.wav", &signal::tone(&[(-20.0, 10.0), (SILENT, 10.0), (-26.0, 10.0)]))
        .wav("lfe.wav", &signal::in_channel(&tone()[0], 3, 6));
    let cases = [
        ("--ungated a.wav", -23.8, "ungated"),
        ("--integration-window 5 a.wav", -26.0, "last 5 s"),
        ("--include-lfe lfe.wav", -16.01, "LFE"),
    ];
    for (arguments, lufs, words) in cases {
        let report = folder.json(&format!("--spec atsc-a85 {arguments}"));
        assert_reads(&report, &[("integrated_lufs", lufs)], 0.02);
        assert_warns(&report, words);
        assert_eq!(
            (&report["ebu_mode"], &report["verdict"]["result"]),
            (&false.into(), &"not_assessed".into())
        );
    }
    assert_reads(&folder.json("--range-window 10 a.wav"), &[("loudness_range_lu", 0.0)], 0.02);
    // A burst of one time constant brings a first-order filter to 1 - 1/e.
    folder.wav("burst.wav", &signal::tone(&[(-20.0, 0.4), (SILENT, 0.2)]));
    assert_reads(&folder.json("--ballistics bs1771 burst.wav"), &[("max_momentary_lufs", -21.99)], 0.03);
}

#[test]
fn loudness_range_takes_the_aes_papers_parameters() {
    let (folder, audio) = (Folder::new(), signal::programme(4, 48_000, 40.0));
    let expected = reference::range_lu(
        reference::Loudness::of(&audio, 48_000).windows(0.4),
        [-60.0, -10.0],
        [0.25, 0.75],
    );
    let report = folder.wav("a.wav", &audio).json(
        "--lra-window 0.4 --lra-absolute-gate -60 --lra-relative-gate -10 --lra-low 25 --lra-high 75 a.wav",
    );
    assert_reads(&report, &[("loudness_range_lu", expected)], 0.05);
}

#[test]
fn the_envelopes_of_bs2103_are_exported_tick_by_tick() {
    // A full-scale sine at 1 kHz in one channel reads -3, 0 and -3, so one at -20 dBFS reads 20 dB less.
    let folder = crate::holding(&vec![loudline_rig::signal::steps(48_000, 1000.0, &[(-20.0, 2.0)])]);
    assert_eq!(folder.run("--envelopes out.csv in.wav").code, 0);
    let text = String::from_utf8(folder.read("out.csv")).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        (rows.len(), &rows[0][2..], rows[640][1]),
        (641, &["vu_db", "ppm_db", "loudness_lufs"][..], "2.000000")
    );
    for (cell, expected_db) in rows[640][2..].iter().zip([-23.01, -20.0, -23.0]) {
        loudline_rig::assert_near(cell.parse::<f64>().unwrap(), expected_db, 0.1);
    }
}
