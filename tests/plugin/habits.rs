//! What real hosts do, each in CLAP and in VST3. The spec is EBU R 128.

use crate::{assert_measures, both_hosts, eventually, stereo_host, summary};
use loudline_rig::host::{METERS, Transport};
use loudline_rig::signal::{self, Audio, tone};
use loudline_rig::{assert_agree, assert_near, assert_reads, reference};
use serde_json::{Value, json};

fn project_with(audio: &Audio) -> Vec<u8> {
    let mut host = stereo_host();
    host.play(audio);
    host.stop();
    host.plugin.save()
}

#[test]
fn a_preset_from_a_daw_does_not_stand_in_for_a_render() {
    for is_offline in [false, true] {
        for mut host in both_hosts() {
            host.reopen(&project_with(&tone(&[(-23.0, 5.0)])));
            host.set_offline(is_offline);
            host.player.run(&tone(&[(-200.0, 1.0), (-5.0, 60.0)]), Transport::Stopped);
            let reports = host.reports();
            assert_measures(&reports[0], -5.0, 61.0);
            assert_eq!((reports.len(), &reports[0]["verdict"]["result"]), (1, &json!("fail")));
        }
    }
}

#[test]
fn an_offline_render_with_no_playing_flag_is_a_new_programme() {
    for mut host in both_hosts() {
        host.set("Measure", "Timeline");
        host.play(&tone(&[(-23.0, 5.0)]));
        host.stop();
        host.set_offline(true);
        host.player.run(&tone(&[(-5.0, 4.0)]), Transport::Stopped);
        assert_measures(&host.report(), -5.0, 4.0);

        // What was played before it is not lost.
        host.set_offline(false);
        host.play_from(5.0, &tone(&[(-23.0, 1.0)]));
        let reports = host.reports();
        assert_measures(&reports[0], -23.0, 6.0);
        assert_eq!(reports.len(), 2);
    }
}

#[test]
fn the_stopped_blocks_around_an_export_are_not_the_programme() {
    for mut host in both_hosts() {
        host.play(&tone(&[(-10.0, 1.0)]));
        host.stop();
        host.set_offline(true);
        host.player.run(&tone(&[(-200.0, 2.0)]), Transport::Stopped);
        host.play_from(0.0, &tone(&[(-23.0, 5.0)]));
        host.player.run(&tone(&[(-30.0, 1.0)]), Transport::Stopped);
        host.reactivate();
        host.stop();
        let reports = host.reports();
        assert_measures(&reports[1], -23.0, 5.0);
        assert_eq!(reports.len(), 2);
    }
}

#[test]
fn a_vst3_block_can_be_offline_by_itself() {
    let mut host = both_hosts().last().unwrap();
    host.play(&tone(&[(-23.0, 1.0)]));
    host.player.is_offline = true;
    host.player.run(&tone(&[(-5.0, 2.0)]), Transport::Stopped);
    assert_measures(&host.report(), -5.0, 2.0);
}

#[test]
fn loading_an_earlier_state_drops_nothing_that_was_played_since() {
    for is_own in [true, false] {
        for mut host in both_hosts() {
            host.set("Reset", "On");
            host.play(&tone(&[(-23.0, 5.0)]));
            let saved = if is_own { host.plugin.save() } else { project_with(&tone(&[(-23.0, 5.0)])) };
            host.set("Reset", "Off");
            host.play(&tone(&[(-5.0, 5.0)]));
            host.reopen(&saved);
            host.play(&tone(&[(-23.0, 5.0)]));
            let report = host.report();
            assert_reads(&report, &[("duration_s", 15.0), ("max_short_term_lufs", -5.0)], 0.02);
            assert_eq!(report["verdict"]["result"], "fail");
        }
    }
}

#[test]
fn loading_an_earlier_state_keeps_a_scene_that_was_replayed() {
    for mut host in both_hosts() {
        host.set("Measure", "Timeline");
        host.play(&tone(&[(-23.0, 20.0)]));
        let saved = host.plugin.save();
        host.play_from(5.0, &tone(&[(-5.0, 5.0)]));
        assert!(host.plugin.load(&saved));
        assert_reads(&host.report(), &[("duration_s", 20.0), ("max_short_term_lufs", -5.0)], 0.02);
    }
}

