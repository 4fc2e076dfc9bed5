//! The stress test's audio thread.

use loudline_rig::host::Transport::*;
use loudline_rig::host::{Beats, Buffers, Change, Player};
use loudline_rig::signal;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// Calls the plugin whenever the main thread is not starting or stopping it. Gives the number of calls.
pub fn run(player: &Mutex<Player>, changes: &[Change], seed: u64, is_done: &AtomicBool) -> u64 {
    let (mut random, mut calls) = (fastrand::Rng::with_seed(seed), 0);
    while !is_done.load(Relaxed) {
        // A lock that a panic has poisoned means that the run has failed already.
        let Ok(mut player) = player.lock() else { break };
        if player.is_active() {
            call(&mut player, changes, &mut random);
            calls += 1;
        }
        drop(player);
        std::thread::sleep(Duration::from_micros(random.u64(..400)));
    }
    calls
}

fn call(player: &mut Player, changes: &[Change], random: &mut fastrand::Rng) {
    let mut change = changes[random.usize(..changes.len())];
    if random.u8(..20) == 0 {
        change.value = [f64::NAN, -3.0, 1e30, random.f64()][random.usize(..4)];
    }
    match random.u8(..100) {
        0 => player.processor().reset(),
        1 => {
            player.processor().set_processing(false);
            player.processor().set_processing(true);
        }
        2..=4 => player.processor().set(change),
        5..=9 => change_habit(player, random),
        10..=39 => {
            player.send(change);
            send_block(player, random);
        }
        _ => send_block(player, random),
    }
}

fn change_habit(player: &mut Player, random: &mut fastrand::Rng) {
    let is_odd = random.bool();
    match random.u8(..6) {
        0 => {
            player.position_frames =
                if is_odd { random.i64(..) >> random.u32(..50) } else { random.i64(-9999..500_000) }
        }
        1 => {
            let start_s = 10.0 * random.f64();
            player.loop_s = is_odd.then_some(start_s..start_s + 0.001 + random.f64().powi(3));
            player.wraps_unsplit = random.bool();
        }
        2 => player.tick_frames = if is_odd { 1000.0 * random.f64() } else { 0.0 },
        3 => player.speed_up = if is_odd && random.bool() { random.f64() - 0.5 } else { 0.0 },
        4 => {
            let tempo_bpm = [120.0, 60.0 + 100.0 * random.f64(), 0.0, f64::INFINITY][random.usize(..4)];
            player.beats = is_odd.then_some(Beats { position: 40.0 * random.f64(), tempo_bpm });
        }
        _ => player.is_offline = is_odd,
    }
}

fn send_block(player: &mut Player, random: &mut fastrand::Rng) {
    let frames = match random.u8(..100) {
        0 => 70_000,
        1..=9 => random.usize(..3),
        _ => random.usize(..2000),
    };
    let mut samples = signal::noise(random.u64(..), frames);
    if frames > 0 && random.u8(..50) == 0 {
        samples[random.usize(..frames)] = f32::from_bits(random.u32(..));
    }
    let transport = match random.u8(..20) {
        0 => [Absent, PlayingWithNoPosition, Frozen, PreRoll][random.usize(..4)],
        1 => Stopped,
        _ => Playing,
    };
    let audio = vec![samples; player.channels];
    if random.u8(..10) == 0 {
        player.buffers = Buffers::ALL[random.usize(..Buffers::ALL.len())];
        player.process(&audio, 0..frames, transport);
    } else {
        // This way checks that every bit comes back.
        player.buffers = [Buffers::Separate, Buffers::InPlace][random.usize(..2)];
        player.block_frames = frames;
        player.run(&audio, transport);
    }
}
