//! A window for the plugin's editor to sit in.

use crate::x_window::{XWindow, xdotool};
use anyhow::{Context, Result};
use loudline_rig::host::{ClapInstance, Host, Transport, gui};
use loudline_rig::signal::Audio;
use std::process::Command;
use std::time::{Duration, Instant};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::{ElementState, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{KeyCode, PhysicalKey};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::window::{Window, WindowId};

pub struct Screen {
    events: EventLoop<()>,
    pub state: State,
}

#[derive(Default)]
pub struct State {
    window: Option<Window>,
    resized: Option<PhysicalSize<u32>>,
    pub is_closed: bool,
    /// The keys that have reached the host, with `ctrl+` before those that were pressed with it.
    pub keys: Vec<String>,
    is_ctrl_down: bool,
}

impl ApplicationHandler for State {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.window = self
            .window
            .take()
            .or_else(|| events.create_window(Window::default_attributes().with_title("Loudline")).ok());
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => self.is_closed = true,
            WindowEvent::Resized(size) => self.resized = Some(size),
            WindowEvent::ModifiersChanged(held) => self.is_ctrl_down = held.state().control_key(),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => {
                if let PhysicalKey::Code(code) = event.physical_key
                    && code != KeyCode::ControlLeft
                    && event.state == ElementState::Pressed
                {
                    self.keys.push(format!("{}{code:?}", if self.is_ctrl_down { "ctrl+" } else { "" }));
                }
            }
            _ => {}
        }
    }
}

/// macOS counts in points, and the others in pixels.
const IN_POINTS: bool = cfg!(target_os = "macos");

impl Screen {
    /// Fails where there is no display.
    pub fn connect() -> Result<Self> {
        let mut screen = Self { events: EventLoop::new()?, state: State::default() };
        screen.events.pump_app_events(Some(Duration::ZERO), &mut screen.state);
        screen.window()?;
        Ok(screen)
    }

    fn window(&self) -> Result<&Window> {
        self.state.window.as_ref().context("no window could be opened")
    }

    /// The window as X11's tools name it.
    pub fn id(&self) -> Result<String> {
        Ok(u64::from(self.window()?.id()).to_string())
    }

    pub fn x_window(&self) -> Result<XWindow> {
        self.id().map(XWindow)
    }

    /// With no window manager, winit would wait for ever before it hid the window a second time.
    pub fn set_visible(&self, is_visible: bool) -> Result<()> {
        xdotool(&[if is_visible { "windowmap" } else { "windowunmap" }, "--sync", &self.id()?]).map(drop)
    }

    pub fn resize(&self, gui::GuiSize { width, height }: gui::GuiSize) -> Result<()> {
        let size: Size = if IN_POINTS {
            LogicalSize::new(width, height).into()
        } else {
            PhysicalSize::new(width, height).into()
        };
        _ = self.window()?.request_inner_size(size);
        Ok(())
    }

    /// With no `scale`, the screen's own. Gives the size that the editor asks for.
    pub fn open(&mut self, plugin: &mut ClapInstance, scale: Option<f64>) -> Result<gui::GuiSize> {
        let window = self.window()?;
        let size = plugin.with_gui(|gui, handle| {
            let api_type = gui::GuiApiType::default_for_current_platform()
                .context("this system has no window type in CLAP")?;
            gui.create(handle, gui::GuiConfiguration { api_type, is_floating: false })?;
            if !IN_POINTS {
                gui.set_scale(handle, scale.unwrap_or(window.scale_factor()))?;
            }
            // SAFETY: the window outlives the editor, which `close` destroys.
            unsafe {
                gui.set_parent(handle, gui::Window::from_window(window).context("the window has no handle")?)?
            };
            gui.show(handle)?;
            gui.get_size(handle).context("the editor has no size")
        })?;
        self.state.resized = None;
        self.resize(size)?;
        Ok(size)
    }

    /// Serves the window alone for a moment.
    pub fn wait(&mut self) {
        for _ in 0..20 {
            self.events.pump_app_events(Some(Duration::from_millis(5)), &mut self.state);
        }
    }

    pub fn close(&mut self, plugin: &mut ClapInstance) {
        plugin.with_gui(|gui, handle| gui.destroy(handle));
    }

    /// Serves the window once. Gives its size if that has changed.
    pub fn pump(&mut self) -> Result<Option<gui::GuiSize>> {
        self.events.pump_app_events(Some(Duration::from_millis(5)), &mut self.state);
        let scale = if IN_POINTS { self.window()?.scale_factor() } else { 1.0 };
        let size = self.state.resized.take().map(|size| size.to_logical::<u32>(scale));
        Ok(size.map(|size| gui::GuiSize { width: size.width, height: size.height }))
    }

    /// Serves the window and the plugin for a moment.
    pub fn turn(&mut self, plugin: &mut ClapInstance) -> Result<()> {
        if let Some(size) = self.pump()? {
            // The editor refuses a size under its least, and then keeps the size that it has.
            _ = plugin.with_gui(|gui, handle| gui.set_size(handle, size));
        }
        plugin.serve().map_or(Ok(()), |size| self.resize(size))
    }

    /// Plays at the audio's own speed, until it ends or the window is closed.
    pub fn play(&mut self, host: &mut Host, audio: &Audio) -> Result<()> {
        let (start, mut done) = (Instant::now(), 0);
        while done < audio[0].len() && !self.state.is_closed {
            let due = ((start.elapsed().as_secs_f64() * f64::from(host.player.rate_hz)) as usize)
                .min(audio[0].len())
                .min(done + 8192);
            host.player.process(audio, done..due, Transport::Playing);
            done = due;
            self.turn(host.plugin.as_clap())?;
        }
        Ok(())
    }

    /// Needs X11 and ImageMagick.
    pub fn capture(&self, path: &std::path::Path) -> Result<()> {
        crate::shell::run(
            Command::new("import").args(["-silent", "-window", &self.id()?, "-strip"]).arg(path),
        )
    }
}
