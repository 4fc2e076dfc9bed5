//! Hosts whose positions cannot be taken as they come.

use crate::{both_hosts, result};
use loudline_rig::signal;
use loudline_rig::{assert_reads, reference};
use serde_json::json;

#[test]
fn positions_that_are_rounded_to_ticks_are_unbroken_play() {
    let song = signal::programme(4, 48_000, 10.0);
    let audio = signal::scaled(
        &song,
        signal::amplitude(-23.0 - reference::Loudness::of(&song, 48_000).integrated_lufs()),
    );
    for (ticks_per_beat, tempo_bpm, block_frames) in
        [(960, 120, 512), (480, 120, 512), (480, 67, 64), (96, 120, 512), (96, 93, 64), (24, 120, 256)]
    {
        for mode in ["Timeline", "Transport"] {
            for mut host in both_hosts() {
                host.set("Measure", mode);
                host.player.tick_frames = 48e3 * 60.0 / f64::from(tempo_bpm * ticks_per_beat);
                host.player.block_frames = block_frames;
                host.play(&signal::part(&audio, 0..200_123));
                host.stop();
                host.play(&signal::part(&audio, 200_123..480_000));
                let report = host.report();
                assert_reads(&report, &[("integrated_lufs", -23.0), ("duration_s", 10.0)], 0.01);
                assert_eq!((result(&report), &report["warnings"]), ("pass", &json!([])));
            }
        }
    }
}
