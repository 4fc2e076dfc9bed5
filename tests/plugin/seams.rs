//! The true peak where passes begin, end and meet. The spec is EBU R 128, whose limit is -1 dBTP.

use crate::{both_hosts, both_timeline_hosts, plant_over, result, summary, timeline_host};
use loudline_rig::host::Host;
use loudline_rig::signal::{self, Audio, tone};
use loudline_rig::{assert_reads, reference};
use serde_json::json;
use std::ops::Range;

const SECOND: usize = 48_000;

fn with_over(frame: usize) -> Audio {
    let mut audio = tone(&[(-23.0, 8.0)]);
    plant_over(&mut audio, frame);
    audio
}

fn peak_near(audio: &Audio, frame: usize) -> f64 {
    reference::true_peak_dbtp(&audio[0][frame - 1000..frame + 1000])
}

fn pass(host: &mut Host, audio: &Audio, frames: Range<usize>) {
    host.player.position_frames = frames.start as i64;
    host.play(&signal::part(audio, frames));
    host.stop();
}

#[test]
fn a_replay_that_begins_or_ends_beside_an_over_keeps_it() {
    for seam in [4 * SECOND, 4 * SECOND + 1234] {
        for offset in [-30, -14, -5, -2, 0, 1, 14, 30] {
            let frame = seam.strict_add_signed(offset);
            let audio = with_over(frame);
            let louder = signal::scaled(&audio, signal::amplitude(0.02));
            for replayed in [seam..6 * SECOND, 2 * SECOND..seam] {
                let mut host = timeline_host();
                pass(&mut host, &audio, 0..8 * SECOND);
                pass(&mut host, &louder, replayed);
                assert_reads(&host.report(), &[("true_peak_dbtp", peak_near(&audio, frame))], 0.1);
            }
        }
    }
}

#[test]
fn passes_that_meet_are_reconstructed_across_their_seam_in_either_order_and_after_reopening() {
    for frame in (4 * SECOND - 36..4 * SECOND + 36).step_by(2) {
        let audio = with_over(frame);
        for [first, second] in
            [[4 * SECOND..8 * SECOND, 0..4 * SECOND], [0..4 * SECOND, 4 * SECOND..8 * SECOND]]
        {
            let (mut host, mut reopened) = (timeline_host(), timeline_host());
            pass(&mut host, &audio, first);
            reopened.reopen(&host.plugin.save());
            for host in [&mut host, &mut reopened] {
                pass(host, &audio, second.clone());
                let report = host.report();
                assert_reads(&report, &[("true_peak_dbtp", peak_near(&audio, frame))], 0.1);
                assert_eq!(report["warnings"], json!([]));
            }
        }
    }
}

#[test]
fn an_over_in_a_short_hole_between_two_replays_stays() {
    let audio = with_over(4 * SECOND + 14);
    for mut host in both_timeline_hosts() {
        for frames in [0..8 * SECOND, 3 * SECOND..4 * SECOND, 4 * SECOND + 30..5 * SECOND] {
            pass(&mut host, &audio, frames);
        }
        assert_reads(&host.report(), &[("true_peak_dbtp", peak_near(&audio, 4 * SECOND))], 0.1);
    }
}

#[test]
fn a_short_hole_that_was_never_played_withholds_the_pass_until_it_is() {
    let audio = tone(&[(-23.0, 8.0)]);
    for mut host in both_timeline_hosts() {
        pass(&mut host, &audio, 0..4 * SECOND);
        pass(&mut host, &audio, 4 * SECOND + 30..8 * SECOND);
        assert!(summary(&host.report()).contains("the peak is not known where two passes meet, at 0:04.0;"));
        pass(&mut host, &audio, 3 * SECOND..5 * SECOND);
        assert_eq!(result(&host.report()), "pass");
    }
}

