//! A host that does anything, in any order.

use crate::{assert_measures, entry};
use loudline_rig::host::Transport::*;
use loudline_rig::host::{Host, Player};
use loudline_rig::signal;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

fn random_block(player: &mut Player, random: &mut fastrand::Rng) {
    let frames =
        [0, 1, random.usize(..64), random.usize(..5000), random.usize(..5000), 65_536][random.usize(..6)];
    let mut samples = signal::noise(random.u64(..), frames);
    if frames > 0 && random.u8(..8) == 0 {
        samples[random.usize(..frames)] = f32::from_bits(random.u32(..));
    }
    if random.u8(..4) == 0 {
        player.position_frames =
            [random.i64(-500_000..500_000), random.i64(..) >> random.u32(..40), i64::MIN, i64::MAX]
                [random.usize(..4)];
    }
    player.process(
        &vec![samples; player.channels],
        0..frames,
        [Playing, Playing, Playing, Stopped, Absent, PlayingWithNoPosition][random.usize(..6)],
    );
}

#[test]
fn after_random_behaviour_it_still_measures() {
    let settings = [
        ("Measure", &["Transport", "Timeline", "Manual"][..]),
        ("Reset on", &["Restart", "Jump", "Never"]),
        ("Pause", &["On", "Off", "Off"]),
        ("Reset", &["On", "Off"]),
        ("Channel order", &["Film (L C R)", "WAVE (rears first)"]),
        ("Ballistics", &["None", "EBU (400 ms window)"]),
        ("Spec", &["Netflix", "Spotify", "Own spec file", "EBU R 128"]),
        ("Integration window", &["1", "0"]),
    ];
    for seed in 0..4 {
        let (mut random, mut host) = (fastrand::Rng::with_seed(seed), Host::new(&entry(), 48_000, 2));
        host.configure(serde_json::json!({"meters": ["vu", "ppm_type_1", "cbs_approximation", "momentary"], "spectrum": true, "comparison": true, "logging": true}));
        let mut saved = host.plugin.save();
        for _ in 0..500 {
            let (name, values) = settings[random.usize(..settings.len())];
            match random.u8(..20) {
                0 => host.activate(
                    [1000, 8000, 44_100, 48_000, 192_000, 768_000][random.usize(..6)],
                    [1, 2, 2, 6, 12][random.usize(..5)],
                ),
                1 => saved = host.plugin.save(),
                2 => assert!(host.plugin.load(&saved)),
                3 => host.set(name, values[random.usize(..values.len())]),
                4 | 5 => host.automate(name, values[random.usize(..values.len())]),
                _ => random_block(&mut host.player, &mut random),
            }
        }
        host.activate(48_000, 2);
        host.stop();
        settings.iter().for_each(|(name, values)| host.set(name, values[values.len() - 1]));
        host.set("Reset", "On");
        host.play(&signal::tone(&[(-23.0, 5.0)]));
        assert_measures(&host.report(), -23.0, 5.0);
    }
}

#[test]
fn state_can_be_saved_and_loaded_while_another_thread_plays() {
    let mut host = Host::new(&entry(), 48_000, 2);
    let second = signal::tone(&[(-23.0, 1.0)]);
    host.play(&second);
    let Host { player, plugin, .. } = &mut host;
    let main_thread_is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !main_thread_is_done.load(Relaxed) {
                player.run(&second, Playing);
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
        });
        let loads = (0..100).filter(|_| {
            let saved = plugin.save();
            plugin.load(&saved)
        });
        let loads = loads.count();
        main_thread_is_done.store(true, Relaxed);
        assert_eq!(loads, 100);
    });
    let report = host.report();
    loudline_rig::assert_reads(&report, &[("integrated_lufs", -23.0), ("true_peak_dbtp", -23.0)], 0.05);
    assert_eq!(report["gaps"], serde_json::json!([]));
}
