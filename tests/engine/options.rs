//! The ways of measuring that leave EBU Mode.

use loudline_meter::{Ballistics, Layout, Meter, Options, Readings};
use loudline_rig::signal::{self, Audio, SILENT, tone};
use loudline_rig::{assert_near, reference};

fn measure_with(audio: &Audio, change: impl FnOnce(&mut Options)) -> Readings {
    let mut options = Options::default();
    change(&mut options);
    assert!(!options.departures_from_ebu_mode().is_empty());
    let mut meter =
        Meter::with_options(48_000, Layout::for_channel_count(audio.len()).unwrap(), options).unwrap();
    meter.process(audio).unwrap();
    meter.final_readings()
}

#[test]
fn filters_act_on_power() {
    // After one time constant, power has risen to 1 - 1/e (-1.99 dB) or fallen to 1/e (-4.34 dB).
    for (ballistics, seconds) in [(Ballistics::Slow, 0.4), (Ballistics::Fast, 0.1)] {
        let read = |levels: &[_]| measure_with(&tone(levels), |o| o.ballistics = ballistics).momentary_lufs;
        assert_near(read(&[(-23.0, seconds)]), -24.99, 0.05);
        assert_near(read(&[(-23.0, 5.0), (SILENT, seconds)]), -27.34, 0.05);
    }
    let click = tone(&[(SILENT, 1.0), (-23.0, 0.00625), (SILENT, 1.0)]);
    assert_near(
        measure_with(&click, |o| o.ballistics = Ballistics::Unfiltered).max_momentary_lufs,
        -23.0,
        0.2,
    );
}

#[test]
fn ungated_integration_counts_silence() {
    let audio = tone(&[(-23.0, 1.025), (SILENT, 1.025)]);
    assert_near(measure_with(&audio, |o| o.ungated = true).integrated_lufs, -26.01, 0.01);
}

#[test]
fn the_lfe_counts_at_plus_10_db() {
    let audio = signal::in_channel(&tone(&[(-23.0, 2.0)])[0], 3, 6);
    assert_near(measure_with(&audio, |o| o.include_lfe = true).integrated_lufs, -16.01, 0.01);
}

#[test]
fn rolling_windows_are_separate_and_forget() {
    let audio = signal::programme(5, 48_000, 60.0);
    let last = |seconds: usize| {
        reference::Loudness::of(&signal::part(&audio, (60 - seconds) * 48_000..60 * 48_000), 48_000)
    };
    let readings = measure_with(&audio, |o| {
        o.integration_window_s = Some(7.0);
        o.range_window_s = Some(25.0);
    });
    assert_near(readings.integrated_lufs, last(7).integrated_lufs(), 0.01);
    assert_near(readings.loudness_range_lu, last(25).range_lu(), 0.05);
    let ungated = measure_with(&audio, |o| {
        o.integration_window_s = Some(7.0);
        o.ungated = true;
    });
    assert_near(ungated.integrated_lufs, reference::lufs(last(7).power(0.0, 7.0).unwrap()), 0.01);
}

#[test]
fn loudness_range_with_other_parameters() {
    let mut audio = signal::programme(6, 48_000, 40.0);
    audio.iter_mut().for_each(|channel| channel[..480_000].iter_mut().for_each(|x| *x *= 0.07));
    let readings = measure_with(&audio, |o| {
        o.range.window_s = 2.0;
        o.range.absolute_gate_lufs = -60.0;
        o.range.relative_gate_lu = -35.0;
        o.range.low_percentile = 4.0;
        o.range.high_percentile = 99.0;
    });
    let direct = reference::range_lu(
        reference::Loudness::of(&audio, 48_000).windows(2.0),
        [-60.0, -35.0],
        [0.04, 0.99],
    );
    assert_near(readings.loudness_range_lu, direct, 0.05);
}

#[test]
fn options_out_of_range_are_refused() {
    let changes: [fn(&mut Options); 4] = [
        |o| o.integration_window_s = Some(10_801.0),
        |o| o.range_window_s = Some(f64::NAN),
        |o| o.range.window_s = 0.0,
        |o| o.range.low_percentile = 96.0,
    ];
    for change in changes {
        let mut options = Options::default();
        change(&mut options);
        assert!(matches!(
            Meter::with_options(48_000, Layout::MONO, options),
            Err(loudline_meter::Error::Option(_))
        ));
    }
}