#[test]
fn a_project_that_is_only_reopened_writes_no_report_and_keeps_its_measurement() {
    for mut host in both_hosts() {
        host.reopen(&project_with(&tone(&[(-23.0, 5.0)])));
        host.player.run(&tone(&[(-75.0, 5.0)]), Transport::Stopped);
        assert_eq!(host.reports(), [] as [Value; 0]);
        assert_measures(&host.report_after_reopening(5.0), -23.0, 5.0);
    }
}

#[test]
fn time_that_the_host_skips_is_named_until_it_is_played() {
    for mut host in both_hosts() {
        host.play(&tone(&[(-23.0, 10.0)]));
        host.play_from(70.0, &tone(&[(-23.0, 10.0)]));
        host.stop();
        let report = host.report();
        assert_eq!(report["gaps"], json!([{"start_s": 10.0, "end_s": 70.0}]));
        assert!(summary(&report).starts_with("Not assessed for EBU R 128: not played: 0:10.0–1:10.0"));
        host.play(&tone(&[(-23.0, 1.0)]));
        host.play_from(10.0, &tone(&[(-23.0, 60.0)]));
        assert_eq!(summary(&host.report()), "Passes EBU R 128");
    }
}

#[test]
fn a_verdict_says_which_span_it_covers() {
    for mut host in both_hosts() {
        host.play(&tone(&[(-5.0, 10.0)]));
        host.stop();
        host.play_from(11.0, &tone(&[(-23.0, 10.0)]));
        let report = host.report();
        assert_eq!(summary(&report), "Passes EBU R 128 (0:11.0–0:21.0 as played)");
        assert_eq!(report["host_span"], json!({"start_s": 11.0, "end_s": 21.0}));
    }
}

#[test]
fn the_tail_is_infinite_before_any_audio() {
    for mut host in both_hosts() {
        assert!(host.player.processor().has_infinite_tail());
    }
}

#[test]
fn measuring_goes_on_under_the_bypass_parameter() {
    for mut host in both_hosts() {
        assert_eq!(host.plugin.bypass().as_deref(), Some("Bypass"));
        host.automate("Bypass", "On");
        host.play(&tone(&[(-23.0, 2.0)]));
        assert_measures(&host.report(), -23.0, 2.0);
    }
}

#[test]
fn the_end_of_processing_writes_a_report_that_holds_the_other_meters_to_the_end() {
    for mut host in both_hosts() {
        host.configure(json!({"meters": METERS, "spectrum": true}));
        host.play(&tone(&[(-30.0, 8.0), (-10.0, 0.2)]));
        host.player.processor().set_processing(false);
        eventually(|| host.files(".json").len() == 1);
        let report: Value = serde_json::from_slice(&std::fs::read(&host.files(".json")[0]).unwrap()).unwrap();
        assert_reads(&report, &[("duration_s", 8.2)], 0.0);
        assert_near(report["meters"]["max_sample_peak_dbfs"][0].as_f64(), -10.0, 0.01);
    }
}

#[test]
fn a_reset_at_a_loop_keeps_the_measurement() {
    for (mut host, tells_of_loop) in both_hosts().zip([false, true]) {
        // VST3 has no reset but to stop processing, so only the loop's range tells that from a stop.
        host.player.loop_s = tells_of_loop.then_some(0.0..2.0);
        for _ in 0..3 {
            host.play_from(0.0, &tone(&[(-23.0, 2.0)]));
            host.player.processor().reset();
        }
        assert_measures(&host.report(), -23.0, 6.0);
    }
}

#[test]
fn play_that_goes_on_behind_the_last_block_counts_nothing_twice() {
    let (audio, mut straight) = (signal::programme(3, 48_000, 10.0), stereo_host());
    straight.play(&audio);
    for mut host in both_hosts() {
        host.play(&signal::part(&audio, 0..200_001));
        host.stop();
        host.player.position_frames = 200_001 - 9600;
        host.play(&signal::part(&audio, 200_001 - 9600..480_000));
        let reports = host.reports();
        assert_agree(&reports[0], &straight.report(), 0.0);
        assert_eq!((reports.len(), reports[0]["duration_s"].as_f64()), (1, Some(10.0)));
    }
}

