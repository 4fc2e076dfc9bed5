//! Buses, and agreement with the command. The host checks every block for changed bits.

use crate::{assert_measures, entry, stereo_host};
use loudline_rig::host::Host;
use loudline_rig::{assert_agree, assert_reads, signal, wav};

#[test]
fn the_plugin_and_the_command_agree() {
    for (rate_hz, channels, block_frames) in
        [(48_000, 2, 512), (44_100, 2, 37), (96_000, 6, 4096), (48_000, 12, 480), (11_025, 1, 65_536)]
    {
        let audio: signal::Audio = (0..channels)
            .map(|n| signal::clipped(&signal::programme(n, rate_hz, 9.87), 14.0).remove(0))
            .collect();
        let mut host = Host::new(&entry(), rate_hz, channels as usize);
        host.set_offline(true);
        host.player.block_frames = block_frames;
        host.play(&audio);
        host.stop();
        let path = host.folder.path().join("mix.wav");
        std::fs::write(&path, wav::float_file(&audio, rate_hz)).unwrap();
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_loudline"))
            .args(["--json", "--spec", "ebu-r128"])
            .arg(path)
            .output()
            .unwrap();
        let (report, of_command): (_, serde_json::Value) =
            (host.report(), serde_json::from_slice(&output.stdout).unwrap());
        assert_agree(&report, &of_command, 0.01);
        for field in ["verdict", "duration_s", "layout", "channel_peaks"] {
            assert_eq!(report[field], of_command[field]);
        }
        assert_eq!(host.plugin.latency_frames(), 0);
    }
}

#[test]
fn each_bus_and_order_weights_its_channels() {
    const FRONT: f64 = -26.01;
    const SIDE: f64 = -24.52;
    let tone = signal::steps(48_000, 997.0, &[(-23.0, 1.0)]);
    let cases = [
        (1, "WAVE (rears first)", 0, "mono", FRONT),
        (3, "WAVE (rears first)", 2, "lcr", FRONT),
        (4, "WAVE (rears first)", 2, "quad", SIDE),
        (5, "WAVE (rears first)", 3, "5.0", SIDE),
        (6, "WAVE (rears first)", 5, "5.1", SIDE),
        (6, "Film (L C R)", 3, "5.1-film", SIDE),
        (7, "WAVE (rears first)", 3, "7.0", FRONT),
        (8, "WAVE (rears first)", 4, "7.1", FRONT),
        (8, "ITU (sides first)", 4, "7.1-itu", SIDE),
        (10, "WAVE (rears first)", 6, "7.1.2", SIDE),
        (10, "WAVE, ten as 5.1.4", 6, "5.1.4", FRONT),
        (12, "WAVE (rears first)", 11, "7.1.4", FRONT),
    ];
    let mut host = stereo_host();
    for (channels, order, channel, layout, lufs) in cases {
        host.activate(48_000, channels);
        host.set("Channel order", order);
        host.play(&signal::in_channel(&tone, channel, channels));
        let report = host.report();
        assert_measures(&report, lufs, 1.0);
        assert_eq!(report["layout"], layout);
    }
    host.activate(48_000, 1);
    host.set("Dual mono", "On");
    host.play(&vec![tone]);
    let report = host.report();
    assert_measures(&report, -23.0, 1.0);
    assert_eq!(report["layout"], "dual-mono");
}

#[test]
fn samples_that_are_no_numbers_pass_through_and_block_a_pass() {
    for sample in [f32::NAN, f32::INFINITY, 1e38] {
        let (mut host, mut audio) = (stereo_host(), signal::tone(&[(-23.0, 5.0)]));
        audio[0][96_000] = sample;
        audio[1][7] = -1e-42;
        host.play(&audio);
        let report = host.report();
        assert_reads(&report, &[("integrated_lufs", -23.0)], 0.05);
        assert!(
            report["warnings"][0].as_str().unwrap().contains("0:02.0")
                && report["verdict"]["result"] == "not_assessed"
        );
    }
}

#[test]
fn a_rate_that_cannot_be_measured_still_passes_audio() {
    let mut host = Host::new(&entry(), 1000, 2);
    host.play(&signal::tone(&[(-23.0, 1.0)]));
    assert!(host.reports().is_empty());
}

#[test]
fn play_at_a_rate_that_cannot_be_measured_is_a_gap_until_it_is_played_again() {
    for mode in ["Transport", "Timeline"] {
        for mut host in crate::both_hosts() {
            host.set("Measure", mode);
            host.play(&signal::tone(&[(-23.0, 5.0)]));
            host.activate(1000, 2);
            host.play_from(5.0, &vec![vec![0.5; 2000]; 2]);
            let report = host.report();
            assert_eq!(report["gaps"], serde_json::json!([{"start_s": 5.0, "end_s": 7.0}]));
            assert!(
                crate::summary(&report)
                    .starts_with("Not assessed for EBU R 128: not measured: 0:05.0–0:07.0")
            );

            let mut reopened = stereo_host();
            reopened.reopen(&host.plugin.save());
            assert_eq!(crate::result(&reopened.report_after_reopening(5.0)), "not_assessed");
            reopened.play(&signal::tone(&[(-23.0, 3.0)]));
            assert_eq!(crate::result(&reopened.report()), "pass");
        }
    }
}

#[test]
fn a_render_that_cannot_be_measured_does_not_leave_an_older_pass_as_the_latest_report() {
    use loudline_rig::host::Transport::{Playing, Stopped};
    for transport in [Playing, Stopped] {
        for mut host in crate::both_hosts() {
            host.set_offline(true);
            host.player.run(&signal::tone(&[(-23.0, 5.0)]), transport);
            host.activate(1000, 2);
            host.player.position_frames = 0;
            host.player.run(&vec![vec![0.5; 2000]; 2], transport);
            assert_eq!(
                host.reports().iter().map(crate::result).collect::<Vec<_>>(),
                ["pass", "not_assessed"]
            );
        }
    }
}

#[test]
fn a_change_of_rate_keeps_the_measurement() {
    let mut host = stereo_host();
    host.play(&signal::tone(&[(-20.0, 10.0)]));
    host.activate(44_100, 2);
    host.play_from(10.0, &signal::stereo(signal::steps(44_100, 997.0, &[(-26.0, 10.0)])));
    assert_measures(&host.report(), -22.04, 20.0);
}
