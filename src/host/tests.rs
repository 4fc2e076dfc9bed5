//! Panics at the entry points, which must reach the user and never the host.

use crate::plugin::{Instance, Notice, PANICS_WHILE, instances};
use loudline_rig::host::{self, FORMATS, Host, Transport, parse_state};
use loudline_rig::{assert_reads, signal};
use serde_json::json;
use std::sync::Arc;

/// A host whose plugin has measured a programme that passes, and that plugin's instance.
fn passing_host(format: host::Format) -> (Host, Arc<Instance>) {
    // SAFETY: they are this library's entry points.
    let mut host = unsafe { Host::linked(format, &super::clap_entry, super::GetPluginFactory, 48_000, 2) };
    let name = host.folder.path().display().to_string();
    host.configure(json!({"name": name}));
    host.play(&signal::tone(&[(-23.0, 2.0)]));
    assert_eq!(host.report()["verdict"]["result"], "pass");
    let instance = instances::all().into_iter().find(|instance| instance.config.name() == name);
    (host, instance.unwrap())
}

fn with_panic<T>(doing: &'static str, call: impl FnOnce() -> T) -> T {
    PANICS_WHILE.set(doing);
    let outcome = call();
    PANICS_WHILE.set("");
    outcome
}

#[track_caller]
fn assert_is_kept_and_withheld(host: &mut Host, instance: &Instance, doing: &str) {
    let report = host.report();
    assert_reads(&report, &[("integrated_lufs", -23.0)], 0.02);
    assert_eq!(report["verdict"]["result"], "not_assessed", "{doing}");
    assert_eq!(
        instance.notices.all()[&Notice::Fault],
        format!("Loudline had an internal error while {doing}.")
    );
}

#[test]
fn after_a_panic_on_the_audio_thread_the_audio_still_passes_and_the_measurement_does_not() {
    for format in FORMATS {
        for doing in ["reading a block", "measuring"] {
            let (mut host, instance) = passing_host(format);
            with_panic(doing, || host.player.run(&signal::tone(&[(-23.0, 0.01)]), Transport::Playing));
            assert_is_kept_and_withheld(&mut host, &instance, "measuring");
            host.set("Reset", "On");
            host.play(&signal::tone(&[(-23.0, 2.0)]));
            assert_eq!(host.report()["verdict"]["result"], "pass");
        }
    }
}

#[test]
fn a_panic_while_loading_or_activating_is_told_and_withholds_the_pass() {
    for format in FORMATS {
        let (mut host, instance) = passing_host(format);
        let state = host.plugin.save();
        assert!(!with_panic("loading", || host.plugin.load(&state)));
        assert_is_kept_and_withheld(&mut host, &instance, "loading");

        let (mut host, instance) = passing_host(format);
        with_panic("writing the report", || host.reactivate());
        assert_is_kept_and_withheld(&mut host, &instance, "writing the report");
    }
}

#[test]
fn a_panic_while_saving_the_measurement_still_saves_the_settings() {
    for format in FORMATS {
        let (mut host, instance) = passing_host(format);
        let state = parse_state(&with_panic("saving the measurement", || host.plugin.save()));
        assert!(state["fields"]["settings"].is_string() && state["fields"]["measurement"].is_null());
        assert_is_kept_and_withheld(&mut host, &instance, "saving the measurement");
    }
}

#[test]
fn a_panic_in_a_timer_is_told_and_spoils_nothing() {
    let (mut host, instance) = passing_host(host::Format::Clap);
    with_panic("telling the host of a change", || host.plugin.as_clap().call_on_main_thread());
    assert!(instance.notices.all().contains_key(&Notice::Fault));
    assert_eq!(host.report()["verdict"]["result"], "pass");
}

#[test]
fn an_edit_acts_and_is_saved_with_no_audio_and_its_host_is_told() {
    for format in FORMATS {
        let (mut host, instance) = passing_host(format);
        let spotify = host.plugin.change("Spec", "Spotify");
        instance.choose_spec(crate::plugin::parameters::Chosen::named("spotify").unwrap());
        assert_eq!(parse_state(&host.plugin.save())["params"]["spec"], json!({"string": "spotify"}));
        assert_eq!(host.report()["verdict"]["spec"], "spotify");
        super::main_thread::notify_hosts_of_changes();
        host.stop();
        // Another test's thread may have been the one to tell this host.
        let notified = || (host.plugin.times_marked_dirty(), host.edits());
        let (times_dirty, edits) = eventually(notified, |(times, edits)| *times > 0 && !edits.is_empty());
        assert_eq!((times_dirty, edits), (1, vec![spotify]));
    }
}

#[test]
fn a_setting_marks_the_project_as_changed_and_a_tab_or_a_loaded_state_does_not() {
    for format in FORMATS {
        let (mut host, instance) = passing_host(format);
        host.configure(json!({"programme": [0, 10]}));
        instance.config.change_settings(|settings| settings.tab = crate::plugin::settings::Tab::Stems);
        super::main_thread::notify_hosts_of_changes();
        assert_eq!(host.plugin.times_marked_dirty(), 0);
        instance.config.change_settings(|settings| settings.timecode_rate = "25".to_owned());
        super::main_thread::notify_hosts_of_changes();
        assert_eq!(eventually(|| host.plugin.times_marked_dirty(), |&times| times > 0), 1);
    }
}

#[test]
fn a_host_that_hears_only_of_edits_is_told_of_a_setting_by_one_that_changes_nothing() {
    let (mut host, instance) = passing_host(host::Format::Vst3);
    host.plugin.as_vst3().use_plain_handler();
    instance.config.change_settings(|settings| settings.timecode_rate = "25".to_owned());
    super::main_thread::notify_hosts_of_changes();
    let edits = eventually(|| host.plugin.edits(), |edits| !edits.is_empty());
    assert_eq!(edits, [host.plugin.change("Target", "-23")]);
}

/// Returns the first value that `is_ready`.
fn eventually<T>(mut look: impl FnMut() -> T, is_ready: impl Fn(&T) -> bool) -> T {
    let mut values = (0..1000).map(|_| {
        std::thread::sleep(std::time::Duration::from_millis(5));
        look()
    });
    values.find(is_ready).expect("the host was never told")
}
