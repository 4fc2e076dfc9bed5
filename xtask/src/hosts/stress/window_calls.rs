//! Opens the editor with its calls in any order and at any pace, and sees that it paints.

use crate::hosts::open_editor::OpenEditor;
use crate::window::Screen;
use anyhow::{Context, Result, ensure};
use loudline_rig::host::gui::GuiSize;
use loudline_rig::host::{Format, Host};
use loudline_rig::signal;
use std::path::Path;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Call {
    Parent,
    Size,
    Scale,
    Show,
    Hide,
    ShowHostsWindow,
    HideHostsWindow,
}

use Call::*;

/// Audio plays during each delay, so that the editor has something new to draw all the time.
type Calls = Vec<(Call, f64)>;

fn random_calls(random: &mut fastrand::Rng) -> Calls {
    let mut calls = vec![Parent, Size, Scale, Show, Hide, HideHostsWindow];
    random.shuffle(&mut calls);
    calls.retain(|&call| call == Parent || random.u8(..4) > 0);
    let mut last = [Show, ShowHostsWindow];
    random.shuffle(&mut last);
    calls.into_iter().chain(last).map(|call| (call, [0.0, 0.0, 0.02, 0.3][random.usize(..4)])).collect()
}

/// The first order is a common one, and the rest are random.
pub fn run(
    screen: &mut Screen,
    format: Format,
    library: &Path,
    random: &mut fastrand::Rng,
    rounds: u64,
) -> Result<()> {
    let mut host = Host::of(format, library, 48_000, 2);
    for round in 0..rounds {
        let calls = if round == 0 { vec![(Parent, 0.3), (Show, 0.0)] } else { random_calls(random) };
        open(screen, &mut host, format, &calls).with_context(|| format!("after {calls:?}"))?;
    }
    Ok(())
}

fn open(screen: &mut Screen, host: &mut Host, format: Format, calls: &Calls) -> Result<()> {
    let (editor, size) =
        (OpenEditor::create(&mut *host.plugin, format)?, GuiSize { width: 1000, height: 640 });
    screen.resize(size)?;
    for &(call, delay_s) in calls {
        match (call, &editor) {
            (Parent, _) => editor.set_parent(screen, &mut *host.plugin)?,
            (Size, _) => editor.set_size(&mut *host.plugin, size)?,
            (Scale, _) => editor.set_scale(&mut *host.plugin, 1.0)?,
            (Show, OpenEditor::Clap) => host.plugin.as_clap().with_gui(|gui, handle| gui.show(handle))?,
            (Hide, OpenEditor::Clap) => host.plugin.as_clap().with_gui(|gui, handle| gui.hide(handle))?,
            (Show | Hide, OpenEditor::Vst3(_)) => {}
            (ShowHostsWindow | HideHostsWindow, _) => screen.set_visible(call == ShowHostsWindow)?,
        }
        let start = Instant::now();
        while start.elapsed().as_secs_f64() < delay_s {
            host.play(&signal::programme(1, 48_000, 0.02));
            editor.turn(screen, &mut *host.plugin)?;
        }
    }
    // Nothing plays now, so no later frame can cover up one that was lost.
    let start = Instant::now();
    while !screen.x_window()?.is_drawn()? {
        ensure!(start.elapsed() < Duration::from_secs(30), "the editor stayed blank");
        (0..10).try_for_each(|_| editor.turn(screen, &mut *host.plugin))?;
    }
    if calls.iter().any(|&(call, _)| call == Size) {
        let drawn = screen.x_window()?.editor()?.size()?;
        ensure!(drawn == size, "the editor is {drawn:?}");
    }
    editor.close(screen, &mut *host.plugin)
}
