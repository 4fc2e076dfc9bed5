//! An editor that is open in the screen's window, in either format.

use crate::shell;
use crate::window::Screen;
use anyhow::{Result, ensure};
use loudline_rig::host::gui::GuiSize;
use loudline_rig::host::{Format, Instance, View};
use std::process::Command;

/// Where they are in the editor at its first size, in points.
pub const PAUSE_BUTTON: [u32; 2] = [925, 27];
pub const RESET_BUTTON: [u32; 2] = [1000, 27];
pub const COMPACT_BUTTON: [u32; 2] = [106, 73];

pub enum OpenEditor {
    Clap,
    Vst3(View),
}

impl OpenEditor {
    pub fn open(screen: &mut Screen, plugin: &mut dyn Instance, format: Format) -> Result<Self> {
        if format == Format::Clap {
            screen.open(plugin.as_clap(), Some(1.0))?;
            return Ok(Self::Clap);
        }
        let view = plugin.as_vst3().view();
        screen.resize(view.size())?;
        // SAFETY: the screen's window outlives the view.
        unsafe { view.attach(screen.id()?.parse::<usize>()? as *mut _) };
        Ok(Self::Vst3(view))
    }

    /// Serves the window and the plugin for a moment.
    pub fn turn(&self, screen: &mut Screen, plugin: &mut dyn Instance) -> Result<()> {
        let Self::Vst3(view) = self else { return screen.turn(plugin.as_clap()) };
        if let Some(size) = screen.pump()? {
            view.resize(size);
        }
        view.serve().map_or(Ok(()), |size| screen.resize(size))
    }

    /// Fails if the plugin keeps a timer, a handler or a reference of the host's.
    pub fn close(self, screen: &mut Screen, plugin: &mut dyn Instance) -> Result<()> {
        let kept = match self {
            Self::Clap => {
                screen.close(plugin.as_clap());
                plugin.as_clap().timer_count()
            }
            Self::Vst3(view) => view.close(),
        };
        ensure!(kept == 0, "the closed editor has kept {kept} timers, handlers or references");
        Ok(())
    }
}

/// The pointer rests before it clicks, since egui needs a frame to learn where it is.
pub fn click(screen: &Screen, [x, y]: [u32; 2]) -> Result<Command> {
    let mut command = Command::new("xdotool");
    command.args([
        "mousemove",
        "--window",
        &screen.id()?,
        &x.to_string(),
        &y.to_string(),
        "sleep",
        "0.3",
        "click",
        "1",
    ]);
    Ok(command)
}

/// The size of the screen's window as X11 has it.
pub fn window_size(screen: &Screen) -> Result<GuiSize> {
    let geometry =
        shell::output(Command::new("xdotool").args(["getwindowgeometry", "--shell", &screen.id()?]))?;
    let value =
        |name: &str| geometry.lines().find_map(|line| line.strip_prefix(name)).unwrap_or_default().parse();
    Ok(GuiSize { width: value("WIDTH=")?, height: value("HEIGHT=")? })
}

pub fn open_descriptors() -> Result<usize> {
    Ok(std::fs::read_dir("/proc/self/fd")?.count())
}
