//! The stress test's main thread. It makes one instance after another, and ill-treats each for a while.

use super::{Run, audio_thread, window_calls};
use crate::hosts::open_editor::{COMPACT_BUTTON, OpenEditor, PAUSE_BUTTON, RESET_BUTTON, open_descriptors};
use crate::shell::Background;
use crate::window::Screen;
use anyhow::{Context, Result, ensure};
use loudline_rig::host::gui::GuiSize;
use loudline_rig::host::{Change, Host, METERS, Player};
use loudline_rig::{assert_reads, signal};
use serde_json::json;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

const PARAMETERS: [(&str, &[&str]); 11] = [
    ("Measure", &["Transport", "Timeline", "Timeline", "Manual"]),
    ("Reset on", &["Restart", "Jump", "Never"]),
    ("Pause", &["On", "Off", "Off", "Off"]),
    ("Reset", &["On", "Off"]),
    ("Spec", &["Netflix", "Spotify", "Own target", "EBU R 128"]),
    ("More specs", &["As Spec", "ACX"]),
    ("Target", &["-14", "-23", "-16", "-31"]),
    ("Channel order", &["Film (L C R)", "WAVE (rears first)"]),
    ("Dialogue", &["On", "Off"]),
    ("Integration window", &["1", "0"]),
    ("Bypass", &["On", "Off"]),
];

const TABS: [&str; 8] =
    ["history", "distribution", "spectrum", "streaming", "downmix", "stems", "classic", "settings"];

/// One instance's life.
struct Life<'a> {
    run: &'a Run,
    screen: &'a mut Screen,
    random: &'a mut fastrand::Rng,
    /// The host's own player is lent to the audio thread.
    player: &'a Mutex<Player>,
    editor: Option<OpenEditor>,
    host: Host,
    saved: Vec<u8>,
    pointer: Option<Background>,
    openings: u64,
}

pub fn run(run: &Run) -> Result<()> {
    let mut screen = Screen::connect().context("this needs a display; try xvfb-run")?;
    let mut random = fastrand::Rng::with_seed(run.seed);
    window_calls::run(&mut screen, run.format, &run.library, &mut random, run.length.as_secs() / 2 + 1)?;
    let start = Instant::now();
    let (mut instances, mut main_calls, mut audio_calls, mut openings) = (0, 0, 0, 0);
    let mut first_descriptors = None;
    while start.elapsed() < run.length {
        let mut host = Host::of(run.format, &run.library, 48_000, 2);
        let values =
            PARAMETERS.iter().flat_map(|(name, values)| values.iter().map(move |value| (name, value)));
        let changes: Vec<Change> = values.map(|(name, value)| host.plugin.change(name, value)).collect();
        let (player, is_done) = (Mutex::new(std::mem::take(&mut host.player)), AtomicBool::new(false));
        let (saved, calls, audio_seed) = (host.plugin.save(), random.u64(1..400), random.u64(..));
        let first_state = saved.clone();
        let (screen, random) = (&mut screen, &mut random);
        let mut life = Life {
            run,
            screen,
            random,
            player: &player,
            editor: None,
            host,
            saved,
            pointer: None,
            openings: 0,
        };
        audio_calls += std::thread::scope(|scope| {
            let audio = scope.spawn(|| audio_thread::run(&player, &changes, audio_seed, &is_done));
            let outcome = (0..calls).try_for_each(|_| life.call());
            is_done.store(true, Relaxed);
            outcome.and(audio.join().ok().context("the audio thread failed"))
        })?;
        openings += life.openings;
        life.end(&first_state)?;
        instances += 1;
        main_calls += calls;
        if openings > 0 && first_descriptors.is_none() {
            first_descriptors = Some(settled_descriptors(screen)?);
        }
    }
    let descriptors = settled_descriptors(&mut screen)?;
    ensure!(
        first_descriptors.is_some_and(|first| descriptors <= first),
        "{first_descriptors:?} descriptors became {descriptors}"
    );
    println!(
        "{:?}, seed {}: {instances} instances, {openings} openings of the editor, {main_calls} calls on the main thread and \
         {audio_calls} on the audio thread",
        run.format, run.seed
    );
    Ok(())
}

/// The clipboard's thread closes its own a moment after the editor.
fn settled_descriptors(screen: &mut Screen) -> Result<usize> {
    (0..10).for_each(|_| screen.wait());
    open_descriptors()
}

