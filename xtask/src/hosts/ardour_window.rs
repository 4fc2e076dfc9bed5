//! The editor in Ardour's real window, under a window manager, with a real pointer and keyboard.

use super::ardour::{self, Ardour};
use super::open_editor::{COMPACT_BUTTON, FIRST_SIZE, GRAPH, RESET_BUTTON};
use crate::build::Built;
use crate::shell::{self, Background};
use crate::x_window::{XWindow, xdotool};
use anyhow::{Context, Result, ensure};
use loudline_rig::host::gui::GuiSize;
use loudline_rig::signal;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

const TRACKS: [&str; 3] = ["Drums", "Bass", "Voice"];

/// With this, Ardour starts its dummy sound card and asks nothing.
const CONFIG: &str = r#"<Ardour><Config>
<Option name="try-autostart-engine" value="1"/><Option name="hide-dummy-backend" value="0"/>
<Option name="discover-plugins-on-start" value="0"/></Config>
<Extra><AudioMIDISetup><EngineStates>
<State backend="None (Dummy)" driver="Normal Speed" device="Silence" input-device="" output-device=""
sample-rate="48000" buffer-size="1024" n-periods="0" input-latency="0" output-latency="0" lm-input="" lm-output=""
active="1" use-buffered-io="0" midi-option="1 in, 1 out, Silence" lru="1"><MIDIDevices/></State>
</EngineStates></AudioMIDISetup></Extra></Ardour>"#;

/// The machine may be very busy.
const PATIENCE: Duration = Duration::from_secs(90);

fn until(what: &str, mut holds: impl FnMut() -> Result<bool>) -> Result<()> {
    let start = Instant::now();
    while !holds()? {
        ensure!(start.elapsed() < PATIENCE, "{what} never happened");
        std::thread::sleep(Duration::from_millis(200));
    }
    Ok(())
}

/// A plugin's window in Ardour.
struct Desk {
    frame: XWindow,
    editor: XWindow,
    session_file: PathBuf,
    reports: PathBuf,
}

type Step = fn(&Desk) -> Result<()>;

pub fn test(built: &Built) -> Result<()> {
    let home = tempfile::tempdir()?;
    ardour::install(built, home.path())?;
    let ardour = Ardour { home: home.path(), session: home.path().join("mix"), plugin: "Loudline" };
    prepare(&ardour)?;
    let (session_file, reports) = (ardour.session.join("session.ardour"), home.path().join("reports"));
    std::fs::create_dir(&reports)?;
    let _window_manager = Background::start(Command::new("openbox").env("HOME", home.path()))?;
    let mut start = ardour::at_home("ardour", home.path());
    start.args(["--no-splash", "--no-announcements"]).arg(&session_file).env("LOUDLINE_REPORT_DIR", &reports);
    let _ardour = Background::start(&mut start)?;
    let mut frames = Vec::new();
    until("Ardour's start", || Ok(!XWindow::titled("Ardour$").is_empty()))?;
    let painted = with_every_core_busy(|| {
        until("the opening of every editor", || {
            frames = XWindow::titled(": Loudline");
            Ok(frames.len() > TRACKS.len())
        })?;
        frames.iter().try_for_each(comes_up_painted)
    });
    let frame = XWindow::titled("Master: Loudline").pop().context("the master has no editor")?;
    activate(&frame)?;
    let desk = Desk { editor: frame.editor()?, frame, session_file, reports };
    let steps: [Step; 5] = [
        Desk::has_its_first_size,
        Desk::keeps_shortcuts_after_a_button,
        Desk::lends_the_keyboard_to_the_graph,
        Desk::goes_to_compact_and_back,
        Desk::follows_the_corner_and_the_window_manager,
    ];
    let outcomes = std::iter::once(painted).chain(steps.iter().map(|step| step(&desk)));
    let faults: Vec<String> = outcomes.filter_map(|outcome| Some(format!("{:#}", outcome.err()?))).collect();
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(())
}

