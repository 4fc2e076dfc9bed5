//! The meters of Orban's Loudness Meter and BS.2103.

use crate::RATES_HZ;
use loudline_meter::ClassicMeter::{self, *};
use loudline_meter::{Ballistics, Bar, ClassicMeters, ClassicOptions, Layout};
use loudline_rig::signal::{self, Audio, SILENT};
use loudline_rig::{allocations, assert_near, reference};

const ALL: [ClassicMeter; 8] =
    [Vu, PpmType1, PpmType2, SamplePeak, ReconstructedPeak, Cbs, ChannelMomentary, ChannelShortTerm];

fn run(options: ClassicOptions, audio: &Audio, rate_hz: u32) -> ClassicMeters {
    let mut meters =
        ClassicMeters::new(rate_hz, Layout::for_channel_count(audio.len()).unwrap(), options).unwrap();
    meters.process(audio).unwrap();
    meters
}

fn bar(meter: ClassicMeter, audio: &Audio, rate_hz: u32) -> Bar {
    run(ClassicOptions::default().with(meter), audio, rate_hz).readings().bars(meter).next().unwrap()
}

fn mono(meter: ClassicMeter, rate_hz: u32, hz: f64, levels: &[(f64, f64)]) -> Bar {
    bar(meter, &vec![signal::steps(rate_hz, hz, levels)], rate_hz)
}

#[test]
fn vu_reaches_99_percent_at_300_ms_and_overshoots_by_1_to_1_5_percent() {
    for rate_hz in RATES_HZ {
        let steady = mono(Vu, rate_hz, 997.0, &[(-18.0, 2.0)]);
        assert_near(steady.level_db, 0.0, 0.02);
        let share = |db: Option<f64>| signal::amplitude(db.unwrap() - steady.level_db.unwrap());
        assert_near(share(mono(Vu, rate_hz, 997.0, &[(-18.0, 0.3)]).level_db), 0.99, 0.001);
        assert_near(share(steady.max_db), 1.0125, 0.0025);
    }
}

#[test]
fn vu_reads_zero_at_any_line_up_level() {
    for dbfs in [-20.0, -9.5, 0.0] {
        let mut options = ClassicOptions::default().with(Vu);
        options.vu_line_up_dbfs = dbfs;
        let meters = run(options, &signal::tone(&[(dbfs, 2.0)]), 48_000);
        meters.readings().bars(Vu).for_each(|bar| assert_near(bar.level_db, 0.0, 0.02));
    }
}

#[test]
fn ppms_meet_every_row_of_the_burst_tables() {
    let type_2 =
        [(100.0, 0.0, 0.5), (10.0, -2.0, 0.5), (5.0, -4.0, 0.75), (1.5, -9.0, 1.0), (0.5, -17.0, 2.0)];
    let type_1 = [(10.0, -1.0, 0.5), (5.0, -2.0, 1.0), (3.0, -4.0, 1.0)];
    for rate_hz in RATES_HZ {
        for (meter, rows) in [(PpmType2, &type_2[..]), (PpmType1, &type_1)] {
            let steady_db = mono(meter, rate_hz, 5e3, &[(-10.0, 1.0)]).level_db.unwrap();
            assert_near(steady_db, -10.0, 0.05);
            for &(ms, db, tolerance_db) in rows {
                let burst = [(SILENT, 0.01), (-10.0, ms / 1e3), (SILENT, 0.02)];
                let hz = if ms < 1.0 { 10e3 } else { 5e3 };
                assert_near(mono(meter, rate_hz, hz, &burst).max_db, steady_db + db, tolerance_db);
            }
        }
    }
}

#[test]
fn ppms_and_peak_meters_return_at_the_tabulated_speed() {
    for (meter, fall_db, seconds) in [
        (PpmType1, 20.0, 1.5),
        (PpmType2, 24.0, 2.8),
        (SamplePeak, 24.0, 2.8),
        (ReconstructedPeak, 24.0, 2.8),
    ] {
        assert_near(mono(meter, 48_000, 1e3, &[(0.0, 1.0), (SILENT, seconds)]).level_db, -fall_db, 0.1);
    }
}