impl Life<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// Runs a call that a host makes only while its audio thread is out of the plugin.
    fn with_audio_stopped(&mut self, call: impl FnOnce(&mut Host)) -> Result<()> {
        let mut player = self.player.lock().ok().context("the audio thread failed")?;
        std::mem::swap(&mut self.host.player, &mut player);
        call(&mut self.host);
        std::mem::swap(&mut self.host.player, &mut player);
        Ok(())
    }

    fn call(&mut self) -> Result<()> {
        match self.random.u8(..100) {
            0..=1 => {
                let (rate_hz, channels) =
                    (self.pick(&[1000, 8000, 44_100, 48_000, 192_000]), self.pick(&[1, 2, 2, 6, 12]));
                self.with_audio_stopped(|host| host.activate(rate_hz, channels))?;
            }
            2 => {
                let is_offline = self.random.bool();
                self.with_audio_stopped(|host| host.set_offline(is_offline))?;
            }
            3..=6 => self.saved = self.host.plugin.save(),
            7..=9 => ensure!(self.host.plugin.load(&self.saved), "its own state was refused"),
            10 => self.load_damaged_state(),
            11..=13 => {
                let meters = &METERS[..self.random.usize(..3)];
                let (tab, view) =
                    (self.pick(&TABS), self.pick(&["full", "full", "full", "compact", "large"]));
                self.host.configure(
                    json!({"tab": tab, "view": view, "meters": meters, "logging": self.random.bool()}),
                );
            }
            14 => {
                Host::of(self.run.format, &self.run.library, 44_100, 2).play(&signal::tone(&[(-23.0, 0.2)]))
            }
            15..=17 => self.open_or_close_editor()?,
            18..=29 => self.handle_editor()?,
            30..=64 => self.host.plugin.call_at_random(self.random),
            _ => match &self.editor {
                Some(editor) => editor.turn(self.screen, &mut *self.host.plugin)?,
                None => _ = self.screen.pump()?,
            },
        }
        Ok(())
    }

    /// The settings come last and are left whole, since they name the folder that reports go to.
    fn load_damaged_state(&mut self) {
        let mut state = self.saved.clone();
        let settings = state.windows(10).position(|bytes| bytes == b"\"settings\"").unwrap_or(9);
        if self.random.bool() {
            state.truncate(self.random.usize(8..state.len()));
        } else {
            state[self.random.usize(8..settings)] = self.random.alphanumeric() as u8;
        }
        self.host.plugin.load(&state);
    }

    fn open_or_close_editor(&mut self) -> Result<()> {
        match self.editor.take() {
            Some(editor) => editor.close(self.screen, &mut *self.host.plugin)?,
            None => {
                self.editor = Some(OpenEditor::open(self.screen, &mut *self.host.plugin, self.run.format)?);
                self.openings += 1;
            }
        }
        Ok(())
    }

    fn handle_editor(&mut self) -> Result<()> {
        let size = GuiSize { width: self.random.u32(1..1400), height: self.random.u32(1..900) };
        let (scale, character) = (self.pick(&[1.0, 1.0, 1.25]), self.random.char(..));
        let place = self.pick(&[PAUSE_BUTTON, RESET_BUTTON, COMPACT_BUTTON]);
        match (&self.editor, self.random.u8(..5)) {
            (None, _) => {}
            (Some(_), 0) => self.screen.resize(size)?,
            (Some(_), 1) => {
                if self
                    .pointer
                    .as_mut()
                    .is_none_or(|last| last.0.try_wait().is_ok_and(|status| status.is_some()))
                {
                    self.pointer = Some(Background::start(
                        self.screen.x_window()?.point_at(place).args(["click", "1"]),
                    )?);
                }
            }
            (Some(OpenEditor::Vst3(view)), 2) => view.set_scale(scale),
            (Some(OpenEditor::Vst3(view)), 3) => _ = view.resize(size),
            (Some(OpenEditor::Vst3(view)), _) => _ = view.press(character, self.random.i16(-1..80)),
            // The editor may refuse any of these.
            (Some(OpenEditor::Clap), choice) => {
                self.host.plugin.as_clap().with_gui(|gui, handle| match choice {
                    2 => _ = gui.set_scale(handle, scale),
                    3 => _ = gui.set_size(handle, size),
                    _ => _ = gui.hide(handle).and(gui.show(handle)),
                })
            }
        }
        Ok(())
    }

    /// Either checks that the instance still measures, or removes it in the middle of everything.
    fn end(mut self, first_state: &[u8]) -> Result<()> {
        self.pointer = None;
        self.host.player = std::mem::take(&mut *self.player.lock().ok().context("the audio thread failed")?);
        if self.random.bool() {
            // A VST3 view holds code of the library, which this host unloads with the instance.
            self.editor = None;
            self.host.abandon();
            return Ok(());
        }
        if let Some(editor) = self.editor.take() {
            editor.close(self.screen, &mut *self.host.plugin)?;
        }
        self.host.deactivate();
        self.host.player = Player::default();
        self.host.activate(48_000, 2);
        self.host.set_offline(false);
        ensure!(self.host.plugin.load(first_state), "its first state was refused");
        self.host.set("Reset", "On");
        self.host.play(&signal::tone(&[(-23.0, 1.0)]));
        let report = self.host.report();
        assert_reads(
            &report,
            &[("integrated_lufs", -23.0), ("true_peak_dbtp", -23.0), ("duration_s", 1.0)],
            0.02,
        );
        ensure!(report["verdict"]["result"] == "pass", "a clean programme does not pass: {report}");
        Ok(())
    }
}
