//! Random passes, loops and renders on the timeline, with overs at and beside their seams, against the
//! reference meter on the programme that they leave.

use crate::result;
use loudline_rig::host::{self, FORMATS, Host};
use loudline_rig::reference;
use loudline_rig::signal::{self, Audio};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use serde_json::json;
use std::cell::Cell;
use std::ops::Range;

const RATE_HZ: u32 = 48_000;
const SONG_FRAMES: usize = 2 * RATE_HZ as usize;
const SLICE_FRAMES: usize = RATE_HZ as usize / 10;

/// Only the true peak can break it.
const SPEC: &str = "target_lufs = -30\ntolerance_lu = 30\nmax_true_peak_dbtp = -1";

/// The meter is exact to 0.05 dB, and the verdict rounds to 0.1 dB.
const MOST_PASSING_DBTP: f64 = -0.9;

#[derive(Clone, Copy, Debug)]
enum Way {
    Play,
    PlayAndStop,
    Loop { is_split: bool },
    Render,
    PlayAndReopen,
}

#[derive(Clone, Debug)]
struct Pass {
    way: Way,
    /// Each end is at one of the session's marks, or some frames from it.
    ends: [(usize, i64); 2],
    gain_db: f64,
    block_frames: usize,
    /// Whether the song has each of the session's clicks during this pass.
    has_clicks: [bool; 2],
}

#[derive(Clone, Debug)]
struct Session {
    seed: u64,
    marks: [usize; 3],
    /// Each click's mark, its distance from that in frames, and its level.
    clicks: [(usize, i64, f64); 2],
    passes: Vec<Pass>,
}

fn sessions() -> impl Strategy<Value = Session> {
    let way = prop_oneof![
        Just(Way::Play),
        Just(Way::PlayAndStop),
        any::<bool>().prop_map(|is_split| Way::Loop { is_split }),
        Just(Way::Render),
        Just(Way::PlayAndReopen),
    ];
    let end = (0..5_usize, prop_oneof![4 => Just(0), 2 => -80..80_i64, 1 => -6000..6000_i64]);
    let gain_db = prop_oneof![Just(0.0), Just(0.02), -1.0..1.0];
    let pass = (way, [end.clone(), end], gain_db, 16..3000_usize, any::<[bool; 2]>()).prop_map(
        |(way, ends, gain_db, block_frames, has_clicks)| Pass {
            way,
            ends,
            gain_db,
            block_frames,
            has_clicks,
        },
    );
    let mark = |slice: usize| {
        prop_oneof![Just(0), 0..80_usize, 0..SLICE_FRAMES]
            .prop_map(move |offset| slice * SLICE_FRAMES + offset)
    };
    let click = (1..4_usize, prop_oneof![-6..6_i64, -45..45_i64], -3.0..2.0);
    (0..1000_u64, [mark(4), mark(9), mark(14)], [click.clone(), click], prop::collection::vec(pass, 2..7))
        .prop_map(|(seed, marks, clicks, passes)| Session { seed, marks, clicks, passes })
}

impl Session {
    fn frame(&self, (mark, offset): (usize, i64)) -> usize {
        let marks = [0, self.marks[0], self.marks[1], self.marks[2], SONG_FRAMES];
        marks[mark].saturating_add_signed(offset as isize).min(SONG_FRAMES)
    }

    /// A click is a few cycles at a quarter of the rate, whose samples lie 3 dB under its true peak.
    fn song(&self, bed: &[f32], pass: &Pass) -> Audio {
        let mut song = bed.to_vec();
        for (&(mark, offset, dbtp), _) in
            self.clicks.iter().zip(pass.has_clicks).filter(|(_, is_there)| *is_there)
        {
            let click = signal::faded(
                signal::faded_sine(0.25, signal::amplitude(dbtp), 45.0, 4000)[2000..2016].to_vec(),
                6,
            );
            let start = self.frame((mark, offset)) - click.len() / 2;
            song[start..].iter_mut().zip(click).for_each(|(sample, added)| *sample += added);
        }
        signal::scaled(&vec![song], signal::amplitude(pass.gain_db))
    }

