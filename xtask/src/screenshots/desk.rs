//! An open editor, and a real pointer to work it with.

use crate::shell;
use crate::window::Screen;
use anyhow::Result;
use loudline_rig::host::Host;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

pub const NOWHERE: [u32; 2] = [4, 4];

pub struct Desk<'a> {
    pub screen: &'a mut Screen,
    pub master: Host,
}

impl Desk<'_> {
    pub fn wait(&mut self) -> Result<()> {
        let start = Instant::now();
        while start.elapsed().as_millis() < 900 {
            self.screen.turn(self.master.plugin.as_clap())?;
        }
        Ok(())
    }

    /// Moves the pointer, and then does xdotool's `action` with the first button.
    pub fn point(&mut self, [x, y]: [u32; 2], action: Option<&str>) -> Result<()> {
        let place = [x, y].map(|pixels| pixels.to_string());
        shell::run(Command::new("xdotool").args(["mousemove", "--window", &self.screen.id()?]).args(place))?;
        self.wait()?;
        if let Some(action) = action {
            shell::run(Command::new("xdotool").args([action, "1"]))?;
        }
        self.wait()
    }

    /// Types into the field that has the focus, in place of what it holds, and presses Enter.
    pub fn enter(&mut self, text: &str) -> Result<()> {
        for words in [["key", "ctrl+a"], ["type", text], ["key", "Return"]] {
            shell::run(Command::new("xdotool").args(words))?;
            self.wait()?;
        }
        Ok(())
    }

    pub fn capture(&mut self, path: &Path) -> Result<()> {
        self.point(NOWHERE, None)?;
        self.screen.capture(path)
    }
}
