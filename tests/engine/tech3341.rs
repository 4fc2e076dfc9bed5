//! EBU Tech 3341 Table 1, with its tolerances.

use crate::{RATES_HZ, ebu_tone, feed, measure};
use loudline_meter::{Layout, Meter, Readings};
use loudline_rig::assert_near;
use loudline_rig::signal::{self, SILENT};
use std::f64::consts::TAU;

#[test]
fn cases_1_and_2_steady_tones() {
    for (rate_hz, level) in RATES_HZ.into_iter().flat_map(|rate| [(rate, -23.0), (rate, -33.0)]) {
        let readings = measure(&ebu_tone(rate_hz, &[(level, 20.0)]), rate_hz);
        for lufs in [readings.momentary_lufs, readings.short_term_lufs, readings.integrated_lufs] {
            assert_near(lufs, level, 0.1);
        }
    }
}

#[test]
fn cases_3_to_5_gating() {
    let cases: [&[_]; 3] = [
        &[(-36.0, 10.0), (-23.0, 60.0), (-36.0, 10.0)],
        &[(-72.0, 10.0), (-36.0, 10.0), (-23.0, 60.0), (-36.0, 10.0), (-72.0, 10.0)],
        &[(-26.0, 20.0), (-20.0, 20.1), (-26.0, 20.0)],
    ];
    for rate_hz in RATES_HZ {
        for levels in cases {
            assert_near(measure(&ebu_tone(rate_hz, levels), rate_hz).integrated_lufs, -23.0, 0.1);
        }
    }
}

#[test]
fn case_6_five_channels() {
    for rate_hz in RATES_HZ {
        let audio =
            [-28.0, -28.0, -24.0, -30.0, -30.0].map(|dbfs| signal::steps(rate_hz, 1000.0, &[(dbfs, 20.0)]));
        assert_near(measure(&audio.to_vec(), rate_hz).integrated_lufs, -23.0, 0.1);
    }
}

/// The readings after each `step_s` of a tone.
fn readings_every(step_s: f64, rate_hz: u32, levels: &[(f64, f64)]) -> Vec<Readings> {
    let audio = ebu_tone(rate_hz, levels);
    let step = (step_s * f64::from(rate_hz)).round() as usize;
    let mut meter = Meter::new(rate_hz, Layout::STEREO).unwrap();
    let read = |n: usize| {
        feed(&mut meter, &audio, n * step..(n + 1) * step);
        meter.readings()
    };
    (0..audio[0].len() / step).map(read).collect()
}

#[test]
fn case_9_short_term_is_constant() {
    for rate_hz in RATES_HZ {
        for readings in &readings_every(0.01, rate_hz, &[(-20.0, 1.34), (-30.0, 1.66)].repeat(5))[299..] {
            assert_near(readings.short_term_lufs, -23.0, 0.1);
        }
    }
}

#[test]
fn case_12_momentary_is_constant() {
    for rate_hz in RATES_HZ {
        for readings in &readings_every(0.01, rate_hz, &[(-20.0, 0.18), (-30.0, 0.22)].repeat(25))[99..] {
            assert_near(readings.momentary_lufs, -23.0, 0.1);
        }
    }
}

type Maximum = fn(&Readings) -> Option<f64>;

/// Each window's length, the step by which its burst is delayed, and its maximum.
const BURSTS: [(f64, f64, Maximum); 2] =
    [(3.0, 0.15, |r| r.max_short_term_lufs), (0.4, 0.02, |r| r.max_momentary_lufs)];

#[test]
fn cases_10_and_13_maxima_of_files() {
    for rate_hz in RATES_HZ {
        for (length_s, step_s, maximum) in BURSTS {
            for i in 0..20 {
                let levels = [(SILENT, f64::from(i) * step_s), (-23.0, length_s), (SILENT, 1.0)];
                assert_near(maximum(&measure(&ebu_tone(rate_hz, &levels), rate_hz)), -23.0, 0.1);
            }
        }
    }
}

#[test]
fn cases_11_and_14_maxima_of_a_live_meter() {
    for rate_hz in RATES_HZ {
        for (length_s, step_s, maximum) in BURSTS {
            let segment =
                |i: f64| [(SILENT, i * step_s), (i - 38.0, length_s), (SILENT, length_s - i * step_s)];
            let levels: Vec<_> = (0..20).map(f64::from).flat_map(segment).collect();
            let readings = readings_every(2.0 * length_s, rate_hz, &levels);
            assert_eq!(readings.len(), 20);
            for (i, readings) in readings.iter().enumerate() {
                assert_near(maximum(readings), i as f64 - 38.0, 0.1);
            }
        }
    }
}

#[track_caller]
fn assert_true_peak(channel: &[f32], expected_dbtp: f64) {
    for rate_hz in RATES_HZ {
        // The table allows +0.2 and -0.4 dB.
        let audio = signal::stereo(channel.to_vec());
        assert_near(measure(&audio, rate_hz).true_peak_dbtp, expected_dbtp - 0.1, 0.3);
    }
}

#[test]
fn cases_15_to_19_true_peak_of_sines() {
    for (divisor, peak, phase, dbtp) in [
        (4.0, 0.5, 0.0, -6.0),
        (4.0, 0.5, 45.0, -6.0),
        (6.0, 0.5, 60.0, -6.0),
        (8.0, 0.5, 67.5, -6.0),
        (4.0, 1.41, 45.0, 3.0),
    ] {
        assert_true_peak(&signal::faded_sine(1.0 / divisor, peak, phase, 9600), dbtp);
    }
}

#[test]
fn cases_20_to_23_true_peak_of_one_period() {
    // At four times the rate the two sines have periods of 24 and 16 samples.
    let sine = |peak: f64, period: u32, periods: u32| {
        (0..period * periods).map(move |n| (peak * (TAU * f64::from(n) / f64::from(period)).sin()) as f32)
    };
    let fourfold = sine(0.5, 24, 800).chain(sine(1.0, 16, 1)).chain(sine(0.5, 24, 800));
    let fourfold = signal::low_passed(&signal::faded(fourfold.collect(), 1920), 0.124);
    for offset in 0..4 {
        assert_true_peak(&fourfold[offset..].iter().copied().step_by(4).collect::<Vec<_>>(), 0.0);
    }
}

#[test]
fn the_calibration_tone_reads_minus_18_lufs() {
    for rate_hz in RATES_HZ {
        let tone = signal::steps(rate_hz, 1000.0, &[(-18.0, 5.0)]);
        let readings = measure(&vec![tone; 2], rate_hz);
        for lufs in [readings.momentary_lufs, readings.short_term_lufs, readings.integrated_lufs] {
            assert_near(lufs, -18.0, 0.05);
        }
    }
}
