//! Calls that come out of their order, or that break what was agreed.

use crate::{assert_measures, both_hosts, result};
use loudline_rig::assert_reads;
use loudline_rig::host::{self, Host, Player, Transport, Vst3Instance};
use loudline_rig::signal::{self, tone};
use serde_json::json;

fn vst3_host() -> Host {
    both_hosts().last().unwrap()
}

#[test]
fn an_instance_can_be_removed_just_after_a_parameter_changed() {
    let blip = tone(&[(-23.0, 0.001)]);
    for number in 0..300 {
        let mut host = Host::of(host::FORMATS[number % 2], &host::built_beside_this_program(), 48_000, 2);
        host.automate("Target", "-16");
        host.play(&blip);
        assert_eq!(host::parse_state(&host.plugin.save())["params"]["target"]["f32"], -16.0);
        host.automate("Target", "-14");
        host.play(&blip);
        if number % 4 < 2 {
            host.abandon();
        }
    }
}

#[test]
fn audio_passes_before_any_set_up_and_activation_is_refused() {
    let plugin = Vst3Instance::new(&host::built_beside_this_program());
    assert!(!plugin.set_active(true));
    let mut player = Player::default();
    player.start(plugin.audio_side(), 48_000, 2);
    player.run(&tone(&[(-23.0, 0.1)]), Transport::Playing);
}

#[test]
fn audio_that_comes_while_the_plugin_is_not_active_is_a_gap() {
    let mut host = vst3_host();
    host.play(&tone(&[(-23.0, 2.0)]));
    assert!(host.plugin.as_vst3().set_active(false));
    host.play(&tone(&[(-5.0, 2.0)]));
    host.reactivate();
    assert_eq!(result(&host.report()), "not_assessed");
}

#[test]
fn a_rate_that_is_set_while_the_plugin_is_active_is_used() {
    let mut host = vst3_host();
    assert!(host.plugin.as_vst3().set_up(192_000, 512));
    host.play(&signal::stereo(signal::steps(192_000, 997.0, &[(-23.0, 2.0)])));
    assert_measures(&host.report(), -23.0, 2.0);
}

#[test]
fn speakers_that_are_set_while_the_plugin_is_active_are_used() {
    let mut host = vst3_host();
    host.activate_speakers(0x33);
    assert!(host.plugin.set_speakers(0x107));
    host.play(&signal::in_channel(&signal::steps(48_000, 997.0, &[(-23.0, 1.0)]), 3, 4));
    assert_reads(&host.report(), &[("integrated_lufs", -26.01)], 0.02);
}

#[test]
fn a_block_that_is_longer_than_was_agreed_is_measured() {
    let mut host = vst3_host();
    let plugin = host.plugin.as_vst3();
    assert!(plugin.set_active(false) && plugin.set_up(48_000, 64) && plugin.set_active(true));
    host.player.block_frames = 96_000;
    host.play(&tone(&[(-23.0, 2.0)]));
    assert_measures(&host.report(), -23.0, 2.0);
}

#[test]
fn a_block_that_comes_while_another_is_being_measured_still_passes_and_withholds_the_pass() {
    let mut host = vst3_host();
    let (minute, blip) = (tone(&[(-23.0, 60.0)]), tone(&[(-23.0, 0.001)]));
    host.set("Measure", "Manual");
    host.play(&tone(&[(-23.0, 1.0)]));
    let mut intruder = Player::default();
    intruder.start(host.plugin.as_vst3().audio_side(), 48_000, 2);
    host.player.block_frames = minute[0].len();
    // Each thread's blocks are measured or lost, and with a minute in one block the two must meet.
    std::thread::scope(|scope| {
        let player = &mut host.player;
        let first = scope.spawn(move || (0..5).for_each(|_| player.run(&minute, Transport::Playing)));
        while !first.is_finished() {
            intruder.run(&blip, Transport::Playing);
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
    });
    assert!(crate::summary(&host.report()).contains("audio was lost on its way to the meter"));
}

#[test]
fn any_call_with_any_arguments_leaves_the_measurement_whole() {
    for mut host in both_hosts() {
        let mut random = fastrand::Rng::with_seed(20);
        let settings = host.plugin.save();
        host.play(&tone(&[(-23.0, 2.0)]));
        for _ in 0..5000 {
            host.plugin.call_at_random(&mut random);
        }
        assert!(host.plugin.load(&settings));
        let report = host.report();
        assert_measures(&report, -23.0, 2.0);
        assert_eq!(result(&report), "pass");
    }
}

#[test]
fn real_time_blocks_after_an_offline_set_up_are_not_a_render() {
    let mut host = vst3_host();
    host.set_offline(true);
    host.player.is_offline = false;
    host.play(&tone(&[(-13.0, 2.0)]));
    host.stop();
    host.play(&tone(&[(-13.0, 2.0)]));
    assert_measures(&host.report(), -13.0, 4.0);
}

#[test]
fn a_value_that_only_the_controller_has_heard_of_is_saved() {
    let mut host = vst3_host();
    for (name, id, text, saved) in [
        ("Measure", "measure", "Timeline", json!({"string": "timeline"})),
        ("Measure", "measure", "Manual", json!({"string": "manual"})),
        ("Pause", "pause", "On", json!({"bool": true})),
        ("Pause", "pause", "Off", json!({"bool": false})),
    ] {
        let (change, mut reopened) = (host.plugin.change(name, text), vst3_host());
        host.plugin.set(change);
        reopened.reopen(&host.plugin.save());
        assert_eq!(host::parse_state(&reopened.plugin.save())["params"][id], saved);
        host.player.send(change);
        host.stop();
    }
}

#[test]
fn a_late_echo_of_reset_or_pause_does_not_act_again() {
    let mut host = vst3_host();
    let names = ["Reset", "Pause"];
    for (name, text) in names.into_iter().flat_map(|name| [(name, "On"), (name, "Off")]) {
        host.set(name, text);
    }
    host.play(&tone(&[(-23.0, 1.0)]));
    for text in ["On", "Off"] {
        for name in names {
            let echo = host.plugin.change(name, text);
            host.plugin.set(echo);
        }
        host.play(&tone(&[(-23.0, 1.0)]));
    }
    assert_measures(&host.report(), -23.0, 3.0);
}
