//! Memory, allocations and threads. These count for the whole process, so the tests take turns.

use loudline_meter::internal::{GetPluginFactory, clap_entry};
use loudline_rig::allocations::{self, Counting, bytes_held};
use loudline_rig::host::{self, Buffers, FORMATS, Host, PluginEntry, Transport};
use loudline_rig::{assert_agree, assert_reads, reference, signal};
use std::sync::{Mutex, MutexGuard, PoisonError};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The plugin as linked into this test, where it shares the counting allocator.
fn linked() -> PluginEntry {
    // SAFETY: it is the library's CLAP entry.
    unsafe { host::linked(&clap_entry) }
}

#[test]
fn the_audio_thread_never_allocates_with_every_meter_on() {
    let _turn = turn();
    let cases = [(2, "Transport"), (12, "Timeline"), (1, "Manual")];
    for (format, (channels, mode)) in FORMATS.into_iter().flat_map(|format| cases.map(|case| (format, case)))
    {
        // SAFETY: they are the library's entry points.
        let mut host = unsafe { Host::linked(format, &clap_entry, GetPluginFactory, 48_000, channels) };
        let audio = vec![signal::programme(1, 48_000, 4.0).remove(0); channels];
        host.automate("Measure", mode);
        host.automate("Spec", "Netflix");
        host.play(&audio);
        host.configure(
            serde_json::json!({"meters": host::METERS, "spectrum": true, "comparison": true, "logging": true}),
        );
        for (name, value) in [
            ("Pause", "On"),
            ("Pause", "Off"),
            ("Reset", "On"),
            ("Channel order", "Film (L C R)"),
            ("Ballistics", "None"),
            ("Dual mono", "On"),
        ] {
            host.automate(name, value);
            host.play_from(1.234, &audio);
            host.player.run(&audio, Transport::Stopped);
        }
        assert!(host.report()["dialogue_percent"].is_number());
        host.player.loop_s = Some(1.0..1.3);
        host.player.wraps_unsplit = true;
        host.player.tick_frames = 250.0;
        host.play_from(1.0, &audio);
        for buffers in Buffers::ALL {
            host.player.buffers = buffers;
            host.player.process(&audio, 0..5000, Transport::Playing);
        }
        let processor = host.player.processor();
        let of_stopping = allocations::during(|| {
            processor.reset();
            processor.set_processing(false);
        });
        assert_eq!(host.player.allocations + of_stopping, 0, "{format:?} in {mode}");
    }
}

#[test]
fn a_new_instance_takes_under_2_mb_and_instances_leave_nothing_behind() {
    let (_turn, entry, audio) = (turn(), linked(), signal::tone(&[(-23.0, 0.5)]));
    let cycle = || Host::new(&entry, 48_000, 2).play(&audio);
    cycle();
    let before = bytes_held();
    (0..300).for_each(|_| cycle());
    assert!(bytes_held() - before < 20_000, "{} bytes more", bytes_held() - before);
    let mut host = Host::new(&entry, 48_000, 2);
    host.play(&audio);
    assert!(bytes_held() - before < 2_000_000, "{} bytes", bytes_held() - before);
}

#[test]
#[cfg(target_os = "linux")]
fn with_dialogue_on_an_instance_takes_under_3_mb_until_audio_comes() {
    use allocations::resident_bytes;
    const INSTANCES: isize = 16;
    let (_turn, entry) = (turn(), linked());
    let (held, resident) = (bytes_held(), resident_bytes());
    let with_dialogue = |_| {
        let mut host = Host::new(&entry, 48_000, 2);
        host.set("Dialogue", "On");
        host.reactivate();
        host
    };
    let mut hosts: Vec<_> = (0..INSTANCES).map(with_dialogue).collect();
    // The heap may reuse pages that earlier tests left resident, so both counts are needed.
    for bytes in [bytes_held() - held, resident_bytes() - resident] {
        assert!(bytes / INSTANCES < 3_000_000, "{} bytes each", bytes / INSTANCES);
    }
    hosts[0].play(&signal::tone(&[(-23.0, 5.0)]));
    assert_eq!(hosts[0].report()["dialogue_percent"], 0.0);
}

#[test]
#[cfg(target_os = "linux")]
fn the_library_can_be_unloaded_and_leaves_no_thread() {
    let _turn = turn();
    let workers = || {
        let names = std::fs::read_dir("/proc/self/task")
            .unwrap()
            .filter_map(|task| std::fs::read_to_string(task.unwrap().path().join("comm")).ok());
        names.filter(|name| name.starts_with("loudline-")).count()
    };
    let library = host::built_beside_this_program();
    for _ in 0..100 {
        let mut host = Host::new(&host::load(&library), 48_000, 2);
        host.play(&signal::tone(&[(-23.0, 0.5)]));
        assert_reads(&host.report(), &[("integrated_lufs", -23.0)], 0.02);
    }
    // A joined thread can stay in the list for a moment.
    assert!((0..100).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        workers() == 0
    }));
}

#[test]
fn two_days_of_audio_neither_drift_nor_grow_past_40_mb() {
    const RATE_HZ: u32 = 8000;
    let _turn = turn();
    let sine = |dbfs| signal::steps(RATE_HZ, 997.0, &[(dbfs, 60.0)]);
    let minutes = [-16.99, -27.0, -22.0, -47.0].map(|dbfs| vec![sine(dbfs)]);
    // The first day is louder, so that forgetting it would show.
    let order = |minute: usize| minute % 2 + if minute < 1440 { 0 } else { 2 };
    let (entry, before) = (linked(), bytes_held());
    let mut host = Host::new(&entry, RATE_HZ, 1);
    host.player.block_frames = 8000;
    host.configure(serde_json::json!({"report_folder": ""}));
    for minute in 0..2880 {
        host.play(&minutes[order(minute)]);
        // This empties the ring, which at this speed a worker that is 0.3 s late would find full.
        if minute % 20 == 19 {
            host.reactivate();
        }
    }
    host.configure(serde_json::json!({"report_folder": host.folder.path()}));
    let report = host.report();
    assert!(bytes_held() - before < 40_000_000, "{} bytes", bytes_held() - before);

    let slices = minutes.each_ref().map(|minute| reference::Loudness::of(minute, RATE_HZ).windows(0.1));
    let slices: Vec<f64> = (0..2880).flat_map(|minute| slices[order(minute)].iter().copied()).collect();
    let windows = |length: usize| {
        slices.windows(length).map(|window| window.iter().sum::<f64>() / length as f64).collect()
    };
    // The reference's bilinear filter is off at this rate, by as much as it misreads the tone.
    let offset_lu = -20.0 - reference::lufs(slices[100]);
    let expected = [
        ("integrated_lufs", reference::integrated_lufs(windows(4)) + offset_lu),
        ("loudness_range_lu", reference::range_lu(windows(30), [-70.0, -20.0], [0.1, 0.95])),
        ("max_short_term_lufs", -20.0),
        ("duration_s", 172_800.0),
    ];
    assert_reads(&report, &expected, 0.02);
    let mut reopened = Host::new(&entry, RATE_HZ, 1);
    reopened.reopen(&host.plugin.save());
    assert_agree(&reopened.report_after_reopening(172_800.0), &report, 0.01);
}
