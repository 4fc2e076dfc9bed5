//! The CLAP's editor in a real X11 window, opened again and again.

use crate::build::Built;
use crate::window::Screen;
use anyhow::{Context, Result, ensure};
use loudline_rig::host::gui::GuiSize;
use loudline_rig::host::{self, Host};
use loudline_rig::signal;
use serde_json::json;
use std::time::{Duration, Instant};

const OPENINGS: usize = 200;

/// baseview 0.4.2 never frees the X11 keymap that it loads for a window, which is 72 kB.
const MOST_KB_PER_OPENING: usize = 80;

/// What the worker and the clipboard may hold at the moment of counting.
const PASSING_KB: usize = 1000;

fn until(
    screen: &mut Screen,
    host: &mut Host,
    what: &str,
    mut holds: impl FnMut(&Screen, &mut Host) -> Result<bool>,
) -> Result<()> {
    let start = Instant::now();
    while !holds(screen, host)? {
        ensure!(start.elapsed() < Duration::from_secs(20), "{what} never happened");
        (0..10).try_for_each(|_| screen.turn(host.plugin.as_clap()))?;
    }
    Ok(())
}

fn is_drawn(screen: &Screen, _: &mut Host) -> Result<bool> {
    screen.x_window()?.is_drawn()
}

/// This process's kilobytes of heap in use, and its threads. Resident memory would follow the
/// allocator's fragmentation more than any leak.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn footprint() -> Result<[usize; 2]> {
    // SAFETY: it only reads the allocator's counts.
    let heap = unsafe { libc::mallinfo2() };
    Ok([(heap.uordblks + heap.hblkhd) / 1000, std::fs::read_dir("/proc/self/task")?.count()])
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn footprint() -> Result<[usize; 2]> {
    anyhow::bail!("counting the heap needs Linux and glibc")
}

pub fn test(built: &Built) -> Result<()> {
    let mut screen = Screen::connect().context("this needs a display; try xvfb-run")?;
    let mut host = Host::new(&host::load(&built.clap()), 48_000, 2);
    host.play(&signal::programme(1, 48_000, 10.0));
    screen.open(host.plugin.as_clap(), Some(1.0))?;
    until(&mut screen, &mut host, "drawing", is_drawn)?;
    // The first audio under an open editor sets up the spectrum and the downmix, which stay and are no leak.
    screen.play(&mut host, &signal::tone(&[(-23.0, 0.5)]))?;

    screen.resize(GuiSize { width: 1200, height: 720 })?;
    until(&mut screen, &mut host, "saving the size", |_, host| {
        Ok(host.plugin.field("settings")["window"] == json!([1200, 720]))
    })?;
    screen.close(host.plugin.as_clap());
    screen.open(host.plugin.as_clap(), Some(1.0))?;
    ensure!(
        host.plugin.as_clap().with_gui(|gui, handle| gui.get_size(handle))
            == Some(GuiSize { width: 1200, height: 720 }),
        "the size was not restored"
    );
    screen.close(host.plugin.as_clap());
    reopen(&mut screen, &mut host)?;
    // Otherwise this instance would be the first row of the next one's Stems tab.
    drop(host);
    super::edits::test(&mut screen, built)?;
    super::keys::test(&mut screen, built)?;
    super::scaling::test(&mut screen, built)
}

fn reopen(screen: &mut Screen, host: &mut Host) -> Result<()> {
    let (blip, [first_kb, first_threads]) = (signal::tone(&[(-23.0, 0.03)]), footprint()?);
    for opening in 1..=OPENINGS {
        screen.open(host.plugin.as_clap(), Some(1.0))?;
        screen.play(host, &blip)?;
        if opening == OPENINGS {
            until(screen, host, "drawing again", is_drawn)?;
        }
        screen.close(host.plugin.as_clap());
        // Read at once: a window that outlived its closing would still hold Mesa's 25 MB.
        let grown_kb = footprint()?[0].saturating_sub(first_kb);
        ensure!(
            grown_kb <= opening * MOST_KB_PER_OPENING + PASSING_KB,
            "the heap grew by {grown_kb} kB in {opening} openings"
        );
    }
    println!("{OPENINGS} openings: {first_kb} kB of heap before, {} after", footprint()?[0]);
    // The clipboard's thread is told to end, and is not waited for.
    until(screen, host, "the end of the editor's threads", |_, _| Ok(footprint()?[1] <= first_threads))
}
