//! The cases of EBU Tech 3341 and 3342 through the command and through the hosted plugin, at the
//! accuracy that the manual claims, which is tighter than the tables ask.

use loudline_rig::host::{self, FORMATS, Host};
use loudline_rig::signal::{self, Audio, SILENT};
use loudline_rig::{assert_reads, reference, wav};
use serde_json::Value;
use std::f64::consts::TAU;
use std::process::Command;

const RATES_HZ: [u32; 3] = [44_100, 48_000, 96_000];

/// The tables' 1 kHz tone reads so much above its peak level.
const AT_1_KHZ_LU: f64 = 0.007;

fn tone(rate_hz: u32, levels: &[(f64, f64)]) -> Audio {
    signal::stereo(signal::steps(rate_hz, 1000.0, levels))
}

/// The command's report, its CSV, and the report of each plugin.
fn measure(audio: &Audio, rate_hz: u32) -> (Vec<Value>, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("case.wav"), wav::float_file(audio, rate_hz)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_loudline"));
    let output =
        command.current_dir(&folder).args(["--json", "--csv", "case.csv", "case.wav"]).output().unwrap();
    let mut reports = vec![serde_json::from_slice(&output.stdout).unwrap()];
    for (format, mode) in FORMATS.into_iter().zip(["Transport", "Timeline"]) {
        let mut host = Host::of(format, &host::built_beside_this_program(), rate_hz, audio.len());
        host.set("Measure", mode);
        host.play(audio);
        reports.push(host.report());
    }
    (reports, std::fs::read_to_string(folder.path().join("case.csv")).unwrap())
}

#[track_caller]
fn assert_all_read(audio: &Audio, rate_hz: u32, fields: &[(&str, f64)], tolerance: f64) {
    for report in measure(audio, rate_hz).0 {
        assert_reads(&report, fields, tolerance);
    }
}

#[test]
fn tech_3341_cases_1_to_6() {
    let cases: [(&[_], f64); 5] = [
        (&[(-23.0, 20.0)], -23.0),
        (&[(-33.0, 20.0)], -33.0),
        (&[(-36.0, 10.0), (-23.0, 60.0), (-36.0, 10.0)], -23.0),
        (&[(-72.0, 10.0), (-36.0, 10.0), (-23.0, 60.0), (-36.0, 10.0), (-72.0, 10.0)], -23.0),
        (&[(-26.0, 20.0), (-20.0, 20.1), (-26.0, 20.0)], -23.0),
    ];
    for rate_hz in RATES_HZ {
        let five =
            [-28.0, -28.0, -24.0, -30.0, -30.0].map(|dbfs| signal::steps(rate_hz, 1000.0, &[(dbfs, 20.0)]));
        let stereo = cases.iter().map(|&(levels, lufs)| (tone(rate_hz, levels), lufs));
        for (audio, of_table_lufs) in stereo.chain([(five.to_vec(), -23.0)]) {
            let exact = reference::Loudness::weighted(&audio, rate_hz, &[1.0, 1.0, 1.0, 1.41, 1.41])
                .integrated_lufs();
            for report in measure(&audio, rate_hz).0 {
                assert_reads(&report, &[("integrated_lufs", of_table_lufs)], 0.1);
                assert_reads(
                    &report,
                    &[("integrated_lufs", exact)],
                    if rate_hz == 48_000 { 0.01 } else { 0.02 },
                );
            }
        }
    }
}

