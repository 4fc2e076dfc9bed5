//! The read-only parameters, with no editor open.

use crate::{both_hosts, eventually};
use loudline_rig::host::{self, Host, Transport, Vst3Instance, Vst3Options};
use loudline_rig::signal::tone;
use std::collections::BTreeMap;
use std::time::Duration;

/// Returns the readings without the unit, which only CLAP gives with the value.
fn readings<const N: usize>(host: &mut Host, names: [&str; N]) -> [String; N] {
    names.map(|name| {
        let words = host.plugin.reading(name).unwrap_or_else(|| panic!("no read-only {name}"));
        [" LUFS", " LU", " dBTP"].iter().fold(words, |words, unit| words.replace(unit, ""))
    })
}

const FIGURES: [&str; 4] = ["Integrated", "LRA", "True peak", "Verdict"];

#[test]
fn the_figures_and_the_verdict_can_be_read_as_soon_as_play_stops() {
    for mut host in both_hosts() {
        assert_eq!(readings(&mut host, FIGURES), ["no value", "no value", "no value", "No verdict"]);
        host.play(&tone(&[(-23.0, 8.0)]));
        assert_eq!(readings(&mut host, ["Momentary", "Short-term"]), ["-23.0", "-23.0"]);
        assert_ne!(readings(&mut host, ["Verdict"]), ["Pass"]);
        host.stop();
        assert_eq!(readings(&mut host, FIGURES), ["-23.0", "0.0", "-23.0", "Pass"]);

        host.play_from(0.0, &tone(&[(-20.0, 20.0), (-26.0, 20.0)]));
        host.deactivate();
        assert_eq!(readings(&mut host, FIGURES), ["-22.0", "6.0", "-20.0", "Fail"]);
    }
}

#[test]
fn a_reading_cannot_be_set_and_never_changes_the_project() {
    for mut host in both_hosts() {
        let marks_before = host.plugin.times_marked_dirty();
        host.automate("Integrated", "-10");
        host.play(&tone(&[(-23.0, 2.0)]));
        host.stop();
        assert_eq!(readings(&mut host, ["Integrated"]), ["-23.0"]);
        host.play(&tone(&[(-23.0, 1.0)]));
        assert!(host.edits().is_empty() && host.plugin.times_marked_dirty() == marks_before);
        let state = loudline_rig::host::parse_state(&host.plugin.save());
        assert!(state["params"].get("spec").is_some() && state["params"].get("integrated").is_none());
    }
}

#[test]
fn each_parameter_of_names_is_marked_as_a_menu() {
    for mut host in both_hosts() {
        let lists = ["Measure", "Reset on", "Spec", "Channel order", "Ballistics", "More specs", "Verdict"];
        assert_eq!(host.plugin.lists(), lists);
    }
}

fn vst3_in(host_name: &'static str) -> Host {
    let options = Vst3Options { host_name: Some(host_name), ..Vst3Options::default() };
    Host::with(Box::new(Vst3Instance::with(&host::built_beside_this_program(), options)), 48_000, 2)
}

/// Plays a tone that rises to -22.1, slowly enough for the worker to renew the readings. Returns what is sent.
fn sent_in_ten_seconds(host: &mut Host, transport: Transport) -> Vec<(String, String)> {
    for step in 0..10 {
        host.player.run(&tone(&[(-23.9 + 0.2 * f64::from(step), 1.0)]), transport);
        std::thread::sleep(Duration::from_millis(110));
    }
    host.plugin.as_vst3().take_sent()
}

#[test]
fn a_vst3_host_is_sent_few_readings_and_ends_with_the_true_ones() {
    let mut host = vst3_in("Cubase");
    let sent = sent_in_ten_seconds(&mut host, Transport::Playing);
    assert!(sent.len() <= 15 && sent.iter().any(|(name, _)| name == "Momentary"), "{sent:?}");
    let mut copy = BTreeMap::from_iter(sent);
    host.stop();
    let last = readings(&mut host, FIGURES);
    host.stop();
    copy.extend(host.plugin.as_vst3().take_sent());
    assert_eq!(FIGURES.map(|name| copy[name].clone()), last);
    assert_eq!([&copy["True peak"], &copy["Momentary"]], ["-22.1", "no value"]);
    assert_eq!(sent_in_ten_seconds(&mut host, Transport::Stopped), []);
}

#[test]
fn bitwig_is_sent_no_reading_and_can_still_ask() {
    let mut host = vst3_in("Bitwig Studio");
    assert_eq!(sent_in_ten_seconds(&mut host, Transport::Playing), []);
    host.stop();
    eventually(|| readings(&mut host, ["True peak"]) == ["-22.1"]);
    host.stop();
    assert_eq!(host.plugin.as_vst3().take_sent(), []);
}

#[test]
fn a_clap_host_is_told_to_read_again_when_measuring_stops() {
    let mut host = crate::stereo_host();
    host.plugin.as_clap().take_rescans();
    host.play(&tone(&[(-23.0, 4.0)]));
    eventually(|| {
        host.plugin.as_clap().take_rescans() > 0 && readings(&mut host, ["Verdict"]) == ["Pass so far"]
    });
    host.stop();
    eventually(|| host.plugin.as_clap().take_rescans() > 0);
    assert_eq!(readings(&mut host, FIGURES), ["-23.0", "0.0", "-23.0", "Pass"]);
}

#[test]
fn a_hosts_trial_of_one_block_moves_no_reading() {
    for mut host in both_hosts() {
        host.play(&tone(&[(-6.0, 0.01)]));
        host.deactivate();
        assert_eq!(readings(&mut host, FIGURES), ["no value", "no value", "no value", "No verdict"]);
        assert_eq!(readings(&mut host, ["Momentary", "Short-term"]), ["no value"; 2]);
    }
}
