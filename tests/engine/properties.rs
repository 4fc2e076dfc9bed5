use crate::{feed, measure};
use loudline_meter::{Ballistics, Layout, Meter, Options};
use loudline_rig::{allocations, assert_near, signal};
use proptest::prelude::*;

fn rates() -> impl Strategy<Value = u32> {
    prop_oneof![Just(11_025), Just(44_100), Just(48_000), 8_000..100_000_u32]
}

proptest! {
    #![proptest_config(loudline_rig::seeded(16))]

    #[test]
    fn block_splits_change_no_bit(seed: u64, rate_hz in rates(), sizes in prop::collection::vec(0..3000_usize, 1..20)) {
        let audio = signal::programme(seed, rate_hz, 4.0);
        let mut meter = Meter::new(rate_hz, Layout::STEREO).unwrap();
        let mut start = 0;
        for size in sizes.into_iter().chain([1]).cycle() {
            let end = audio[0].len().min(start + size);
            feed(&mut meter, &audio, start..end);
            start = end;
            if end == audio[0].len() {
                break;
            }
        }
        prop_assert_eq!(meter.final_readings(), measure(&audio, rate_hz));
    }

    #[test]
    fn polarity_and_interleaving_change_no_bit(seed: u64, rate_hz in rates()) {
        let audio = signal::programme(seed, rate_hz, 4.0);
        let mut meter = Meter::new(rate_hz, Layout::STEREO).unwrap();
        meter.process_interleaved(&signal::interleaved(&signal::scaled(&audio, -1.0))).unwrap();
        prop_assert_eq!(meter.final_readings(), measure(&audio, rate_hz));
    }

    #[test]
    fn gain_moves_every_level_by_as_much(seed: u64, gain_db in -25.0..40.0_f64) {
        let audio = signal::programme(seed, 48_000, 8.0);
        let (a, b) = (measure(&audio, 48_000), measure(&signal::scaled(&audio, signal::amplitude(gain_db)), 48_000));
        assert_near(b.integrated_lufs, a.integrated_lufs.unwrap() + gain_db, 0.01);
        assert_near(b.max_momentary_lufs, a.max_momentary_lufs.unwrap() + gain_db, 0.001);
        assert_near(b.true_peak_dbtp, a.true_peak_dbtp.unwrap() + gain_db, 0.001);
        assert_near(b.loudness_range_lu, a.loudness_range_lu.unwrap(), 0.05);
    }
}

#[test]
fn nothing_allocates_once_the_meter_is_built() {
    let audio = signal::programme(1, 48_000, 12.0);
    let interleaved = signal::interleaved(&audio);
    let mut rolling = Options::default();
    rolling.integration_window_s = Some(2.0);
    rolling.range_window_s = Some(10.0);
    rolling.ballistics = Ballistics::Fast;
    for options in [Options::default(), rolling] {
        let mut meter = Meter::with_options(48_000, Layout::STEREO, options).unwrap();
        let calls = allocations::during(|| {
            meter.process(&audio).unwrap();
            meter.reset();
            meter.process_interleaved(&interleaved).unwrap();
            assert!(meter.readings().integrated_lufs.and(meter.final_readings().loudness_range_lu).is_some());
        });
        assert_eq!(calls, 0);
    }
    assert!(
        allocations::during(|| drop(std::hint::black_box(vec![1]))) > 0,
        "the allocator must be counting"
    );
}
