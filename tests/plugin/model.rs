//! Random mixes of hosts' habits, against a plain list of the samples that the programme holds.

use loudline_rig::host::{self, FORMATS, Host, Transport};
use loudline_rig::signal::{self, Audio};
use loudline_rig::{assert_reads, reference};
use serde_json::{Value, json};
use std::ops::Range;

const RATE_HZ: u32 = 48_000;
const SECOND: usize = RATE_HZ as usize;
const SONG_FRAMES: usize = 120 * SECOND;

/// Anything passes it, so a verdict tells only whether the plugin vouches for its figures.
const ANY_LEVEL: &str = "target_lufs = -30\ntolerance_lu = 30";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Habit {
    Play,
    /// In one of the four ways in which hosts stop.
    Stop,
    StopAndGoOnBehind,
    StopAndLocate,
    SkipAhead,
    LoopBack,
    PauseForAWhile,
    Reset,
    Save,
    LoadWhatWasSaved,
    Bypass,
    Reopen,
    RenderWithNoFlag,
}

const HABITS: [Habit; 13] = {
    use Habit::*;
    [
        Play,
        Stop,
        StopAndGoOnBehind,
        StopAndLocate,
        SkipAhead,
        LoopBack,
        PauseForAWhile,
        Reset,
        Save,
        LoadWhatWasSaved,
        Bypass,
        Reopen,
        RenderWithNoFlag,
    ]
};

struct Session<'a> {
    host: Host,
    new_host: &'a dyn Fn() -> Host,
    random: fastrand::Rng,
    song: &'a Audio,
    is_timeline: bool,
    saved: Option<Vec<u8>>,
    /// The model: the song's frames that the measurement holds, as played, and those paused over.
    held: Vec<Range<usize>>,
    paused_over: Vec<Range<usize>>,
}