    /// Plays it all, and gives the plugin's report and the samples that were last played at each place.
    fn play(&self) -> (serde_json::Value, Vec<f32>) {
        let new_host =
            || Host::of(FORMATS[self.seed as usize % 2], &host::built_beside_this_program(), RATE_HZ, 1);
        let mut host = new_host();
        host.configure(json!({"own_spec": SPEC}));
        host.set("Spec", "Own spec file");
        host.set("Measure", "Timeline");
        let bed = signal::scaled(
            &vec![signal::faded(signal::band_limited_noise(self.seed, SONG_FRAMES, 0.1), 500)],
            0.03,
        )
        .remove(0);
        let mut programme = vec![0.0; SONG_FRAMES];
        // Half of the sessions begin with one whole pass, and the rest piece the programme together.
        let whole = Pass { ends: [(0, 0), (4, 0)], way: Way::PlayAndStop, ..self.passes[0].clone() };
        for pass in Some(&whole).filter(|_| self.seed % 4 < 2).into_iter().chain(&self.passes) {
            let [a, b] = pass.ends.map(|end| self.frame(end));
            let (frames, song) = (a.min(b)..a.max(b), self.song(&bed, pass));
            if frames.len() < 4 * pass.block_frames {
                continue;
            }
            programme[frames.clone()].copy_from_slice(&song[0][frames.clone()]);
            play_pass(&mut host, pass, &signal::part(&song, frames.clone()), frames);
            if matches!(pass.way, Way::PlayAndReopen) {
                let state = host.plugin.save();
                host = new_host();
                host.reopen(&state);
            }
        }
        // The song's last frames are silent, and playing them gives a reopened project its report.
        host.player.position_frames = SONG_FRAMES as i64 - 1;
        host.play(&vec![vec![0.0]]);
        (host.report(), programme)
    }
}

fn play_pass(host: &mut Host, pass: &Pass, audio: &Audio, frames: Range<usize>) {
    host.player.block_frames = pass.block_frames;
    if matches!(pass.way, Way::Render) {
        host.set_offline(true);
    }
    host.player.position_frames = frames.start as i64;
    match pass.way {
        Way::Loop { is_split } => {
            let [start_s, end_s] = [frames.start, frames.end].map(|frame| frame as f64 / f64::from(RATE_HZ));
            host.player.loop_s = Some(start_s..end_s);
            host.player.wraps_unsplit = true;
            if is_split {
                (0..2).for_each(|_| host.play(audio));
            } else {
                host.play(&signal::joined(&[audio.clone(), audio.clone()]));
            }
            host.stop();
            host.player.loop_s = None;
        }
        Way::Play => host.play(audio),
        Way::PlayAndStop | Way::PlayAndReopen | Way::Render => {
            host.play(audio);
            host.stop();
        }
    }
    if matches!(pass.way, Way::Render) {
        host.set_offline(false);
    }
}

#[test]
fn a_peak_is_never_under_read_with_a_pass_on_it() {
    const SESSIONS: u32 = 400;
    let cases = std::env::var("LOUDLINE_SESSIONS").map_or(SESSIONS, |count| count.parse().unwrap());
    let (passes, overs) = (Cell::new(0), Cell::new(0));
    let outcome = TestRunner::new(loudline_rig::seeded(cases)).run(&sessions(), |session| {
        let (report, programme) = session.play();
        let span = &report["host_span"];
        let first_frame = (span["start_s"].as_f64().unwrap() * f64::from(RATE_HZ)) as usize;
        // Only clicks come near the limit, and the reference is slow. A programme that begins in the middle
        // of a click rings there as a file would, which a stop in real time must not.
        let is_inside = |mark: &&usize| **mark > first_frame + 400;
        let near = |&mark: &usize| {
            reference::true_peak_dbtp(&signal::faded(programme[mark - 400..mark + 400].to_vec(), 200))
        };
        let true_peak_dbtp = session.marks.iter().filter(is_inside).map(near).fold(f64::MIN, f64::max);
        overs.set(overs.get() + u32::from(true_peak_dbtp > MOST_PASSING_DBTP));
        if result(&report) == "pass" {
            passes.set(passes.get() + 1);
            prop_assert!(true_peak_dbtp <= MOST_PASSING_DBTP, "{true_peak_dbtp} dBTP passed: {report}");
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    eprintln!("{} passes and {} overs in {cases} sessions", passes.get(), overs.get());
    assert!(passes.get().min(overs.get()) > cases / 10, "one of the outcomes is hardly tried");
}
