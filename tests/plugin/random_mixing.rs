//! Random ways of working on one song, against the reference meter on the bounce that the song would now give.

use crate::result;
use loudline_rig::host::{self, FORMATS, Host};
use loudline_rig::reference::Loudness;
use loudline_rig::signal::{self, Audio};
use serde_json::{Value, json};
use std::ops::Range;

const RATE_HZ: u32 = 48_000;
const SECOND: usize = RATE_HZ as usize;
const SONG_FRAMES: usize = 12 * SECOND;

/// The verdict rounds to 0.1 LU, and the meter is exact to 0.05.
const CLEARLY_LU: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Habit {
    Stop,
    Reopen,
    LoopBack,
    SkipAhead,
    SkipALittleAndOften,
    MoveFaderAndReplay,
}

/// Returns noise that is louder in its second half, with two pairs of hits that only just fit in M's and S's windows.
fn song(random: &mut fastrand::Rng) -> Audio {
    let mut song = signal::noise(random.u64(..), SONG_FRAMES);
    let mut gains: Vec<f32> =
        (0..SONG_FRAMES).map(|frame| if frame < SONG_FRAMES / 2 { 0.01 } else { 0.02 }).collect();
    for apart_frames in [SECOND * 33 / 100, SECOND * 293 / 100] {
        let first = random.usize(SECOND..8 * SECOND);
        for start in [first, first + apart_frames] {
            gains[start..][..SECOND * 65 / 1000].fill(if apart_frames < SECOND { 0.1 } else { 0.14 });
        }
    }
    song.iter_mut().zip(gains).for_each(|(sample, gain)| *sample *= gain);
    vec![song]
}

struct Mixing {
    host: Host,
    seed: u64,
    random: fastrand::Rng,
    song: Audio,
}

fn new_host(seed: u64) -> Host {
    Host::of(FORMATS[seed as usize % 2], &host::built_beside_this_program(), RATE_HZ, 1)
}

impl Mixing {
    /// Plays the song from its start to its end, with some of the `habits` on the way.
    fn of(seed: u64, mode: &str, habits: &[Habit]) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut mixing = Self { host: new_host(seed), seed, song: song(&mut random), random };
        mixing.host.set("Spec", "Own spec file");
        mixing.host.set("Measure", mode);
        for part in 1..4 {
            let frame = 3 * part * SECOND + mixing.random.usize(..SECOND);
            mixing.play_to(frame);
            let habit = habits[mixing.random.usize(..habits.len())];
            eprintln!("seed {seed} in {mode}: {habit:?} at frame {frame}");
            mixing.follow(habit);
        }
        mixing.play_to(SONG_FRAMES);
        mixing.host.stop();
        mixing
    }

    fn position(&self) -> usize {
        self.host.player.position_frames as usize
    }

    fn play_to(&mut self, end: usize) {
        let frames: Range<usize> = self.position()..end.max(self.position());
        self.host.play(&signal::part(&self.song, frames));
    }

    fn follow(&mut self, habit: Habit) {
        let (here, far) =
            (self.host.player.position_frames, self.random.i64(1..2 * SECOND as i64) + SECOND as i64 / 2);
        match habit {
            Habit::Stop => self.host.stop(),
            Habit::Reopen => {
                self.host.stop();
                let state = self.host.plugin.save();
                self.host = new_host(self.seed);
                self.host.reopen(&state);
                self.host.player.position_frames = here;
            }
            Habit::LoopBack => self.host.player.position_frames -= far,
            Habit::SkipAhead => self.host.player.position_frames += far / 2,
            Habit::SkipALittleAndOften => {
                for _ in 0..5 {
                    self.host.player.position_frames += SECOND as i64 * 9 / 100;
                    self.play_to(self.position() + SECOND * 11 / 100);
                }
            }
            Habit::MoveFaderAndReplay => {
                self.song = signal::scaled(&self.song, signal::amplitude(3.0));
                self.host.player.position_frames -= far;
            }
        }
    }

    fn report(&mut self, limit: &str) -> Value {
        self.host.configure(json!({"own_spec": format!("target_lufs = -30\ntolerance_lu = 30\n{limit}")}));
        self.host.report()
    }

    /// Returns true if it passes by limits that the bounce keeps with ease.
    fn check(&mut self) -> bool {
        let bounce = Loudness::of(&self.song, RATE_HZ);
        let maxima =
            [("max_momentary_lufs", bounce.max_lufs(0.4)), ("max_short_term_lufs", bounce.max_lufs(3.0))];
        for (key, lufs) in maxima {
            let report = self.report(&format!("{key} = {}", lufs - CLEARLY_LU));
            assert_ne!(result(&report), "pass", "{key} is {lufs}: {report}");
        }
        // No bound on a window can be more than two windows.
        let report =
            self.report(&String::from_iter(maxima.map(|(key, lufs)| format!("{key} = {}\n", lufs + 3.1))));
        if result(&report) == "pass" {
            loudline_rig::assert_reads(
                &report,
                &[("integrated_lufs", bounce.integrated_lufs()), ("duration_s", 12.0)],
                0.05,
            );
        }
        result(&report) == "pass"
    }
}

/// `LOUDLINE_SESSIONS` asks for more than the usual number. The last three have a very short replay, a maximum in a
/// seam's own slice, and one on a limit's very edge.
fn seeds() -> impl Iterator<Item = u64> {
    (0..std::env::var("LOUDLINE_SESSIONS").map_or(24, |count| count.parse().unwrap())).chain([38, 85, 434])
}

#[test]
fn no_way_of_working_gets_a_pass_that_the_bounce_would_not() {
    use Habit::*;
    for mode in ["Transport", "Timeline"] {
        for seed in seeds() {
            let odd = [LoopBack, SkipAhead, SkipALittleAndOften, MoveFaderAndReplay][seed as usize / 2 % 4];
            Mixing::of(seed, mode, &[Stop, Reopen, odd]).check();
        }
    }
}

#[test]
fn honest_play_is_always_assessed() {
    use Habit::*;
    for (mode, habits) in [("Transport", &[Stop, Reopen][..]), ("Timeline", &[Stop, Reopen, LoopBack])] {
        seeds().for_each(|seed| assert!(Mixing::of(seed, mode, habits).check(), "seed {seed} in {mode}"));
    }
}