#[test]
fn a_seam_between_loud_audio_and_a_change_is_named_until_it_is_played_across() {
    // Two halves of a click, each under the limit, make an over when they meet.
    let (mut before, mut after) = (tone(&[(-23.0, 8.0)]), tone(&[(-22.9, 8.0)]));
    before[0][4 * SECOND - 1] = 0.8;
    after[0][4 * SECOND] = 0.8;
    let (mut host, mut reopened) = (timeline_host(), timeline_host());
    pass(&mut host, &before, 0..8 * SECOND);
    // The second lap repeats the first, which settles nothing.
    for _ in 0..2 {
        pass(&mut host, &after, 4 * SECOND..6 * SECOND);
        assert!(summary(&host.report()).ends_with("at 0:04.0; play across that place"));
    }
    reopened.reopen(&host.plugin.save());
    pass(&mut reopened, &before, 0..SECOND);
    assert_eq!(result(&reopened.report()), "not_assessed");
    pass(&mut reopened, &after, 3 * SECOND..5 * SECOND);
    assert_eq!(result(&reopened.report()), "pass");
}

#[test]
fn an_over_that_is_mended_goes_when_the_replay_begins_on_it() {
    for offset in [0, 14] {
        let mut host = timeline_host();
        pass(&mut host, &with_over(4 * SECOND + offset), 0..8 * SECOND);
        pass(&mut host, &with_over(4 * SECOND + offset), 4 * SECOND..6 * SECOND);
        pass(&mut host, &tone(&[(-23.0, 8.0)]), 4 * SECOND..6 * SECOND);
        let report = host.report();
        assert_eq!(result(&report), "pass");
        assert!(report["true_peak_dbtp"].as_f64() < Some(-15.0), "{report}");
    }
}

#[test]
fn an_over_counts_at_the_start_of_play_at_a_stop_and_at_a_loop() {
    let audio = with_over(4 * SECOND + 14);
    let scripts: [&[Range<usize>]; 3] = [
        &[4 * SECOND..6 * SECOND, 7 * SECOND..8 * SECOND],
        &[SECOND..2 * SECOND, 2 * SECOND..4 * SECOND + 30],
        &[5 * SECOND..6 * SECOND + 77, 4 * SECOND..6 * SECOND],
    ];
    for script in scripts {
        for mode in ["Transport", "Timeline", "Manual"] {
            for mut host in both_hosts() {
                host.set("Measure", mode);
                for frames in script {
                    host.player.position_frames = frames.start as i64;
                    host.play(&signal::part(&audio, frames.clone()));
                }
                assert_reads(&host.report(), &[("true_peak_dbtp", peak_near(&audio, 4 * SECOND))], 0.1);
            }
        }
    }
}

#[test]
fn a_cut_in_the_middle_of_a_wave_adds_no_peak() {
    let mut random = fastrand::Rng::with_seed(3);
    for frequency_hz in [50.0, 997.0, 5000.0, 11_000.0, 17_000.0] {
        let audio = signal::stereo(signal::steps(48_000, frequency_hz, &[(-1.3, 2.0)]));
        let mut host = timeline_host();
        for _ in 0..30 {
            let start = random.usize(100..SECOND);
            pass(&mut host, &audio, start..start + random.usize(5000..20_000));
        }
        assert_reads(&host.report(), &[("true_peak_dbtp", -1.3)], 0.02);
    }
}

#[test]
fn the_ringing_at_the_end_of_a_render_goes_when_the_next_render_meets_it() {
    // A quarter of a cycle is 240 frames, so the two meet on a crest.
    let audio = signal::stereo(signal::steps(48_000, 50.0, &[(-1.3, 2.0)]));
    let mut host = timeline_host();
    host.set_offline(true);
    pass(&mut host, &audio, 48_240..96_000);
    assert!(host.report()["true_peak_dbtp"].as_f64() > Some(-0.4));
    pass(&mut host, &audio, 0..48_240);
    assert_reads(&host.report(), &[("true_peak_dbtp", -1.3)], 0.02);
}
