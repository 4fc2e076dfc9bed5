//! What the host hears from the plugin, and the panics that it must never hear of.

use crate::plugin::{Instance, Notice, PANICS_WHILE, instances};
use loudline_rig::host::{self, FORMATS, Host, Transport, parse_state};
use loudline_rig::{assert_reads, signal};
use serde_json::json;
use std::sync::Arc;

/// Whoever serves one host serves them all, so the tests that do so take turns.
static MAIN_THREAD: parking_lot::Mutex<()> = parking_lot::Mutex::new(());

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
    let _turn = MAIN_THREAD.lock();
    let (mut host, instance) = passing_host(host::Format::Clap);
    with_panic("telling the host of a change", || host.plugin.as_clap().call_on_main_thread());
    assert!(instance.notices.all().contains_key(&Notice::Fault));
    assert_eq!(host.report()["verdict"]["result"], "pass");
}

#[test]
fn an_edit_acts_and_is_saved_with_no_audio_and_its_host_is_told() {
    let _turn = MAIN_THREAD.lock();
    for format in FORMATS {
        let (mut host, instance) = passing_host(format);
        let spotify = host.plugin.change("Spec", "Spotify");
        instance.choose_spec(crate::plugin::parameters::Chosen::named("spotify").unwrap());
        assert_eq!(parse_state(&host.plugin.save())["params"]["spec"], json!({"string": "spotify"}));
        assert_eq!(host.report()["verdict"]["spec"], "spotify");
        super::main_thread::notify_hosts_of_changes();
        host.stop();
        assert_eq!((host.plugin.times_marked_dirty(), host.edits()), (1, vec![spotify]));
    }
}

#[test]
fn a_setting_marks_the_project_as_changed_and_a_tab_or_a_loaded_state_does_not() {
    let _turn = MAIN_THREAD.lock();
    for format in FORMATS {
        let (mut host, instance) = passing_host(format);
        host.configure(json!({"programme": [0, 10]}));
        instance.config.change_settings(|settings| settings.tab = crate::plugin::settings::Tab::Stems);
        super::main_thread::notify_hosts_of_changes();
        assert_eq!(host.plugin.times_marked_dirty(), 0);
        instance.config.change_settings(|settings| settings.timecode_rate = "25".to_owned());
        super::main_thread::notify_hosts_of_changes();
        assert_eq!(host.plugin.times_marked_dirty(), 1);
    }
}

#[test]
fn a_host_that_hears_only_of_edits_is_told_of_a_setting_by_one_that_changes_nothing() {
    let _turn = MAIN_THREAD.lock();
    let (mut host, instance) = passing_host(host::Format::Vst3);
    host.plugin.as_vst3().use_plain_handler();
    instance.config.change_settings(|settings| settings.timecode_rate = "25".to_owned());
    super::main_thread::notify_hosts_of_changes();
    assert_eq!(host.plugin.edits(), [host.plugin.change("Target", "-23")]);
}

/// A CLAP host that destroys its plugin when that asks for a flush.
mod removing_host {
    use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_host_params};
    use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
    use clap_sys::host::clap_host;
    use clap_sys::plugin::clap_plugin;
    use std::ffi::{CStr, c_char, c_void};
    use std::ptr;
    use std::sync::atomic::Ordering::SeqCst;
    use std::sync::atomic::{AtomicPtr, AtomicU32};

    static PLUGIN: AtomicPtr<clap_plugin> = AtomicPtr::new(ptr::null_mut());
    static LATE_CALLS: AtomicU32 = AtomicU32::new(0);
    static PARAMS: clap_host_params =
        clap_host_params { rescan: None, clear: None, request_flush: Some(remove) };

    unsafe extern "C" fn remove(_: *const clap_host) {
        let plugin = PLUGIN.load(SeqCst);
        // SAFETY: the plugin is alive until this call.
        unsafe { (*plugin).destroy.unwrap()(plugin) };
        PLUGIN.store(ptr::null_mut(), SeqCst);
    }

    unsafe extern "C" fn extension(_: *const clap_host, id: *const c_char) -> *const c_void {
        LATE_CALLS.fetch_add(PLUGIN.load(SeqCst).is_null().into(), SeqCst);
        // SAFETY: the plugin passes a C string.
        if unsafe { CStr::from_ptr(id) } == CLAP_EXT_PARAMS {
            ptr::from_ref(&PARAMS).cast()
        } else {
            ptr::null()
        }
    }

    #[test]
    fn is_not_called_again() {
        let _turn = super::MAIN_THREAD.lock();
        // SAFETY: zero is a value of each field, and the host outlives the plugin.
        unsafe {
            let host = clap_host { get_extension: Some(extension), ..std::mem::zeroed() };
            let factory = crate::host::clap_entry.get_factory.unwrap()(CLAP_PLUGIN_FACTORY_ID.as_ptr());
            let factory = factory.cast::<clap_plugin_factory>();
            let plugin = (*factory).create_plugin.unwrap()(factory, &host, c"org.loudline.meter".as_ptr());
            PLUGIN.store(plugin.cast_mut(), SeqCst);
            let instance = crate::host::clap::ClapPlugin::of(plugin).unwrap().plugin.instance().clone();
            instance.edit(&instance.parameters.pause, true);
            (*plugin).on_main_thread.unwrap()(plugin);
        }
        assert!(PLUGIN.load(SeqCst).is_null(), "it was never asked for a flush");
        assert_eq!(LATE_CALLS.load(SeqCst), 0);
    }
}
