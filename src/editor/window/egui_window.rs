//! Runs egui in a baseview window.
//!
//! A timer decides when to paint. The library's own pacing is not used, because on X11 it waits for ever
//! if a frame is asked for before the window is mapped. On Windows and macOS the system calls all of this
//! on the host's thread, so no panic may leave it.

use super::input::Input;
use super::key_use::KeyUse;
use super::native::NativeWindow;
use super::painter::Painter;
use super::schedule::Schedule;
use crate::editor::theme;
use crate::plugin::Instance;
use baseview::{
    DropData, DropEffect, Event, EventStatus, HandlerError, MouseCursor, MouseEvent, WindowContext,
    WindowHandler, WindowSize,
};
use egui::{CursorIcon, OutputCommand, Ui, ViewportCommand, ViewportId};
use keyboard_types::{KeyState, KeyboardEvent};
use std::cell::{Cell, RefCell};
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

/// On macOS the library has a timer of its own, with about this period.
#[cfg(not(target_os = "macos"))]
const TICK: std::time::Duration = std::time::Duration::from_micros(15_625);

/// Asks a window to repaint, from any thread.
#[derive(Clone, Default)]
pub struct RepaintFlag(Arc<AtomicBool>);

impl RepaintFlag {
    pub fn request_repaint(&self) {
        self.0.store(true, Relaxed);
    }
}

/// What a window shows. The defaults are those of a window that no host holds.
pub trait Contents: 'static {
    const HAS_HOST: bool = false;

    fn ui(&self, ui: &mut Ui);
    fn take_dropped(&self, paths: Vec<PathBuf>);

    fn pixels_per_point(&self, window: &WindowContext) -> f64 {
        window.scale_factor()
    }

    /// The size is in the system's points, whatever the size of the text. The desktop may refuse, and the editor then fits the size that it has.
    fn ask_for_size(&self, points: egui::Vec2, window: &WindowContext) {
        _ = window.resize(baseview::dpi::LogicalSize::new(f64::from(points.x), f64::from(points.y)));
    }

    fn resized(&self, _: WindowSize) {}

    fn offered_keys(&self) -> Vec<KeyboardEvent> {
        Vec::new()
    }

    fn after_frame(&self, _: &egui::Context, _: &NativeWindow) {}

    /// The host may be called from here, and may do anything to the window meanwhile.
    fn after_tick(&self, _: &WindowContext, _: &NativeWindow) {}
}

/// All that a failed frame can leave in disorder.
struct Canvas {
    context: egui::Context,
    painter: Painter,
}

impl Canvas {
    fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let context = egui::Context::default();
        theme::install(&context);
        Ok(Self { context, painter: Painter::new(window)? })
    }
}

/// The system may send an event from inside any call that is made to it, so no cell is borrowed across one.
pub struct EguiWindow<C> {
    contents: C,
    /// A frame takes this out, and puts it back only if all went well.
    canvas: Cell<Option<Canvas>>,
    is_in_frame: Cell<bool>,
    input: RefCell<Input>,
    dropped: RefCell<Vec<PathBuf>>,
    key_use: Cell<KeyUse>,
    cursor: Cell<CursorIcon>,
    schedule: RefCell<Schedule>,
    repaint: RepaintFlag,
    opened_at: Instant,
    instance: Arc<Instance>,
    native: NativeWindow,
    #[cfg(not(target_os = "macos"))]
    _timer: baseview::TimerHandle,
    window: WindowContext,
}

impl<C: Contents> EguiWindow<C> {
    /// Fails where the system's OpenGL will not do.
    pub fn new(
        window: WindowContext,
        contents: C,
        instance: Arc<Instance>,
        repaint: RepaintFlag,
    ) -> Result<Self, HandlerError> {
        let build = || {
            let mut schedule = Schedule::default();
            schedule.note_damage(Instant::now());
            Ok(Self {
                contents,
                canvas: Some(Canvas::new(&window)?).into(),
                is_in_frame: false.into(),
                input: RefCell::default(),
                dropped: RefCell::default(),
                key_use: KeyUse::Entering.into(),
                cursor: Cell::default(),
                schedule: schedule.into(),
                repaint,
                opened_at: Instant::now(),
                instance: instance.clone(),
                native: NativeWindow::of(&window).map_err(|cause| io::Error::other(cause.to_string()))?,
                #[cfg(not(target_os = "macos"))]
                _timer: window.create_timer(TICK)?,
                window,
            })
        };
        let built = instance.survived("opening the editor", build);
        built.unwrap_or_else(|| Err(io::Error::other("it had an internal error").into()))
    }

    fn tick(&self) {
        if self.is_in_frame.get() {
            return;
        }
        self.instance.survived("serving the editor's window", || {
            let now = Instant::now();
            if self.native.has_come_into_view() {
                self.schedule.borrow_mut().note_damage(now);
            }
            if self.repaint.0.swap(false, Relaxed) {
                self.schedule.borrow_mut().want_frame_at(now);
            }
            if self.schedule.borrow_mut().take_due(now) {
                self.frame();
            }
            self.contents.after_tick(&self.window, &self.native);
        });
    }

    fn frame(&self) {
        if self.is_in_frame.replace(true) {
            return;
        }
        let start = Instant::now();
        let painted = self.instance.survived("painting the editor", || self.try_frame());
        self.is_in_frame.set(false);
        match painted {
            Some(Ok(())) => self.schedule.borrow_mut().note_frame(start, Instant::now()),
            Some(Err(_)) | None => self.schedule.borrow_mut().note_failure(Instant::now()),
        }
    }

