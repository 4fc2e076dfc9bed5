//! The editor's size at 100, 150 and 200 %, as the host is told it and as X11 has it.

use crate::build::Built;
use crate::shell;
use crate::window::Screen;
use anyhow::{Context, Result, ensure};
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
    set_desktop_scale(None)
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
    if format == Format::Clap {
        let plugin = host.plugin.as_clap();
        let told = screen.open(plugin, Some(scale.unwrap_or(1.0)))?;
        (0..20).try_for_each(|_| screen.turn(plugin))?;
        let drawn = child_size(screen);
        screen.close(plugin);
        return Ok([told, drawn?]);
    }
    let view = host.plugin.as_vst3().view();
    if let Some(scale) = scale {
        view.set_scale(scale);
    }
    let told = view.size();
    screen.resize(told)?;
    screen.wait();
    // SAFETY: the screen's window outlives the view.
    unsafe { view.attach(screen.id()?.parse::<usize>()? as *mut _) };
    screen.wait();
    Ok([view.wanted_size().unwrap_or(told), child_size(screen)?])
}

fn child_size(screen: &Screen) -> Result<GuiSize> {
    let tree = shell::output(Command::new("xwininfo").args(["-children", "-id", &screen.id()?]))?;
    let size = |word: &str| {
        let (width, height) = word.split_once('+')?.0.split_once('x')?;
        Some(GuiSize { width: width.parse().ok()?, height: height.parse().ok()? })
    };
    tree.split_whitespace().find_map(size).with_context(|| format!("the editor has no window in {tree}"))
}
