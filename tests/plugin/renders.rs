//! Offline renders, one after another.

use crate::{assert_measures, both_hosts, both_timeline_hosts, plant_over, result};
use loudline_rig::host::{Host, Transport};
use loudline_rig::signal::tone;

/// What hosts do between two renders.
const BREAKS: [fn(&mut Host); 3] = [Host::reactivate, Host::stop, |host| {
    host.player.processor().set_processing(false);
    host.player.processor().set_processing(true);
}];

#[test]
fn two_regions_rendered_end_to_end_are_two_programmes() {
    for break_off in BREAKS {
        for mut host in both_hosts() {
            host.set_offline(true);
            host.play(&tone(&[(-21.0, 5.0)]));
            break_off(&mut host);
            host.play(&tone(&[(-27.0, 5.0)]));
            let reports = host.reports();
            assert_eq!(reports.iter().map(result).collect::<Vec<_>>(), ["fail", "fail"]);
            assert_measures(&reports[0], -21.0, 5.0);
            assert_measures(&reports[1], -27.0, 5.0);
        }
    }
}

#[test]
fn renders_that_are_not_called_playing_are_parted_by_the_end_of_processing() {
    for mut host in both_hosts() {
        host.set_offline(true);
        host.player.run(&tone(&[(-21.0, 5.0)]), Transport::Stopped);
        BREAKS[2](&mut host);
        host.player.run(&tone(&[(-27.0, 5.0)]), Transport::Stopped);
        assert_measures(&host.report(), -27.0, 5.0);
    }
}

#[test]
fn a_loop_that_is_rendered_twice_is_two_programmes() {
    for mut host in both_hosts() {
        host.set_offline(true);
        host.player.loop_s = Some(0.0..5.0);
        for lufs in [-21.0, -27.0] {
            host.play_from(0.0, &tone(&[(lufs, 5.0)]));
            assert_measures(&host.report(), lufs, 5.0);
        }
    }
}

#[test]
fn a_render_neither_continues_play_nor_is_continued_by_it() {
    for mut host in both_hosts() {
        for (is_offline, lufs) in [(false, -21.0), (true, -27.0), (false, -21.0)] {
            host.set_offline(is_offline);
            host.play(&tone(&[(lufs, 5.0)]));
            assert_measures(&host.report(), lufs, 5.0);
        }
    }
}

#[test]
fn an_over_counts_where_a_render_overlaps_the_tail_of_the_one_before() {
    let mut second = tone(&[(-23.0, 5.0)]);
    plant_over(&mut second, 4800);
    for mut host in both_hosts() {
        host.set_offline(true);
        host.play(&tone(&[(-23.0, 5.3)]));
        host.reactivate();
        host.play_from(5.0, &second);
        assert_eq!(host.reports().iter().map(result).collect::<Vec<_>>(), ["pass", "fail"]);
    }
}

#[test]
fn on_the_timeline_renders_are_filed_in_one_programme() {
    for mut host in both_timeline_hosts() {
        host.set_offline(true);
        host.play(&tone(&[(-20.0, 10.0)]));
        host.reactivate();
        host.play(&tone(&[(-26.0, 10.0)]));
        assert_measures(&host.report(), -22.04, 20.0);
    }
}

#[test]
fn a_render_that_just_stops_gets_its_report_and_can_still_go_on() {
    // The cut lies inside a slice and on a crest, where an end rings over the tone's own peak.
    const CUT: usize = 48_000 * 2 + 1_212;
    let audio = tone(&[(-23.0, 5.0)]);
    for mut host in both_hosts() {
        host.set_offline(true);
        host.play(&loudline_rig::signal::part(&audio, 0..CUT));
        let mut looks = (0..600).map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(50));
            host.files(".json").pop()
        });
        let path = looks.find_map(|path| path).expect("no report was written");
        let so_far = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        loudline_rig::assert_reads(&so_far, &[("duration_s", CUT as f64 / 48e3)], 0.006);
        host.play(&loudline_rig::signal::part(&audio, CUT..audio[0].len()));
        let [whole] = &host.reports()[..] else { panic!("the render was split") };
        assert_measures(whole, -23.0, 5.0);
        loudline_rig::assert_reads(whole, &[("true_peak_dbtp", -23.0)], 0.05);
        assert_eq!((result(whole), &whole["findings"]), (result(&so_far), &so_far["findings"]));
    }
}

#[test]
fn a_hosts_trial_of_a_few_blocks_leaves_no_report() {
    for mut host in both_hosts() {
        host.set_offline(true);
        host.player.run(&tone(&[(-3.0, 0.007)]), Transport::Stopped);
        assert_eq!(host.reports().len(), 0);
    }
}

#[test]
fn a_render_waits_for_the_other_meters() {
    let mut host = crate::stereo_host();
    host.configure(serde_json::json!({"meters": loudline_rig::host::METERS, "spectrum": true}));
    host.set_offline(true);
    host.play(&tone(&[(-23.0, 40.0)]));
    assert!(host.report()["meters"]["max_vu_db"][0].is_number());
}

#[test]
#[ignore = "takes half a minute"]
fn a_bounce_of_two_hours_waits_for_the_speech_detector() {
    let mut host = Host::new(&crate::entry(), 8000, 1);
    host.set("Spec", "Netflix");
    host.set_offline(true);
    let minute = vec![loudline_rig::signal::programme(1, 8000, 60.0).remove(0)];
    (0..120).for_each(|_| host.play(&minute));
    let report = host.report();
    assert!(report["dialogue_complete"] == true && report["duration_s"] == 7200.0, "{report}");
}
