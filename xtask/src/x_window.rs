//! Any program's window under X11, as a user sees and handles it.

use crate::shell;
use anyhow::{Context, Result};
use loudline_rig::host::gui::GuiSize;
use std::process::Command;

/// A drawn editor has more colours than this, and a blank one has a handful.
const FEWEST_COLOURS: u32 = 200;

#[derive(Clone, Debug, PartialEq)]
pub struct XWindow(pub String);

pub fn xdotool(arguments: &[&str]) -> Result<String> {
    Ok(shell::output(Command::new("xdotool").args(arguments))?.trim().to_owned())
}

impl XWindow {
    /// Returns the visible windows whose titles match a regular expression.
    pub fn titled(pattern: &str) -> Vec<Self> {
        // xdotool fails if it finds none.
        let ids = xdotool(&["search", "--onlyvisible", "--name", pattern]).unwrap_or_default();
        ids.lines().map(|id| Self(id.to_owned())).collect()
    }

    pub fn with_keyboard() -> Result<Self> {
        xdotool(&["getwindowfocus", "-f"]).map(Self)
    }

    /// Returns the editor's own window, at whatever depth it lies in this one.
    pub fn editor(&self) -> Result<Self> {
        let tree = shell::output(Command::new("xwininfo").args(["-int", "-tree", "-id", &self.0]))?;
        let id = tree.lines().find_map(|line| line.split_once(r#" "Loudline": ("#));
        Ok(Self(id.with_context(|| format!("there is no editor in {tree}"))?.0.trim().to_owned()))
    }

    pub fn size(&self) -> Result<GuiSize> {
        let geometry = xdotool(&["getwindowgeometry", "--shell", &self.0])?;
        let value = |name: &str| {
            geometry.lines().find_map(|line| line.strip_prefix(name)).unwrap_or_default().parse()
        };
        Ok(GuiSize { width: value("WIDTH=")?, height: value("HEIGHT=")? })
    }

    pub fn is_drawn(&self) -> Result<bool> {
        let mut count = Command::new("import");
        count.args(["-silent", "-window", &self.0, "-format", "%k", "info:"]);
        Ok(shell::output(&mut count)?.trim().parse::<u32>()? > FEWEST_COLOURS)
    }

    /// Returns the command that moves the pointer to a place in the window, to which more steps can be added.
    pub fn point_at(&self, place_px: [u32; 2]) -> Command {
        let mut command = Command::new("xdotool");
        command.args(["mousemove", "--window", &self.0]).args(place_px.map(|pixels| pixels.to_string()));
        command
    }

    pub fn click(&self, place_px: [u32; 2]) -> Result<()> {
        shell::run(self.point_at(place_px).args(["click", "1"]))
    }
}
