//! What a host hears from the real editor while it sends no audio, and what it gets back at the end.

use super::open_editor::{
    COMPACT_BUTTON, FIRST_STEMS_NAME, OpenEditor, PAUSE_BUTTON, Session, open_descriptors,
};
use crate::build::Built;
use crate::window::Screen;
use anyhow::{Context, Result, ensure};
use loudline_rig::host::gui::GuiSize;
use loudline_rig::host::{FORMATS, Format, Host, parse_state};
use serde_json::json;
use std::time::{Duration, Instant};

/// VST3's codes for these keys.
const KEY_RETURN: i16 = 4;
const KEY_SPACE: i16 = 7;
const KEY_END: i16 = 9;

pub fn test(screen: &mut Screen, built: &Built) -> Result<()> {
    for format in FORMATS {
        edit(screen, built, format).with_context(|| format!("in {format:?}"))?;
        reopen(screen, built, format).with_context(|| format!("in {format:?}"))?;
    }
    Ok(())
}

fn edit(screen: &mut Screen, built: &Built, format: Format) -> Result<()> {
    let mut host = Host::of(format, &built.clap(), 48_000, 2);
    host.configure(json!({"tab": "stems", "name": "A", "is_set_up": true}));
    if format == Format::Clap {
        host.plugin.as_clap().ignores_callback_requests = true;
    }
    let mut session = Session::open(screen, host, format)?;
    ensure!(session.host.plugin.times_marked_dirty() == 0, "opening the editor changed the project");

    session.click(PAUSE_BUTTON)?;
    session.until("marking the project", |session| Ok(session.host.plugin.times_marked_dirty() > 0))?;
    ensure!(parse_state(&session.host.plugin.save())["params"]["pause"] == json!({"bool": true}));
    session.host.stop();
    ensure!(
        session.host.edits() == [session.host.plugin.change("Pause", "On")],
        "the host was not told of the edit"
    );

    if format == Format::Vst3 {
        type_through_the_host(&mut session)?;
    }
    session.click(COMPACT_BUTTON)?;
    session.until("shrinking", |session| {
        Ok(session.screen.x_window()?.size()? == GuiSize { width: 260, height: 320 })
    })?;
    session.close()
}

fn type_through_the_host(session: &mut Session) -> Result<()> {
    let press = |session: &Session, character, code| matches!(&session.editor, OpenEditor::Vst3(view) if view.press(character, code));
    ensure!(!press(session, ' ', KEY_SPACE), "Space was taken from the host with no field in focus");
    session.click(FIRST_STEMS_NAME)?;
    session.until("the focus", |session| Ok(press(session, '\0', KEY_END)))?;
    for (character, code) in [('\0', KEY_SPACE), ('é', 0), ('\r', KEY_RETURN)] {
        ensure!(press(session, character, code), "the field refused a key");
    }
    session.until("typing", |session| Ok(session.host.plugin.field("settings")["name"] == "A é"))?;

    session.click(FIRST_STEMS_NAME)?;
    session.until("the focus", |session| Ok(press(session, '\0', KEY_END)))?;
    let shortcuts = |session: &Session, letters: &str| matches!(&session.editor, OpenEditor::Vst3(view) if letters.chars().all(|letter| view.press_with_command(letter)));
    ensure!(!shortcuts(session, "s"), "the field took the host's shortcut for saving");
    ensure!(shortcuts(session, "ac"), "the field refused to copy");
    // The copy reaches the clipboard only with the next frame.
    session.until("pasting", |session| {
        Ok(shortcuts(session, "avv") && session.host.plugin.field("settings")["name"] == "A éA é")
    })
}

fn reopen(screen: &mut Screen, built: &Built, format: Format) -> Result<()> {
    let mut host = Host::of(format, &built.clap(), 48_000, 2);
    let before = open_descriptors()?;
    for _ in 0..5 {
        let editor = OpenEditor::open(screen, &mut *host.plugin, format)?;
        editor.turn(screen, &mut *host.plugin)?;
        editor.close(screen, &mut *host.plugin)?;
    }
    // The clipboard's thread closes its own a moment later.
    let start = Instant::now();
    while open_descriptors()? > before {
        ensure!(
            start.elapsed() < Duration::from_secs(20),
            "{} descriptors stay open",
            open_descriptors()? - before
        );
        screen.wait();
    }
    Ok(())
}
