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
