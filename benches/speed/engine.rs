//! The engine against the ebur128 crate, on the path that the command and the plugin use.

use crate::{RATE_HZ, race, recording, song, timed};
use ebur128::{EbuR128, Mode};
use loudline_meter::Layout;
use loudline_meter::check::Check;
use loudline_meter::internal::{measure_in_place, with_each_instruction_set};
use loudline_rig::signal::{self, Audio};
use std::hint::black_box;
use std::time::Duration;

/// The time that `process` takes over all the blocks.
fn in_blocks(audio: &Audio, block_frames: usize, mut process: impl FnMut(&[&[f32]])) -> Duration {
    let mut block = vec![&[][..]; audio.len()];
    timed(|| {
        for start in (0..audio[0].len() - block_frames).step_by(block_frames) {
            block
                .iter_mut()
                .zip(audio)
                .for_each(|(part, channel)| *part = &channel[start..start + block_frames]);
            process(&block);
        }
    })
}

fn as_in_the_programs(audio: &Audio, block_frames: usize) -> Duration {
    let mut feed = Check::new().samples(RATE_HZ, Layout::for_channel_count(audio.len()).unwrap()).unwrap();
    in_blocks(audio, block_frames, |block| measure_in_place(&mut feed, block))
        + timed(|| _ = black_box(feed.finish("")))
}

fn peer(audio: &Audio, block_frames: usize) -> Duration {
    let mut meter =
        EbuR128::new(audio.len() as u32, RATE_HZ, Mode::I | Mode::LRA | Mode::TRUE_PEAK | Mode::HISTOGRAM)
            .unwrap();
    // It leaves channels past the sixth out of the loudness unless it is told otherwise.
    (6..audio.len() as u32).for_each(|channel| meter.set_channel(channel, ebur128::Channel::Left).unwrap());
    in_blocks(audio, block_frames, |block| meter.add_frames_planar_f32(block).unwrap())
        + timed(|| _ = black_box((meter.loudness_global(), meter.loudness_range(), meter.true_peak(0))))
}

pub fn run() {
    let (song, frames) = (song(), 20 * RATE_HZ as usize);
    let wide =
        |channels: usize| (0..channels).map(|n| song[n % 2][n * 150_000..][..frames].to_vec()).collect();
    let sine = |hz| signal::stereo(signal::steps(RATE_HZ, hz, &[(-1.0, 20.0)]));
    let cases: [(&str, Audio, usize); 11] = [
        ("Song", song.clone(), 512),
        ("Orchestra", recording("real/music_sugar_plum_fairy.ogg"), 512),
        ("Full-scale noise", vec![signal::noise(1, frames), signal::noise(2, frames)], 512),
        ("Clipped master", signal::clipped(&wide(2), 14.0), 512),
        ("Sine, 997 Hz", sine(997.0), 512),
        ("Sine, 12 kHz", sine(12e3), 512),
        ("Song, mono", wide(1), 512),
        ("Song, 5.1", wide(6), 512),
        ("Song, 7.1.4", wide(12), 512),
        ("Song, 32-frame blocks", wide(2), 32),
        ("Silence", vec![vec![0.0; frames]; 2], 512),
    ];
    let mut shown = cases.len();
    with_each_instruction_set(|set| {
        println!("{:<24}{:>12}{:>12}{:>8}", format!("{set}, ns a frame"), "Loudline", "ebur128", "ratio");
        for (name, audio, block_frames) in &cases[..shown] {
            let [ours, peer] = race(
                7,
                [&mut || as_in_the_programs(audio, *block_frames), &mut || peer(audio, *block_frames)],
            )
            .map(|s| s * 1e9 / audio[0].len() as f64);
            println!("{name:<24}{ours:>12.2}{peer:>12.1}{:>7.1}x", peer / ours);
        }
        // The lesser sets get the music and the hardest signals.
        shown = 6;
    });
}