#[test]
fn an_over_counts_in_what_is_played_again_behind_the_last_block() {
    let mut edited = tone(&[(-23.0, 2.0)]);
    crate::plant_over(&mut edited, 4800);
    for mut host in both_hosts() {
        host.play(&tone(&[(-23.0, 5.3)]));
        host.stop();
        host.play_from(5.0, &edited);
        let report = host.report();
        assert_measures(&report, -22.99, 7.0);
        assert_reads(&report, &[("true_peak_dbtp", reference::true_peak_dbtp(&edited[0][4000..6000]))], 0.1);
    }
}

#[test]
fn a_position_that_never_moves_is_no_position() {
    for mode in ["Transport", "Timeline"] {
        for mut host in both_hosts() {
            host.set("Measure", mode);
            for (lufs, position_frames) in [(-14.0, 0), (-23.0, 0), (-30.0, 96_000)] {
                host.player.position_frames = position_frames;
                host.player.run(&tone(&[(lufs, 5.0)]), Transport::Frozen);
                let report = host.report();
                assert_measures(&report, lufs, 5.0);
                assert_eq!(report["warnings"], json!([]));
            }
        }
    }
}

#[test]
fn varispeed_on_the_timeline_gets_one_message_until_it_is_played_again() {
    for (speed_up, block_frames) in [(0.1, 512), (0.1, 64), (-0.1, 512), (1.0, 8192), (0.001, 1000)] {
        for mut host in both_hosts() {
            host.set("Measure", "Timeline");
            host.player.speed_up = speed_up;
            host.player.block_frames = block_frames;
            host.play(&tone(&[(-23.0, 10.0)]));
            let report = host.report();
            let warnings = report["warnings"].as_array().unwrap();
            assert!(warnings.len() == 1 && summary(&report).contains("varispeed"), "{speed_up}: {report}");
            assert_reads(&report, &[("integrated_lufs", -23.0)], 0.03);
            host.player.speed_up = 0.0;
            host.play_from(0.0, &tone(&[(-23.0, 21.0)]));
            assert_eq!(summary(&host.report()), "Passes EBU R 128");
        }
    }
}

#[test]
fn only_a_render_rings_on_beyond_its_edges() {
    let wave = signal::steps(48_000, 50.0, &[(-1.3, 2.0)]);
    // A quarter of a cycle is 240 frames, so one ends on a crest and the other begins on one.
    for frames in [0..48_240, 240..48_000] {
        let audio = signal::stereo(wave[frames.clone()].to_vec());
        let of_file_dbtp = reference::true_peak_dbtp(&audio[0]);
        assert!(of_file_dbtp > -0.3);
        for (mode, is_offline) in
            [("Transport", false), ("Transport", true), ("Timeline", false), ("Timeline", true)]
        {
            for mut host in both_hosts() {
                host.set("Measure", mode);
                host.set_offline(is_offline);
                host.player.position_frames = frames.start as i64;
                host.play(&audio);
                host.stop();
                // The step has energy up to half the rate, where the meter's filter has fallen off.
                let (dbtp, tolerance) = if is_offline { (of_file_dbtp, 0.05) } else { (-1.3, 0.01) };
                assert_reads(&host.report(), &[("true_peak_dbtp", dbtp)], tolerance);
            }
        }
    }
}

#[test]
fn a_replay_keeps_a_true_peak_that_lies_beside_its_edge() {
    for (at, replayed) in
        [(144_008, 144_000..200_000), (143_990, 100_000..144_000), (144_008, 143_995..200_000)]
    {
        let mut audio = tone(&[(-40.0, 5.0)]);
        audio[0][at..at + 4].copy_from_slice(&[0.8, 0.8, -0.8, -0.8]);
        for mut host in both_hosts() {
            host.set("Measure", "Timeline");
            host.play(&audio);
            let before = host.report();
            assert!(before["true_peak_dbtp"].as_f64() > Some(0.7));
            host.player.position_frames = replayed.start as i64;
            host.play(&signal::part(&audio, replayed.clone()));
            assert_eq!(host.report()["true_peak_dbtp"], before["true_peak_dbtp"]);
        }
    }
}

#[test]
fn pre_roll_is_not_programme() {
    for mode in ["Transport", "Timeline"] {
        let mut host = stereo_host();
        host.set("Measure", mode);
        host.player.position_frames = 48_000;
        host.player.run(&tone(&[(0.0, 2.0)]), Transport::PreRoll);
        host.play(&tone(&[(-23.0, 3.0)]));
        let reports = host.reports();
        assert_measures(&reports[0], -23.0, 3.0);
        assert_eq!(reports.len(), 1);
    }
}
