//! Whose the real keyboard is, after a click on a button, in the graph and in a field.

use super::open_editor::{FIRST_STEMS_NAME, GRAPH, RESET_BUTTON, Session};
use crate::build::Built;
use crate::window::Screen;
use crate::x_window::{XWindow, xdotool};
use anyhow::{Context, Result, ensure};
use loudline_rig::host::{FORMATS, Format, Host};
use loudline_rig::signal;
use serde_json::json;

const STEMS_TAB: [u32; 2] = [440, 202];

pub fn test(screen: &mut Screen, built: &Built) -> Result<()> {
    FORMATS
        .into_iter()
        .try_for_each(|format| test_in(screen, built, format).with_context(|| format!("in {format:?}")))
}

fn test_in(screen: &mut Screen, built: &Built, format: Format) -> Result<()> {
    let mut host = Host::of(format, &built.clap(), 48_000, 2);
    host.configure(json!({"name": "A", "is_set_up": true}));
    host.play(&signal::programme(1, 48_000, 10.0));
    let mut session = Session::open(screen, host, format)?;
    xdotool(&["windowfocus", "--sync", &session.screen.id()?])?;

    session.click(GRAPH)?;
    until_editor_has_keyboard(&mut session, true)?;
    host_gets(&mut session, "Left space ctrl+z Right Home", &["Space", "ctrl+KeyZ", "Home"])?;
    host_gets(&mut session, "Escape Left", &["ArrowLeft"])?;
    until_editor_has_keyboard(&mut session, false)?;

    ensure!(!session.host.plugin.field("measurement").is_null());
    session.click(RESET_BUTTON)?;
    host_gets(&mut session, "ctrl+s ctrl+z space Return", &["ctrl+KeyS", "ctrl+KeyZ", "Space", "Enter"])?;
    session.until("the reset", |session| Ok(session.host.plugin.field("measurement").is_null()))?;
    until_editor_has_keyboard(&mut session, false)?;

    session.host.play(&signal::programme(1, 48_000, 5.0));
    session.click(STEMS_TAB)?;
    session.until("the field's taking the keyboard", |session| {
        session.click(FIRST_STEMS_NAME)?;
        (0..10).for_each(|_| session.screen.wait());
        Ok(XWindow::with_keyboard()? == session.screen.x_window()?.editor()?)
    })?;
    host_gets(&mut session, "End space b ctrl+s F5 Return space", &["ctrl+KeyS", "F5", "Space"])?;
    session.until("typing", |session| Ok(session.host.plugin.field("settings")["name"] == "A b"))?;
    until_editor_has_keyboard(&mut session, false)?;
    session.close()
}

fn until_editor_has_keyboard(session: &mut Session, has_it: bool) -> Result<()> {
    let editor = session.screen.x_window()?.editor()?;
    let what = if has_it { "taking the keyboard" } else { "giving the keyboard back" };
    session.until(what, |_| Ok((XWindow::with_keyboard()? == editor) == has_it))
}

fn host_gets(session: &mut Session, pressed: &str, expected: &[&str]) -> Result<()> {
    session.screen.wait();
    session.screen.state.keys.clear();
    xdotool(&Vec::from_iter(std::iter::once("key").chain(pressed.split(' '))))?;
    let outcome = session.until("that", |session| Ok(session.screen.state.keys == expected));
    outcome.with_context(|| format!("of {pressed}, the host got {:?}", session.screen.state.keys))
}
