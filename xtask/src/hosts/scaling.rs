//! The editor's size at 100, 150 and 200 %, as the host is told it and as X11 has it.

use super::open_editor::{COMPACT_BUTTON, OpenEditor, Session};
use crate::build::Built;
use crate::shell;
use crate::window::Screen;
use anyhow::{Result, ensure};
use loudline_rig::host::gui::GuiSize;
use loudline_rig::host::{FORMATS, Format, Host};
use std::process::Command;

const POINTS: [f64; 2] = [1120.0, 700.0];

/// Who tells the editor of the scale.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Desktop,
    Host,
    Both,
}

pub fn test(screen: &mut Screen, built: &Built) -> Result<()> {
    for scale in [1.0, 1.5, 2.0] {
        for source in [Source::Desktop, Source::Host, Source::Both] {
            set_desktop_scale(Some(scale).filter(|_| source != Source::Host))?;
            let of_host = Some(scale).filter(|_| source != Source::Desktop);
            let [width, height] = POINTS.map(|points| (points * scale) as u32);
            for format in FORMATS {
                let mut host = Host::of(format, &built.clap(), 48_000, 2);
                for opening in 1..=3 {
                    let sizes = sizes_in(screen, &mut host, format, of_host)?;
                    ensure!(
                        sizes == [GuiSize { width, height }; 2],
                        "{format:?}, opening {opening} at {scale} from {source:?}: told and drawn are {sizes:?}"
                    );
                }
            }
        }
    }
    // The host's scale wins over the desktop's.
    set_desktop_scale(Some(1.25))?;
    FORMATS.into_iter().try_for_each(|format| follows_a_change(screen, built, format))?;
    set_desktop_scale(None)
}

fn follows_a_change(screen: &mut Screen, built: &Built, format: Format) -> Result<()> {
    let mut session = Session::open(screen, Host::of(format, &built.clap(), 48_000, 2), format)?;
    let until_size = |session: &mut Session, size: GuiSize| {
        session.until(&format!("{size:?} in {format:?}"), |session| {
            let window = session.screen.x_window()?;
            Ok([window.size()?, window.editor()?.size()?] == [size; 2] && window.is_drawn()?)
        })
    };
    for scale in [1.0, 1.5] {
        session.editor.set_scale(&mut *session.host.plugin, scale)?;
        let [width, height] = POINTS.map(|points| (points * scale) as u32);
        until_size(&mut session, GuiSize { width, height })?;
    }
    // The button is there only if the editor is drawn at the new scale too.
    session.click(COMPACT_BUTTON.map(|points| points * 3 / 2))?;
    until_size(&mut session, GuiSize { width: 390, height: 480 })?;
    let saved = session.host.plugin.field("settings")["window"].clone();
    ensure!(saved == serde_json::json!([1120, 700]), "a change of scale made the saved size {saved}");
    session.close()
}

fn set_desktop_scale(scale: Option<f64>) -> Result<()> {
    let resources = scale.map_or(String::new(), |scale| format!("Xft.dpi: {}", 96.0 * scale));
    shell::run(Command::new("xprop").args([
        "-root",
        "-f",
        "RESOURCE_MANAGER",
        "8s",
        "-set",
        "RESOURCE_MANAGER",
        &resources,
    ]))
}

/// Opens and closes the editor. Gives the size that the host last had, and that of the editor's window.
fn sizes_in(
    screen: &mut Screen,
    host: &mut Host,
    format: Format,
    scale: Option<f64>,
) -> Result<[GuiSize; 2]> {
    let plugin = &mut *host.plugin;
    let editor = OpenEditor::create(plugin, format)?;
    scale.map(|scale| editor.set_scale(plugin, scale)).transpose()?;
    screen.resize(editor.size(plugin)?)?;
    screen.wait();
    editor.set_parent(screen, plugin)?;
    (0..20).try_for_each(|_| editor.turn(screen, plugin))?;
    let sizes = [editor.size(plugin)?, screen.x_window()?.editor()?.size()?];
    editor.close(screen, plugin)?;
    Ok(sizes)
}
