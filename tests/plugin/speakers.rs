//! Speakers that the host names. The weights are those of BS.1770 Annex 3.

use crate::{both_hosts, stereo_host};
use loudline_rig::host::{self, Host, Instance, Vst3Instance, Vst3Options};
use loudline_rig::{assert_reads, signal};

const SIDE: f64 = 1.41;

/// Plays a tone in each channel in turn, over a steady one in the first.
#[track_caller]
fn assert_weights(host: &mut Host, weights: &[f64]) {
    let tone = signal::steps(48_000, 997.0, &[(-23.0, 0.5)]);
    for (channel, weight) in weights.iter().enumerate().skip(1) {
        let mut audio = signal::in_channel(&tone, channel, weights.len());
        audio[0].clone_from(&tone);
        host.play_from(0.0, &audio);
        assert_reads(
            &host.report(),
            &[("integrated_lufs", -26.01 + 10.0 * (weights[0] + weight).log10())],
            0.02,
        );
    }
}

#[test]
fn named_speakers_are_answered_back_and_set_the_weights() {
    let cases: [(u64, &[f64]); 9] = [
        (0xb, &[1.0, 1.0, 0.0]),
        (0x33, &[1.0, 1.0, SIDE, SIDE]),
        (0x107, &[1.0; 4]),
        (0x633, &[1.0, 1.0, 1.0, 1.0, SIDE, SIDE]),
        (0x13f, &[1.0, 1.0, 1.0, 0.0, SIDE, SIDE, 1.0]),
        (0x63f, &[1.0, 1.0, 1.0, 0.0, 1.0, 1.0, SIDE, SIDE]),
        (0x300_0637, &[1.0, 1.0, 1.0, 1.0, 1.0, SIDE, SIDE, 1.0, 1.0]),
        (0x2d03f, &[1.0, 1.0, 1.0, 0.0, SIDE, SIDE, 1.0, 1.0, 1.0, 1.0]),
        (0x2d63f, &[1.0, 1.0, 1.0, 0.0, 1.0, 1.0, SIDE, SIDE, 1.0, 1.0, 1.0, 1.0]),
    ];
    for (arrangement, weights) in cases {
        for mut host in both_hosts() {
            host.activate_speakers(arrangement);
            assert_eq!(host.plugin.speakers(), arrangement);
            assert_weights(&mut host, weights);
        }
    }
}

#[test]
fn vst3_names_the_wides_of_9_1_6() {
    let mut host = both_hosts().last().unwrap();
    host.activate_speakers(0x302_d63f | 3 << 59);
    assert_weights(
        &mut host,
        &[&[1.0, 1.0, 1.0, 0.0, 1.0, 1.0, SIDE, SIDE], &[1.0; 6][..], &[SIDE; 2]].concat(),
    );
}

#[test]
fn clap_tells_its_own_order_and_takes_any_other() {
    let mut host = stereo_host();
    host.activate(48_000, 12);
    assert_eq!(host.plugin.speakers(), 0x2d63f);
    host.activate(48_000, 6);
    host.deactivate();
    assert!(host.plugin.as_clap().set_channel_map(&[0, 2, 1, 9, 10, 3]));
    host.reactivate();
    assert_weights(&mut host, &[1.0, 1.0, 1.0, SIDE, SIDE, 0.0]);
}

#[test]
fn a_channel_order_that_the_user_chose_wins() {
    for mut host in both_hosts() {
        host.set("Channel order", "Film (L C R)");
        host.activate_speakers(0x63f);
        assert_weights(&mut host, &[1.0, 1.0, 1.0, SIDE, SIDE, 1.0, 1.0, 0.0]);
    }
}

fn vst3_host_called(host_name: Option<&'static str>) -> Host {
    let options = Vst3Options { host_name, ..Vst3Options::default() };
    Host::with(Box::new(Vst3Instance::with(&host::built_beside_this_program(), options)), 48_000, 2)
}

#[test]
fn in_ardour_and_in_a_host_with_no_name_the_lowest_bits_name_no_speakers() {
    for name in [None, Some("Ardour"), Some("Mixbus32C")] {
        let mut host = vst3_host_called(name);
        host.activate_speakers(0xff);
        assert_weights(&mut host, &[1.0, 1.0, 1.0, 0.0, 1.0, 1.0, SIDE, SIDE]);
        host.activate_speakers(0xf);
        assert_weights(&mut host, &[1.0, 1.0, SIDE, SIDE]);
    }
}

#[test]
fn in_other_hosts_the_lowest_bits_are_3_1_and_sdds() {
    let mut host = vst3_host_called(Some("Nuendo"));
    host.activate_speakers(0xff);
    assert_weights(&mut host, &[1.0, 1.0, 1.0, 0.0, SIDE, SIDE, 1.0, 1.0]);
    host.activate_speakers(0xf);
    assert_weights(&mut host, &[1.0, 1.0, 1.0, 0.0]);
}

#[test]
fn each_fixed_width_begins_with_the_speakers_of_its_name() {
    for (class_index, arrangement) in [(0, 0x3), (1, 0x3f), (2, 0x63f), (3, 0x2d63f)] {
        let options = Vst3Options { class_index, ..Vst3Options::default() };
        assert_eq!(Vst3Instance::with(&host::built_beside_this_program(), options).speakers(), arrangement);
    }
}

#[test]
fn ambisonics_and_unnamed_wide_buses_are_not_assessed() {
    let tone = signal::steps(48_000, 997.0, &[(-19.99, 1.0)]);
    for arrangement in [0xf0_0000, 0xffff] {
        let mut host = both_hosts().last().unwrap();
        host.activate_speakers(arrangement);
        host.play(&signal::in_channel(&tone, 0, host.player.channels));
        let report = host.report();
        assert_reads(&report, &[("integrated_lufs", -23.0)], 0.02);
        assert!(report["verdict"]["summary"].as_str().unwrap().contains("not named as loudspeakers"));
    }
}