impl Session<'_> {
    fn position(&self) -> usize {
        self.host.player.position_frames as usize
    }

    fn send(&mut self, frames: usize) -> Range<usize> {
        let range = self.position()..self.position() + frames;
        self.host.player.block_frames = self.random.usize(32..2048);
        self.host.play(&signal::part(self.song, range.clone()));
        range
    }

    fn play(&mut self) {
        let frames = self.random.usize(SECOND..3 * SECOND);
        let range = self.send(frames);
        self.held.push(range);
    }

    fn stop(&mut self) {
        match self.random.u8(..4) {
            0 => self.host.stop(),
            1 => self.host.player.run(&signal::tone(&[(0.0, 0.2)]), Transport::Stopped),
            2 => self.host.reactivate(),
            _ => {
                self.host.player.processor().set_processing(false);
                self.host.player.processor().set_processing(true);
            }
        }
    }

    fn forget(&mut self) {
        self.held.clear();
        self.paused_over.clear();
    }

    fn follow(&mut self, habit: Habit) {
        let (here, far) = (self.position(), self.random.usize(SECOND..3 * SECOND));
        let mut next = here;
        match habit {
            Habit::Play => {}
            Habit::Stop => self.stop(),
            Habit::StopAndGoOnBehind => {
                self.stop();
                let behind = self.random.usize(100..SECOND / 3);
                self.host.player.position_frames -= behind as i64;
                self.send(behind);
            }
            Habit::StopAndLocate => {
                self.stop();
                next = if self.random.bool() { here + far } else { here - far };
                if !self.is_timeline {
                    self.forget();
                }
            }
            Habit::SkipAhead => next = here + far,
            Habit::LoopBack => next = here - far,
            Habit::PauseForAWhile => {
                self.host.automate("Pause", "On");
                let range = self.send(far);
                self.host.automate("Pause", "Off");
                next = range.end;
                if !self.is_timeline {
                    self.paused_over.push(range);
                }
            }
            Habit::Reset => {
                self.host.set("Reset", "Off");
                self.host.set("Reset", "On");
                self.forget();
            }
            Habit::Save => self.saved = Some(self.host.plugin.save()),
            Habit::LoadWhatWasSaved => {
                assert!(self.saved.as_ref().is_none_or(|state| self.host.plugin.load(state)))
            }
            Habit::Bypass => self.host.automate("Bypass", ["On", "Off"][self.random.usize(..2)]),
            Habit::Reopen => {
                self.stop();
                let state = self.host.plugin.save();
                self.host = (self.new_host)();
                self.host.reopen(&state);
                self.saved = None;
                self.stop();
            }
            Habit::RenderWithNoFlag => {
                self.host.set_offline(true);
                self.host.player.run(&signal::tone(&[(-5.0, 1.0)]), Transport::Stopped);
                self.host.set_offline(false);
            }
        }
        self.host.player.position_frames = next as i64;
        self.play();
    }

    /// The longest stretch inside the programme that was neither measured nor paused over.
    fn longest_hole(&self) -> usize {
        let mut ranges = [&self.held[..], &self.paused_over].concat();
        ranges.sort_by_key(|range| range.start);
        let (mut reached, mut longest) = (ranges[0].start, 0);
        for range in ranges {
            longest = longest.max(range.start.saturating_sub(reached));
            reached = reached.max(range.end);
        }
        longest
    }

    fn longest_overlap(&self) -> usize {
        let pairs =
            self.held.iter().enumerate().flat_map(|(n, a)| self.held[..n].iter().map(move |b| (a, b)));
        pairs.map(|(a, b)| a.end.min(b.end).saturating_sub(a.start.max(b.start))).max().unwrap_or(0)
    }

    fn programme(&self) -> Audio {
        if !self.is_timeline {
            let joined = |channel: &Vec<f32>| {
                self.held.iter().flat_map(|range| &channel[range.clone()]).copied().collect()
            };
            return self.song.iter().map(joined).collect();
        }
        let start = self.held.iter().map(|range| range.start).min().unwrap();
        signal::part(self.song, start..self.held.iter().map(|range| range.end).max().unwrap())
    }

    /// The newest file need not be that of the measurement which went on last.
    fn last_report(&mut self) -> Value {
        self.host.stop();
        self.host.reactivate();
        for file in self.host.files(".json") {
            std::fs::remove_file(file).unwrap();
        }
        self.host.report()
    }

    /// True if it passed.
    fn check(&mut self, habits: &[Habit]) -> bool {
        let (report, hole) = (self.last_report(), self.longest_hole());
        eprintln!("{habits:?}");
        let overlap = if self.is_timeline { 0 } else { self.longest_overlap() };
        if report["verdict"]["result"] != "pass" {
            assert!(hole > 0 || overlap > 0, "no verdict for a whole programme: {report}");
            return false;
        }
        assert!(overlap <= SECOND / 10, "{overlap} frames count twice: {report}");
        assert!(
            hole <= if self.is_timeline { SECOND / 1000 } else { SECOND / 10 },
            "{hole} frames unheard: {report}"
        );
        let programme = self.programme();
        // The timeline's gating blocks lie on the host's grid.
        let start = self.held.iter().map(|range| range.start).min().filter(|_| self.is_timeline).unwrap_or(0);
        let on_grid =
            signal::part(&programme, start.next_multiple_of(SECOND / 10) - start..programme[0].len());
        let peak = programme.iter().flatten().fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
        assert_reads(&report, &[("duration_s", programme[0].len() as f64 / SECOND as f64)], 0.01);
        assert_reads(&report, &[("sample_peak_dbfs", 20.0 * f64::from(peak).log10())], 0.01);
        assert_reads(
            &report,
            &[("integrated_lufs", reference::Loudness::of(&on_grid, RATE_HZ).integrated_lufs())],
            0.05,
        );
        true
    }
}

/// Gives how many of the sessions passed.
fn run(seeds: Range<u64>, habits: &[Habit]) -> usize {
    let song = signal::programme(12, RATE_HZ, (SONG_FRAMES / SECOND) as f64);
    let session = |seed: u64| {
        let (format, is_timeline) = (FORMATS[seed as usize % 2], seed % 4 >= 2);
        let new_host = || Host::of(format, &host::built_beside_this_program(), RATE_HZ, 2);
        let mut host = new_host();
        host.configure(json!({"own_spec": ANY_LEVEL}));
        host.set("Spec", "Own spec file");
        host.set("Measure", if is_timeline { "Timeline" } else { "Transport" });
        host.player.position_frames = 30 * SECOND as i64;
        let mut random = fastrand::Rng::with_seed(seed);
        let script: Vec<_> = (0..10).map(|_| habits[random.usize(..habits.len())]).collect();
        let mut session = Session {
            host,
            new_host: &new_host,
            random,
            song: &song,
            is_timeline,
            saved: None,
            held: Vec::new(),
            paused_over: Vec::new(),
        };
        eprintln!("seed {seed}");
        session.play();
        script.iter().for_each(|&habit| session.follow(habit));
        session.check(&script)
    };
    seeds.filter(|&seed| session(seed)).count()
}

#[test]
fn a_pass_has_the_figures_of_the_samples_that_the_programme_holds() {
    let passes = run(0..200, &HABITS);
    assert!((50..190).contains(&passes), "with {passes} passes, one of the outcomes is hardly tried");
}

#[test]
fn plain_play_stop_and_continue_always_gets_its_verdict() {
    assert_eq!(run(200..240, &[Habit::Play, Habit::Stop, Habit::StopAndGoOnBehind]), 40);
}
