//! Start, pause and reset.

use crate::{assert_measures, stereo_host};
use loudline_rig::host::Transport;
use loudline_rig::signal::{self, tone};
use loudline_rig::{assert_agree, assert_reads};

#[test]
fn stopping_and_continuing_is_the_same_as_playing_through() {
    let (audio, mut straight, mut broken) =
        (signal::programme(2, 48_000, 12.0), stereo_host(), stereo_host());
    straight.play(&audio);
    for (number, part) in [0, 100_003, 240_000, 400_001, 576_000].windows(2).enumerate() {
        broken.play(&signal::part(&audio, part[0]..part[1]));
        if number % 2 == 0 {
            broken.player.run(&tone(&[(0.0, 1.0)]), Transport::Stopped);
        } else {
            broken.reactivate();
        }
    }
    let reports = broken.reports();
    assert_agree(&reports[0], &straight.report(), 0.0);
    assert_eq!(reports.len(), 1);
}

#[test]
fn reset_on_decides_what_a_loop_and_a_restart_do() {
    for (rule, durations_s) in [("Restart", &[4.0, 2.0][..]), ("Jump", &[2.0]), ("Never", &[6.0])] {
        let mut host = stereo_host();
        host.set("Reset on", rule);
        host.play_from(0.0, &tone(&[(-23.0, 2.0)]));
        host.play_from(0.0, &tone(&[(-23.0, 2.0)]));
        if rule != "Jump" {
            host.stop();
            host.play_from(2.2, &tone(&[(-23.0, 2.0)]));
        }
        assert_eq!(
            host.reports().iter().map(|report| report["duration_s"].as_f64().unwrap()).collect::<Vec<_>>(),
            durations_s
        );
    }
}

#[test]
fn a_loop_point_is_not_mistaken_for_a_peak() {
    let (mut host, crests) = (
        stereo_host(),
        signal::part(&signal::stereo(signal::steps(48_000, 1000.0, &[(-6.0, 2.0)])), 0..48_012),
    );
    host.play_from(0.0, &crests);
    host.play_from(0.0, &signal::part(&crests, 36..48_000));
    assert_reads(&host.report(), &[("true_peak_dbtp", -6.0)], 0.02);
}

#[test]
fn pause_and_reset_can_be_automated() {
    let mut host = stereo_host();
    host.play(&tone(&[(0.0, 2.0)]));
    host.automate("Reset", "On");
    host.play(&tone(&[(-23.0, 3.0)]));
    host.automate("Pause", "On");
    host.play(&tone(&[(0.0, 2.0)]));
    host.automate("Pause", "Off");
    host.automate("Reset", "Off");
    host.play(&tone(&[(-23.0, 2.0)]));
    let report = host.report();
    assert_measures(&report, -23.0, 5.0);
    assert_reads(
        &report,
        &[("true_peak_dbtp", -23.0), ("max_momentary_lufs", -23.0), ("max_short_term_lufs", -23.0)],
        0.02,
    );
}

#[test]
fn reset_works_while_no_audio_flows() {
    let mut host = stereo_host();
    host.play(&tone(&[(-23.0, 2.0)]));
    host.deactivate();
    assert!(!host.plugin.field("measurement").is_null());
    host.set("Reset", "On");
    assert!(host.plugin.field("measurement").is_null());
}

#[test]
fn manual_mode_ignores_the_transport() {
    let (mut host, second) = (stereo_host(), tone(&[(-23.0, 1.0)]));
    host.set("Measure", "Manual");
    host.play(&second);
    host.player.run(&second, Transport::Stopped);
    host.reactivate();
    host.play_from(50.0, &second);
    host.set("Pause", "On");
    host.play(&tone(&[(0.0, 1.0)]));
    assert_measures(&host.report(), -23.0, 3.0);
}

#[test]
fn where_a_host_gives_no_transport_each_activation_is_a_measurement() {
    for transport in [Transport::Stopped, Transport::Absent, Transport::PlayingWithNoPosition] {
        let mut host = stereo_host();
        for lufs in [-10.0, -30.0] {
            host.player.run(&tone(&[(lufs, 2.0)]), transport);
            assert_measures(&host.report(), lufs, 2.0);
        }
        assert_eq!(host.reports().len(), 2);
    }
}

#[test]
fn what_came_before_the_host_first_played_is_not_the_programme() {
    let mut host = stereo_host();
    host.player.run(&tone(&[(0.0, 2.0)]), Transport::Stopped);
    host.play(&tone(&[(-23.0, 2.0)]));
    let mut reopened = stereo_host();
    reopened.reopen(&host.plugin.save());
    for host in [&mut host, &mut reopened] {
        host.player.run(&tone(&[(0.0, 2.0)]), Transport::Stopped);
        let mut saved_meanwhile = stereo_host();
        saved_meanwhile.reopen(&host.plugin.save());
        for host in [host, &mut saved_meanwhile] {
            host.play_from(2.0, &tone(&[(-23.0, 1.0)]));
            assert_measures(&host.report(), -23.0, 3.0);
        }
    }
}