#[test]
fn tech_3341_cases_9_and_12() {
    // Each with the CSV's column, and its first row with a full window.
    let cases = [
        ([(-20.0, 1.34), (-30.0, 1.66)].repeat(5), "max_short_term_lufs", 3, 30),
        ([(-20.0, 0.18), (-30.0, 0.22)].repeat(25), "max_momentary_lufs", 2, 4),
    ];
    for rate_hz in RATES_HZ {
        for (levels, field, column, first_row) in &cases {
            let power = |&(dbfs, s): &(f64, f64)| s * 10_f64.powf(dbfs / 10.0);
            let mean = levels.iter().map(power).sum::<f64>() / levels.iter().map(|(_, s)| s).sum::<f64>();
            let lufs = 10.0 * mean.log10() + AT_1_KHZ_LU;
            let (reports, csv) = measure(&tone(rate_hz, levels), rate_hz);
            for report in reports {
                assert_reads(&report, &[(field, lufs)], 0.02);
            }
            let read = |row: &str| row.split(',').nth(*column).unwrap().parse::<f64>().unwrap();
            let values: Vec<_> = csv.lines().skip(*first_row).map(read).collect();
            assert!(
                values.len() > 90 && values.iter().all(|value| (value - lufs).abs() <= 0.02),
                "{values:?}"
            );
        }
    }
}

#[test]
fn tech_3341_cases_10_11_13_and_14() {
    for (length_s, step_s, field) in [(3.0, 0.15, "max_short_term_lufs"), (0.4, 0.02, "max_momentary_lufs")] {
        let mut live = Host::of(FORMATS[0], &host::built_beside_this_program(), 48_000, 2);
        for i in (0..20).map(f64::from) {
            let file = tone(48_000, &[(SILENT, i * step_s), (-23.0, length_s), (SILENT, 1.0)]);
            assert_all_read(&file, 48_000, &[(field, -23.0 + AT_1_KHZ_LU)], 0.02);
            live.play(&tone(
                48_000,
                &[(SILENT, i * step_s), (i - 38.0, length_s), (SILENT, length_s - i * step_s)],
            ));
            assert_reads(&live.report(), &[(field, i - 38.0 + AT_1_KHZ_LU)], 0.02);
        }
    }
}

#[test]
fn tech_3341_cases_15_to_23() {
    let sines = [(4.0, 0.5, 0.0), (4.0, 0.5, 45.0), (6.0, 0.5, 60.0), (8.0, 0.5, 67.5), (4.0, 1.41, 45.0)];
    let mut cases: Vec<_> = sines
        .map(|(divisor, peak, phase)| {
            (signal::faded_sine(1.0 / divisor, peak, phase, 9600), 20.0 * f64::log10(peak))
        })
        .into();
    // At four times the rate the two sines have periods of 24 and 16 samples.
    let sine = |peak: f64, period: u32, periods: u32| {
        (0..period * periods).map(move |n| (peak * (TAU * f64::from(n) / f64::from(period)).sin()) as f32)
    };
    let fourfold = sine(0.5, 24, 800).chain(sine(1.0, 16, 1)).chain(sine(0.5, 24, 800));
    let fourfold = signal::low_passed(&signal::faded(fourfold.collect(), 1920), 0.124);
    cases.extend((0..4).map(|offset| (fourfold[offset..].iter().copied().step_by(4).collect(), 0.0)));
    for (samples, of_table_dbtp) in cases {
        let exact_dbtp = reference::true_peak_dbtp(&samples);
        for rate_hz in RATES_HZ {
            for report in measure(&signal::stereo(samples.clone()), rate_hz).0 {
                // The table allows +0.2 and -0.4 dB.
                assert_reads(&report, &[("true_peak_dbtp", of_table_dbtp - 0.1)], 0.3);
                assert_reads(&report, &[("true_peak_dbtp", exact_dbtp)], 0.05);
            }
        }
    }
}

#[test]
fn tech_3342_cases_1_to_4() {
    let cases: [(&[f64], f64); 4] = [
        (&[-20.0, -30.0], 10.0),
        (&[-20.0, -15.0], 5.0),
        (&[-40.0, -20.0], 20.0),
        (&[-50.0, -35.0, -20.0, -35.0, -50.0], 15.0),
    ];
    for rate_hz in RATES_HZ {
        for (levels, range_lu) in cases {
            let levels: Vec<_> = levels.iter().map(|&dbfs| (dbfs, 20.0)).collect();
            assert_all_read(&tone(rate_hz, &levels), rate_hz, &[("loudness_range_lu", range_lu)], 0.05);
        }
    }
}