#[test]
fn ppm_and_reconstructed_peak_see_between_the_samples() {
    let audio = vec![signal::faded_sine(0.25, 0.5, 45.0, 48_000)];
    assert_near(bar(SamplePeak, &audio, 48_000).max_db, -9.03, 0.01);
    assert_near(bar(ReconstructedPeak, &audio, 48_000).max_db, -6.02, 0.02);
    assert_near(bar(PpmType2, &audio, 48_000).max_db, -6.02, 0.1);
}

#[test]
fn cbs_lines_up_with_lufs_sums_channels_in_power_and_takes_a_gain() {
    for rate_hz in RATES_HZ {
        let tone = signal::steps(rate_hz, 997.0, &[(-23.0, 3.0)]);
        assert_near(bar(Cbs, &vec![tone.clone()], rate_hz).level_db, -26.01, 0.1);
        // The LFE counts, and so do channels in opposite phase.
        assert_near(bar(Cbs, &signal::in_channel(&tone, 3, 6), rate_hz).level_db, -26.01, 0.1);
        let mut options = ClassicOptions::default().with(Cbs);
        options.cbs_gain_db = 4.0;
        let meters = run(options, &vec![tone.iter().map(|x| -x).collect(), tone], rate_hz);
        assert_near(meters.readings().bars(Cbs).next().unwrap().level_db, -19.0, 0.1);
        assert_near(meters.readings().cbs_peak_average_lufs(), -19.0, 0.1);
    }
}

#[test]
fn cbs_rises_in_120_ms_and_falls_through_200_and_730_ms() {
    let level_db = |levels: &[(f64, f64)]| mono(Cbs, 48_000, 997.0, levels).level_db.unwrap();
    let steady_db = level_db(&[(-20.0, 3.0)]);
    // Two first-order stages in series: the share of a step that is left after t seconds.
    let left = |t: f64, a: f64, b: f64| (a * (-t / a).exp() - b * (-t / b).exp()) / (a - b);
    assert_near(
        level_db(&[(-20.0, 3.0), (SILENT, 1.0)]) - steady_db,
        20.0 * left(1.0, 0.73, 0.2).log10(),
        0.1,
    );
    // A rectified sine charges the 10 ms stage for only part of each cycle, which about doubles it.
    assert_near(level_db(&[(-20.0, 0.2)]) - steady_db, 20.0 * (1.0 - left(0.2, 0.12, 0.02)).log10(), 0.2);
}

#[test]
fn cbs_hears_a_spread_of_bands_as_louder_than_one_of_the_same_power() {
    let tones = [250.0, 1e3, 4e3].map(|hz| signal::steps(48_000, hz, &[(-24.77, 2.0)]));
    let spread = vec![(0..96_000).map(|n| tones.iter().map(|tone| tone[n]).sum()).collect()];
    assert!(bar(Cbs, &spread, 48_000).level_db > mono(Cbs, 48_000, 1e3, &[(-19.0, 2.0)]).level_db);
}

#[test]
fn each_channel_has_its_own_momentary_and_short_term_loudness() {
    let audio: Audio = [-20.0, -30.0, SILENT, -10.0, -20.0, -40.0]
        .map(|dbfs| signal::steps(48_000, 997.0, &[(dbfs, 4.0)]))
        .into();
    let meters = run(ClassicOptions::default().with(ChannelMomentary).with(ChannelShortTerm), &audio, 48_000);
    for meter in [ChannelMomentary, ChannelShortTerm] {
        let read: Vec<_> = meters
            .readings()
            .bars(meter)
            .map(|bar| bar.level_db.map(|lufs| (lufs * 10.0).round() / 10.0))
            .collect();
        assert_eq!(read, [Some(-23.0), Some(-33.0), None, None, Some(-21.5), Some(-41.5)]);
    }
    assert_eq!(meters.readings().bars(Vu).count(), 0);
}