/// Makes a session that was last saved with every editor open.
fn prepare(ardour: &Ardour) -> Result<()> {
    ardour.create(2)?;
    ardour.step("build_stems", &TRACKS.map(str::to_owned))?;
    ardour.put_on_tracks(&[(TRACKS[0], &signal::programme(1, 48_000, 20.0))])?;
    let file = ardour.session.join("session.ardour");
    let xml = std::fs::read_to_string(&file)?;
    let id_in = |tag: &str| Some(tag.split_once(r#" id=""#)?.1.split_once('"')?.0.to_owned());
    let window_of = |route: &str| {
        let plugin = route.lines().find(|line| line.contains(r#"type="vst3""#))?;
        Some(format!(r#"<Window name="P-{}-{}" visible="1" custom-ui="1"/>"#, id_in(route)?, id_in(plugin)?))
    };
    let windows: String = xml.split("<Route ").skip(1).filter_map(window_of).collect();
    std::fs::write(file, xml.replace("</Session>", &format!("<Extra><UI>{windows}</UI></Extra></Session>")))?;
    let settings = ardour.home.join(".config/ardour7");
    let files = [(".a7", ""), ("config", CONFIG), ("instant.xml", "<instant><no-memory-warning/></instant>")];
    Ok(files.into_iter().try_for_each(|(name, text)| std::fs::write(settings.join(name), text))?)
}

fn with_every_core_busy(work: impl FnOnce() -> Result<()>) -> Result<()> {
    let (is_done, cores) = (AtomicBool::new(false), std::thread::available_parallelism()?.get());
    std::thread::scope(|scope| {
        for _ in 0..2 * cores {
            scope.spawn(|| {
                while !is_done.load(Relaxed) {
                    std::hint::spin_loop()
                }
            });
        }
        let outcome = work();
        is_done.store(true, Relaxed);
        outcome
    })
}

fn activate(frame: &XWindow) -> Result<()> {
    until("the window's coming to the front", || {
        // The request fails until the window manager has started.
        let active = xdotool(&["windowactivate", &frame.0]).and_then(|_| xdotool(&["getactivewindow"]));
        Ok(active.is_ok_and(|active| active == frame.0))
    })
}

/// The editors lie on one another, so each has been covered too.
fn comes_up_painted(frame: &XWindow) -> Result<()> {
    until("painting", || {
        activate(frame)?;
        frame.editor()?.is_drawn()
    })
}

impl Desk {
    fn until_size(&self, what: &str, holds: impl Fn(GuiSize) -> bool) -> Result<()> {
        until(what, || Ok(holds(self.editor.size()?) && self.editor.is_drawn()?))
            .with_context(|| format!("the editor is {:?}", self.editor.size()))
    }

    fn saves_by_keyboard(&self) -> Result<()> {
        let saved_at = || Ok(std::fs::metadata(&self.session_file)?.modified()?);
        let before: Result<_> = saved_at();
        let before = before?;
        xdotool(&["key", "ctrl+s"])?;
        until("saving by Ctrl+S", || Ok(saved_at()? != before))
    }

    fn has_its_first_size(&self) -> Result<()> {
        self.until_size("opening at the saved size", |size| size == FIRST_SIZE)
    }

    fn keeps_shortcuts_after_a_button(&self) -> Result<()> {
        self.editor.click(RESET_BUTTON)?;
        self.saves_by_keyboard().context("after a click on Reset")?;
        ensure!(XWindow::with_keyboard()? != self.editor, "a click on Reset took the keyboard");
        // Each instance writes its report when play stops.
        until("playing and stopping by Space", || {
            xdotool(&["key", "space", "sleep", "1.5", "key", "space", "sleep", "1"])?;
            Ok(!shell::files(&self.reports, ".json")?.is_empty())
        })
    }

    fn lends_the_keyboard_to_the_graph(&self) -> Result<()> {
        self.editor.click(GRAPH)?;
        until("the graph's taking the keyboard", || Ok(XWindow::with_keyboard()? == self.editor))?;
        self.saves_by_keyboard().context("while the graph has the keyboard")?;
        xdotool(&["key", "Escape"])?;
        until("Escape's giving the keyboard back", || Ok(XWindow::with_keyboard()? != self.editor))?;
        self.saves_by_keyboard().context("after Escape")
    }

    /// Ardour's own row of buttons is wider than the compact view.
    fn goes_to_compact_and_back(&self) -> Result<()> {
        self.editor.click(COMPACT_BUTTON)?;
        self.until_size("shrinking to Compact", |size| size.height == 320 && size.width < 700)?;
        self.editor.click([self.editor.size()?.width - 25, 20])?;
        self.until_size("growing back to Full", |size| size == FIRST_SIZE)
    }

    fn follows_the_corner_and_the_window_manager(&self) -> Result<()> {
        for [width, height] in [[1000, 640], [1200, 760]] {
            let now = self.editor.size()?;
            let mut drag = self.editor.point_at([now.width - 6, now.height - 6]);
            shell::run(drag.args(["sleep", "0.5", "mousedown", "1", "sleep", "0.5"]))?;
            shell::run(&mut self.editor.point_at([width - 6, height - 6]))?;
            let dragged = self.until_size("following the corner", |size| size == GuiSize { width, height });
            xdotool(&["mouseup", "1"])?;
            dragged?;
        }
        let buttons_px = self.frame.size()?.height - self.editor.size()?.height;
        for [width, height] in [[980, 620], [1260, 800]] {
            xdotool(&["windowsize", &self.frame.0, &width.to_string(), &(height + buttons_px).to_string()])?;
            self.until_size("following the window manager", |size| size == GuiSize { width, height })?;
        }
        Ok(())
    }
}