    fn try_frame(&self) -> Result<(), HandlerError> {
        self.key_use.set(KeyUse::Entering);
        let mut canvas = self.canvas.take().map_or_else(|| Canvas::new(&self.window), Ok)?;
        let dropped = self.dropped.take();
        if !dropped.is_empty() {
            self.contents.take_dropped(dropped);
        }
        for key in self.contents.offered_keys() {
            self.input.borrow_mut().add_key(&key);
        }
        let size = self.window.size().physical;
        let size_px = [size.width, size.height];
        let scale = self.contents.pixels_per_point(&self.window);
        let zoom =
            self.instance.config.settings().zoom_in(size_px.map(|pixels| (f64::from(pixels) / scale) as f32));
        canvas.context.options_mut(|options| options.zoom_factor = zoom);
        let mut input = self.input.borrow_mut().for_frame(size_px, scale, zoom);
        input.time = Some(self.opened_at.elapsed().as_secs_f64());
        input.max_texture_side = Some(canvas.painter.max_texture_side());
        let mut output = canvas.context.run_ui(input, |ui| self.contents.ui(ui));
        self.key_use.set(KeyUse::of(&canvas.context));
        self.contents.after_frame(&canvas.context, &self.native);
        self.obey(&mut output);
        canvas.painter.paint(size_px, &canvas.context, output)?;
        self.canvas.set(Some(canvas));
        Ok(())
    }

    fn obey(&self, output: &mut egui::FullOutput) {
        let viewport = output.viewport_output.remove(&ViewportId::ROOT);
        if let Some(at) = viewport.as_ref().and_then(|asked| Instant::now().checked_add(asked.repaint_delay))
        {
            self.schedule.borrow_mut().want_frame_at(at);
        }
        for command in viewport.into_iter().flat_map(|asked| asked.commands) {
            match command {
                ViewportCommand::Close => self.window.request_close(),
                ViewportCommand::InnerSize(points) => self.contents.ask_for_size(points, &self.window),
                _ => {}
            }
        }
        for command in output.platform_output.commands.drain(..) {
            if let OutputCommand::CopyText(text) = command {
                self.input.borrow_mut().copy(text);
            }
        }
        let icon = output.platform_output.cursor_icon;
        if self.cursor.replace(icon) != icon {
            _ = self.window.set_mouse_cursor(match icon {
                CursorIcon::Text => MouseCursor::Text,
                CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
                CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
                _ => MouseCursor::Default,
            });
        }
    }

    fn on_mouse(&self, event: &MouseEvent) -> EventStatus {
        // A file manager deletes what it thinks was moved.
        let accepted = EventStatus::AcceptDrop(DropEffect::Copy);
        match event {
            MouseEvent::DragDropped { data: DropData::Files(paths), .. } => {
                self.dropped.borrow_mut().extend_from_slice(paths);
                return accepted;
            }
            MouseEvent::DragEntered { data: DropData::Files(_), .. }
            | MouseEvent::DragMoved { data: DropData::Files(_), .. } => return accepted,
            MouseEvent::ButtonPressed { .. } | MouseEvent::WheelScrolled { .. } => {
                if let Some(place) = self.native.pointer() {
                    self.input.borrow_mut().move_pointer(place);
                }
            }
            _ => {}
        }
        self.input.borrow_mut().add_mouse(event, self.contents.pixels_per_point(&self.window));
        EventStatus::Captured
    }

    /// The host gets every release, so that no key stays down there.
    fn on_key(&self, key: &KeyboardEvent) -> EventStatus {
        let is_down = key.state == KeyState::Down;
        if is_down && self.input.borrow().may_move_focus() {
            self.frame();
        }
        let is_taken = is_down && self.key_use.get().takes(key);
        self.native.finish_key(key.state, C::HAS_HOST && !is_taken);
        if is_taken || !is_down {
            self.input.borrow_mut().add_key(key);
        } else {
            self.input.borrow_mut().hold(key.modifiers);
        }
        if is_taken { EventStatus::Captured } else { EventStatus::Ignored }
    }
}

/// No method returns an error, because the library would then close the window.
impl<C: Contents> WindowHandler for EguiWindow<C> {
    #[cfg(target_os = "macos")]
    fn on_frame(&self) -> Result<(), HandlerError> {
        self.tick();
        Ok(())
    }

    #[cfg(not(target_os = "macos"))]
    fn on_timer(&self, _: &baseview::TimerHandle) {
        self.tick();
    }

    #[cfg(not(target_os = "macos"))]
    fn damage(&self, _: baseview::DamageArea) {
        self.schedule.borrow_mut().note_damage(Instant::now());
    }

    /// The next tick paints what was damaged.
    #[cfg(not(target_os = "macos"))]
    fn draw(&self) -> Result<(), HandlerError> {
        Ok(())
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        self.schedule.borrow_mut().note_damage(Instant::now());
        self.instance.survived("resizing the editor", || self.contents.resized(size));
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        self.repaint.request_repaint();
        let handle = || match &event {
            Event::Mouse(mouse) => self.on_mouse(mouse),
            Event::Keyboard(key) => self.on_key(key),
            _ => EventStatus::Ignored,
        };
        self.instance.survived("following the mouse or the keyboard", handle).unwrap_or(EventStatus::Ignored)
    }
}

impl<C> Drop for EguiWindow<C> {
    fn drop(&mut self) {
        self.instance.survived("closing the editor", || drop(self.canvas.take()));
    }
}