#[test]
fn the_comparison_has_bs2103s_calibration_percentiles_and_means() {
    let levels = [(-30.0, 60.0), (-20.0, 25.0), (-10.0, 13.0), (0.0, 2.0)];
    let audio = vec![signal::steps(16_000, 997.0, &levels)];
    let mut options = ClassicOptions::default();
    options.comparison = true;
    options.ballistics = Ballistics::Fast;
    let comparison = run(options, &audio, 16_000).comparison().unwrap();
    for (statistics, offset_db) in
        [(comparison.vu, -3.01), (comparison.ppm, 0.0), (comparison.loudness, -3.01)]
    {
        assert_near(statistics.median_db, -30.0 + offset_db, 0.05);
        assert_near(statistics.percentile_75_db, -20.0 + offset_db, 0.05);
        assert_near(statistics.percentile_95_db, -10.0 + offset_db, 0.05);
        assert_near(statistics.max_db, offset_db, 0.15);
    }
    let mean_power: f64 = levels.iter().map(|(dbfs, s)| 10_f64.powf(dbfs / 10.0) * s / 100.0).sum();
    assert_near(comparison.arithmetic_mean_lufs, 10.0 * mean_power.log10() - 3.01, 0.02);
    assert_near(
        comparison.geometric_mean_lufs,
        levels.iter().map(|(dbfs, s)| dbfs * s / 100.0).sum::<f64>() - 3.01,
        0.05,
    );
}

#[test]
fn a_reset_clears_one_meter_and_no_other() {
    let mut meters = run(
        ALL.into_iter().fold(ClassicOptions::default(), ClassicOptions::with),
        &signal::tone(&[(-10.0, 4.0)]),
        48_000,
    );
    for (done, meter) in ALL.into_iter().enumerate() {
        meters.reset(meter);
        let held = ALL.map(|meter| meters.readings().bars(meter).all(|bar| bar.max_db.is_some()));
        assert_eq!(held, std::array::from_fn(|n| n > done));
    }
}

#[test]
fn blocks_change_nothing_and_nothing_allocates() {
    let mut audio = signal::programme(1, 44_100, 4.0);
    let ideal_dbtp = reference::true_peak_dbtp(&audio[0]);
    audio[1][5000] = f32::NAN;
    let mut options = ALL.into_iter().fold(ClassicOptions::default(), ClassicOptions::with);
    options.comparison = true;
    let mut split = ClassicMeters::new(44_100, Layout::STEREO, options).unwrap();
    let blocks = audio[0].chunks(61).zip(audio[1].chunks(61));
    assert_eq!(
        allocations::during(|| blocks.for_each(|(left, right)| split.process(&[left, right]).unwrap())),
        0
    );
    assert_eq!(split.readings(), run(options, &audio, 44_100).readings());
    assert_near(split.readings().bars(ReconstructedPeak).next().unwrap().max_db, ideal_dbtp, 0.05);
}

#[test]
fn resetting_momentary_or_short_term_by_channel_leaves_the_other() {
    use loudline_meter::ClassicMeter::{ChannelMomentary, ChannelShortTerm};
    let options = ClassicOptions::default().with(ChannelMomentary).with(ChannelShortTerm);
    for (reset, other) in [(ChannelMomentary, ChannelShortTerm), (ChannelShortTerm, ChannelMomentary)] {
        let mut meters = ClassicMeters::new(48_000, Layout::STEREO, options).unwrap();
        meters.process(&signal::tone(&[(-20.0, 4.0)])).unwrap();
        meters.reset(reset);
        meters.process(&signal::tone(&[(-20.0, 0.1)])).unwrap();
        let level = |meter| meters.readings().bars(meter).next().unwrap().level_db;
        assert_eq!(level(reset), None);
        assert_near(level(other), -23.01, 0.02);
    }
}
