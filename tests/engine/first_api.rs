//! A client of the API as version 0.1.0 first had it. It must keep compiling, unchanged.

use loudline_meter::*;
use loudline_rig::{assert_near, signal};
use std::fmt::Debug;
use std::hash::Hash;

fn is_plain<T: Copy + Debug + PartialEq + Send + Sync>() {}
fn has_default<T: Default>() {}
fn is_key<T: Eq + Hash>() {}
fn is_sendable<T: Send + Sync + std::panic::UnwindSafe>() {}
fn is_error<T: std::error::Error + Clone + Eq + Send + Sync + 'static>() {}

#[test]
fn the_meter() -> Result<(), Error> {
    let _ = (is_plain::<Readings>, is_plain::<Options>, is_plain::<RangeOptions>, is_plain::<ChannelPeaks>);
    let _ = (
        has_default::<Readings>,
        has_default::<RangeOptions>,
        has_default::<ChannelPeaks>,
        has_default::<Ballistics>,
    );
    let _ =
        (is_key::<Layout>, is_key::<Channel>, is_key::<Ballistics>, is_sendable::<Meter>, is_error::<Error>);
    let _ = [Ballistics::Window, Ballistics::Slow, Ballistics::Fast, Ballistics::Unfiltered];
    let _ = [
        Error::SampleRate(0),
        Error::ChannelCount(0),
        Error::UnknownLayout(String::new()),
        Error::BlockShape,
        Error::Option(""),
    ];
    let _: [Layout; 3] = [Layout::MONO, Layout::DUAL_MONO, Layout::new(&[Channel::Lfe, Channel::Other])?];
    let _: (usize, Vec<&'static str>, &'static str, f64) =
        (MAX_CHANNELS, Layout::names().collect(), Channel::Left.label(), Channel::Left.weight());
    let layout: Layout = Layout::STEREO.to_string().parse()?;
    let _: &[Channel] = Layout::for_channel_count(2)?.channels();

    let options = Options::default();
    let Options {
        ballistics: _,
        ungated: _,
        include_lfe: _,
        integration_window_s,
        range_window_s,
        range,
        ..
    } = options;
    let _: [Option<f64>; 2] = [integration_window_s, range_window_s];
    let _: [f64; 5] = [
        range.window_s,
        range.absolute_gate_lufs,
        range.relative_gate_lu,
        range.low_percentile,
        range.high_percentile,
    ];
    let _: Vec<String> = options.departures_from_ebu_mode();

    let _: Meter = Meter::new(48_000, layout)?;
    let mut meter = Meter::with_options(48_000, layout, options)?;
    // An untyped float must still be taken for an `f32`.
    meter.process_interleaved(&[0.0, 0.0])?;
    meter.reset();
    meter.process(&signal::tone(&[(-23.0, 4.0)]))?;
    let (read, last): (Readings, Readings) = (meter.readings(), meter.final_readings());
    let peaks: ChannelPeaks = last.channel_peaks().next().unwrap();
    for level in [
        read.momentary_lufs,
        read.short_term_lufs,
        read.integrated_lufs,
        read.max_momentary_lufs,
        read.max_short_term_lufs,
        read.true_peak_dbtp,
        read.sample_peak_dbfs,
        peaks.true_peak_dbtp,
        peaks.sample_peak_dbfs,
    ] {
        assert_near(level, -23.0, 0.02);
    }
    for difference in [read.loudness_range_lu, read.peak_to_short_term_lu, read.peak_to_loudness_lu()] {
        assert_near(difference, 0.0, 0.02);
    }
    assert_eq!((read.duration_s, read.first_unusable_sample_s), (4.0, None));
    Ok(())
}

#[test]
fn the_other_meters() -> Result<(), Error> {
    use ClassicMeter::*;
    let _ =
        (is_plain::<ClassicOptions>, is_plain::<ClassicReadings>, is_plain::<Bar>, is_plain::<Comparison>);
    let _ = (is_plain::<Statistics>, is_sendable::<ClassicMeters>, has_default::<ClassicReadings>);
    let all =
        [Vu, PpmType1, PpmType2, SamplePeak, ReconstructedPeak, Cbs, ChannelMomentary, ChannelShortTerm];
    let mut options = all.into_iter().fold(ClassicOptions::default(), ClassicOptions::with);
    let _: ([f64; 3], Ballistics) =
        ([options.vu_line_up_dbfs, options.cbs_gain_db, options.cbs_average_s], options.ballistics);
    options.comparison = true;
    let audio = signal::tone(&[(-18.0, 4.0)]);
    let mut meters = ClassicMeters::new(48_000, Layout::STEREO, options)?;
    meters.process(&audio)?;
    meters.reset(PpmType1);
    let Bar { level_db, max_db, .. } = meters.readings().bars(SamplePeak).next().unwrap();
    let Comparison { vu: _, ppm, loudness: _, arithmetic_mean_lufs, geometric_mean_lufs, .. } =
        meters.comparison().unwrap();
    let Statistics { median_db, percentile_75_db, percentile_95_db, max_db: highest_db, .. } = ppm;
    let cbs_lufs = meters.readings().cbs_peak_average_lufs();
    for level in [
        level_db,
        max_db,
        arithmetic_mean_lufs,
        geometric_mean_lufs,
        median_db,
        percentile_75_db,
        percentile_95_db,
        highest_db,
        cbs_lufs,
    ] {
        assert_near(level, -18.0, 0.1);
    }

    #[cfg(feature = "spectrum")]
    {
        let mut spectrum = Spectrum::new(48_000, Layout::STEREO)?;
        spectrum.reset();
        spectrum.process(&audio)?;
        let Band { centre_hz, live_lufs, average_lufs, .. } = spectrum.bands().nth(17).unwrap();
        assert_near(centre_hz, 1000.0, 1e-6);
        assert_near(live_lufs, -18.0, 0.05);
        assert_near(average_lufs, -18.0, 0.05);
    }
    Ok(())
}
