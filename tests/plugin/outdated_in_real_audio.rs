//! How often a replay marks the rest, in recordings that had no part in setting the thresholds.

use loudline_analysis::timeline::{ReplayEdge, ReplayedPower};
use loudline_rig::mixdown::{RATE_HZ, decoded, recording};
use loudline_rig::reference::Loudness;
use loudline_rig::signal::{self, Audio};

const REPLAYS: usize = 400;

/// Returns the power of each slice.
fn powers(audio: &Audio) -> Vec<f64> {
    Loudness::of(audio, RATE_HZ).windows(0.1)
}

fn plus(audio: &Audio, other: &[f32], gain: f32) -> Audio {
    let sum = |channel: &Vec<f32>| {
        channel.iter().zip(other.iter().cycle()).map(|(own, other)| own + gain * other).collect()
    };
    audio.iter().map(sum).collect()
}

/// A reverb whose whole response is drawn afresh differs from pass to pass more than any real one.
fn reverberated(audio: &Audio, seed: u64, decay_s: f32, wet: f32) -> Audio {
    let frames = (decay_s * 48e3) as usize;
    let noise = signal::noise(seed, frames).into_iter().enumerate();
    let response: Vec<f32> =
        noise.map(|(n, sample)| sample * 1e-3_f32.powf(n as f32 / frames as f32)).collect();
    let norm = response.iter().map(|sample| sample * sample).sum::<f32>().sqrt();
    plus(audio, &signal::convolved(&audio[0], &response), wet / norm)
}

/// Returns the share of random replays, of 2 to 25 s, that mark anything. The new audio stands in for the old
/// from `handle` slices inside each end.
fn marked_percent(old: &[f64], new: &[f64], handle: usize) -> f64 {
    let mut random = fastrand::Rng::with_seed(3341);
    let mut marked = 0;
    for _ in 0..REPLAYS {
        let length = random.usize(20..250);
        let start = random.usize(..old.len() - length);
        let slice = |n: usize| {
            let now = if (handle..length - handle).contains(&n) { new } else { old };
            ReplayedPower { old: old[start + n] as f32, new: now[start + n] as f32 }
        };
        let forwards: Vec<_> = (0..length).map(slice).collect();
        let backwards: Vec<_> = (0..length).rev().map(slice).collect();
        marked += usize::from(
            [forwards, backwards].iter().any(|slices| ReplayEdge::of(slices) == ReplayEdge::Changed),
        );
    }
    100.0 * marked as f64 / REPLAYS as f64
}

#[test]
#[ignore = "needs ffmpeg, LOUDLINE_CORPUS and LOUDLINE_DIALOGUE"]
fn faders_are_marked_and_fixed_scenes_dither_and_reverbs_are_not() {
    let speech = decoded(&recording("LOUDLINE_DIALOGUE", "reading.ogg"));
    let recordings =
        [("LOUDLINE_CORPUS", "real/music_sugar_plum_fairy.ogg"), ("LOUDLINE_DIALOGUE", "sintel-trailer.m4a")];
    for (variable, name) in recordings {
        let audio = vec![decoded(&recording(variable, name)).remove(0)];
        let lufs = |audio: &Audio| Loudness::of(&audio[..1].to_vec(), RATE_HZ).integrated_lufs();
        let level_with_it = signal::amplitude(lufs(&audio) - lufs(&speech)) as f32;
        let (dry, louder) =
            (powers(&audio), |gain_db| powers(&signal::scaled(&audio, signal::amplitude(gain_db))));
        let with_speech = |gain: f32| powers(&plus(&audio, &speech[0], gain * level_with_it));
        let dithered = |seed| powers(&plus(&audio, &signal::noise(seed, 480_000), 1.0 / 32_768.0));
        let with_reverb = |decay_s, wet| {
            let passes = [1, 2, 3, 4].map(|seed| powers(&reverberated(&audio, seed, decay_s, wet)));
            passes.windows(2).map(|pair| marked_percent(&pair[0], &pair[1], 0)).sum::<f64>() / 3.0
        };
        let cases = [
            ("the master fader by 0.5 dB", marked_percent(&dry, &louder(0.5), 0), 98.0..=100.0),
            ("a stem's fader by 3 dB", marked_percent(&with_speech(0.7), &with_speech(1.0), 0), 50.0..=100.0),
            ("a scene replayed with 0.3 s to spare", marked_percent(&dry, &louder(-3.0), 3), 0.0..=0.0),
            ("dither", marked_percent(&dithered(1), &dithered(2), 0), 0.0..=0.0),
            ("a room", with_reverb(1.0, 0.3), 0.0..=2.0),
            ("a hall", with_reverb(2.5, 0.6), 0.0..=2.0),
        ];
        for (change, percent, _) in &cases {
            println!("{name}, {change}: {percent:.1} %");
        }
        assert!(cases.iter().all(|(_, percent, allowed)| allowed.contains(percent)), "{cases:?}");
    }
}
