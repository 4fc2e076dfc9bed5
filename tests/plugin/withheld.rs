//! Ways of playing that prove no pass.

use crate::{assert_measures, both_hosts, result, stereo_host, summary, timeline_host};
use loudline_rig::host::{Host, Transport};
use loudline_rig::signal::{self, tone};
use serde_json::json;

#[track_caller]
fn assert_withheld(host: &mut Host, words: &str) {
    let report = host.report();
    assert!(result(&report) == "not_assessed" && summary(&report).contains(words), "{report}");
}

fn judge_by(host: &mut Host, spec: &str) {
    host.configure(json!({"own_spec": spec}));
    host.set("Spec", "Own spec file");
}

#[test]
fn a_loop_in_transport_goes_on_measuring_and_is_named_after_reopening_too() {
    let (mut host, mut reopened) = (stereo_host(), stereo_host());
    host.play(&tone(&[(-23.0, 4.0)]));
    host.play_from(1.0, &tone(&[(-23.0, 5.0)]));
    assert_measures(&host.report(), -23.0, 9.0);
    assert_withheld(&mut host, "counted each time: 0:01.0–0:04.0");
    reopened.reopen(&host.plugin.save());
    assert_eq!(result(&reopened.report_after_reopening(6.0)), "not_assessed");
}

#[test]
fn small_skips_are_a_gap_unless_the_host_comes_back_for_them() {
    for (steps, expected) in [([4320, 4320], "not_assessed"), ([4320, -4320], "pass")] {
        let mut host = stereo_host();
        for step in steps.repeat(10) {
            host.play(&tone(&[(-23.0, 0.2)]));
            host.player.position_frames += step;
        }
        host.play(&tone(&[(-23.0, 0.2)]));
        assert_eq!(result(&host.report()), expected);
    }
}

#[test]
fn pause_in_any_part_of_a_render_is_a_gap() {
    for transport in [Transport::Playing, Transport::Stopped] {
        for paused_part in 0..3 {
            for mut host in both_hosts() {
                host.set_offline(true);
                for part in 0..3 {
                    host.automate("Pause", if part == paused_part { "On" } else { "Off" });
                    host.player.run(&tone(&[(-23.0, 2.0)]), transport);
                }
                assert_withheld(
                    &mut host,
                    &format!("not measured: 0:0{}.0–0:0{}.0", 2 * paused_part, 2 * paused_part + 2),
                );
            }
        }
    }
}

#[test]
fn a_render_that_is_all_paused_leaves_the_measurement_alone() {
    let mut host = stereo_host();
    host.play(&tone(&[(-23.0, 2.0)]));
    host.set("Pause", "On");
    host.set_offline(true);
    host.play_from(0.0, &tone(&[(-5.0, 2.0)]));
    assert_eq!(host.reports().iter().map(result).collect::<Vec<_>>(), ["pass"]);
}

#[test]
fn a_fault_that_only_a_file_shows_is_not_passed_over() {
    let mut host = stereo_host();
    host.play(&tone(&[(-23.0, 4.0)]));
    judge_by(&mut host, "extends = 'ebu-r128'\nfail_on = ['polarity', 'dropout']");
    assert_eq!(result(&host.report()), "pass");
    judge_by(&mut host, "extends = 'ebu-r128'\nfail_on = 'cut_off'");
    assert_withheld(&mut host, "cut_off, which was not checked; check the bounce");
}

#[test]
fn two_hits_that_share_a_window_across_a_seam_are_bounded_until_one_pass_has_both() {
    let song = tone(&[(-40.0, 1.07), (-3.4, 0.065), (-40.0, 2.865), (-3.4, 0.065), (-40.0, 2.0)]);
    let mut host = timeline_host();
    judge_by(&mut host, "max_short_term_lufs = -17.3");
    for frames in [96_000..song[0].len(), 0..96_000] {
        host.play_from(frames.start as f64 / 48e3, &signal::part(&song, frames));
    }
    assert_withheld(&mut host, "the highest short-term loudness is not known where two passes meet");
    host.play_from(0.0, &song);
    assert_eq!(result(&host.report()), "fail");
}

#[test]
fn a_bus_whose_sides_are_the_same_is_told_what_mono_would_read() {
    let mut host = stereo_host();
    host.play(&tone(&[(-23.0, 11.0)]));
    let report = host.report();
    assert_eq!(result(&report), "pass");
    assert!(
        report["findings"][0]["message"].as_str().unwrap().contains("as mono it would read −26.0 LUFS"),
        "{report}"
    );
}

/// Runs itself in a process of its own, since the name is in the environment.
#[test]
fn a_scripts_report_never_outlasts_the_next_render() {
    const NAME: &str = "LOUDLINE_REPORT_NAME";
    if std::env::var_os(NAME).is_none() {
        let mut child = std::process::Command::new(std::env::current_exe().unwrap());
        let run = child
            .args(["--exact", "withheld::a_scripts_report_never_outlasts_the_next_render"])
            .env(NAME, "mix")
            .output()
            .unwrap();
        return assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stdout));
    }
    let renders: [fn(&mut Host); 4] = [
        |host| host.player.run(&tone(&[(-23.0, 0.05)]), Transport::Stopped),
        |host| host.player.run(&tone(&[(signal::SILENT, 2.0)]), Transport::Stopped),
        |host| {
            host.set("Pause", "On");
            host.play(&tone(&[(-23.0, 2.0)]));
        },
        |host| {
            host.activate(1000, 2);
            host.play(&tone(&[(-23.0, 0.1)]));
        },
    ];
    for render in renders {
        let mut host = stereo_host();
        host.set_offline(true);
        host.play(&tone(&[(-23.0, 2.0)]));
        assert_eq!([result(&host.report()), result(&host.report())], ["pass"; 2]);
        render(&mut host);
        assert!(host.reports().iter().all(|report| result(report) != "pass"));
    }
}

#[test]
fn a_fault_of_whole_channels_is_not_passed_over_where_their_levels_were_not_kept() {
    // Version 1 saved none of them. Nor are they kept for more than eight hours.
    let mut host = stereo_host();
    host.reopen(&loudline_rig::host::state_bytes(
        &serde_json::from_str(include_str!("../samples/state-v1.json")).unwrap(),
    ));
    judge_by(&mut host, "max_lufs = 0\nfail_on = 'polarity'");
    assert!(summary(&host.report_after_reopening(25.0)).contains("polarity, which was not checked"));
}

#[test]
fn a_dead_channel_in_a_short_advert_is_not_passed_over() {
    let (mut host, mut advert) = (stereo_host(), tone(&[(-20.0, 6.0)]));
    advert[1].fill(0.0);
    judge_by(&mut host, "extends = 'ebu-r128'\nfail_on = 'silent_channel'");
    host.play(&advert);
    assert_withheld(&mut host, "silent_channel, which was not checked; check the bounce");
    host.play(&advert);
    assert_eq!(result(&host.report()), "fail");
}
