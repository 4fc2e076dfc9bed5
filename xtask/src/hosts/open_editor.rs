//! An editor that is open in the screen's window, in either format.

use crate::window::Screen;
use anyhow::{Context, Result, ensure};
use loudline_rig::host::gui::{self, GuiSize};
use loudline_rig::host::{Format, Host, Instance, View};
use std::time::{Duration, Instant};

/// Where they are in the editor at its first size, in points.
pub const PAUSE_BUTTON: [u32; 2] = [925, 22];
pub const RESET_BUTTON: [u32; 2] = [1000, 22];
pub const COMPACT_BUTTON: [u32; 2] = [106, 63];
pub const GRAPH: [u32; 2] = [700, 560];
pub const FIRST_STEMS_NAME: [u32; 2] = [400, 340];

pub const FIRST_SIZE: GuiSize = GuiSize { width: 1120, height: 700 };

pub enum OpenEditor {
    Clap,
    Vst3(View),
}

impl OpenEditor {
    /// Makes the editor, which has no parent yet.
    pub fn create(plugin: &mut dyn Instance, format: Format) -> Result<Self> {
        if format == Format::Vst3 {
            return Ok(Self::Vst3(plugin.as_vst3().view()));
        }
        let kind = gui::GuiConfiguration { api_type: gui::GuiApiType::X11, is_floating: false };
        plugin.as_clap().with_gui(|gui, handle| gui.create(handle, kind))?;
        Ok(Self::Clap)
    }

    pub fn open(screen: &mut Screen, plugin: &mut dyn Instance, format: Format) -> Result<Self> {
        let editor = Self::create(plugin, format)?;
        screen.resize(editor.size(plugin)?)?;
        editor.set_parent(screen, plugin)?;
        if format == Format::Clap {
            plugin.as_clap().with_gui(|gui, handle| gui.show(handle))?;
        }
        Ok(editor)
    }

    pub fn set_parent(&self, screen: &Screen, plugin: &mut dyn Instance) -> Result<()> {
        let id: usize = screen.id()?.parse()?;
        match self {
            // SAFETY: the screen's window outlives the view.
            Self::Vst3(view) => unsafe { view.attach(id as *mut _) },
            Self::Clap => plugin.as_clap().with_gui(|gui, handle| {
                // SAFETY: the screen's window outlives the editor.
                unsafe { gui.set_parent(handle, gui::Window::from_x11_handle(id as _)) }
            })?,
        }
        Ok(())
    }

    pub fn size(&self, plugin: &mut dyn Instance) -> Result<GuiSize> {
        match self {
            Self::Vst3(view) => Ok(view.size()),
            Self::Clap => {
                plugin.as_clap().with_gui(|gui, handle| gui.get_size(handle)).context("it has no size")
            }
        }
    }

    pub fn set_size(&self, plugin: &mut dyn Instance, size: GuiSize) -> Result<()> {
        match self {
            Self::Vst3(view) => ensure!(view.resize(size), "the size was refused"),
            Self::Clap => plugin.as_clap().with_gui(|gui, handle| gui.set_size(handle, size))?,
        }
        Ok(())
    }

    pub fn set_scale(&self, plugin: &mut dyn Instance, scale: f64) -> Result<()> {
        match self {
            Self::Vst3(view) => view.set_scale(scale),
            Self::Clap => plugin.as_clap().with_gui(|gui, handle| gui.set_scale(handle, scale))?,
        }
        Ok(())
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

/// An editor with its host and its screen.
pub struct Session<'a> {
    pub screen: &'a mut Screen,
    pub editor: OpenEditor,
    pub host: Host,
}

impl<'a> Session<'a> {
    /// Returns once the editor has painted.
    pub fn open(screen: &'a mut Screen, mut host: Host, format: Format) -> Result<Self> {
        let editor = OpenEditor::open(screen, &mut *host.plugin, format)?;
        let mut session = Self { screen, editor, host };
        session.until("drawing", |session| session.screen.x_window()?.is_drawn())?;
        Ok(session)
    }

    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> Result<bool>) -> Result<()> {
        let start = Instant::now();
        while !holds(self)? {
            ensure!(start.elapsed() < Duration::from_secs(30), "{what} never happened");
            (0..10).try_for_each(|_| self.editor.turn(self.screen, &mut *self.host.plugin))?;
        }
        Ok(())
    }

    pub fn click(&self, place_px: [u32; 2]) -> Result<()> {
        self.screen.x_window()?.click(place_px)
    }

    pub fn close(mut self) -> Result<()> {
        self.editor.close(self.screen, &mut *self.host.plugin)
    }
}

pub fn open_descriptors() -> Result<usize> {
    Ok(std::fs::read_dir("/proc/self/fd")?.count())
}
