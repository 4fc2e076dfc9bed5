//! Runs egui in a baseview window. The adapter on crates.io throws dropped files away, and cannot be wrapped.

use super::input::{self, Input};
use super::painter::Painter;
use baseview::dpi::LogicalSize;
use baseview::{
    DropData, DropEffect, Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle,
    WindowContext, WindowHandler, WindowSize,
};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{CursorIcon, OutputCommand, Ui, ViewportCommand, ViewportId};
use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// The window looks for a request to repaint this often.
const POLL_PERIOD: Duration = Duration::from_micros(15_625);

/// Asks a window to repaint, from any thread.
#[derive(Clone, Default)]
pub struct RepaintFlag(Arc<AtomicBool>);

impl RepaintFlag {
    pub fn request_repaint(&self) {
        self.0.store(true, Relaxed);
    }
}

/// What a window shows.
pub trait Contents: 'static {
    fn build(&mut self, context: &egui::Context, window: &WindowContext) -> Result<(), HandlerError>;
    fn ui(&mut self, ui: &mut Ui, window: &WindowContext);
    fn take_dropped(&mut self, paths: Vec<PathBuf>);
    fn resized(&mut self, _: WindowSize) {}
}

/// The system may send an event from inside a call that a frame makes, so no cell is held across such a call but
/// that of the contents, which events only try.
pub struct EguiWindow<C> {
    contents: RefCell<C>,
    input: RefCell<Input>,
    dropped: RefCell<Vec<PathBuf>>,
    clipboard: RefCell<Option<ClipboardContext>>,
    painter: RefCell<Painter>,
    context: egui::Context,
    cursor: Cell<CursorIcon>,
    repaint: RepaintFlag,
    opened_at: Instant,
    _poll_timer: TimerHandle,
    window: WindowContext,
}

impl<C: Contents> EguiWindow<C> {
    pub fn new(window: WindowContext, mut contents: C, repaint: RepaintFlag) -> Result<Self, HandlerError> {
        let (context, waker) = (egui::Context::default(), window.waker());
        let painter = Painter::new(&window)?;
        context.set_request_repaint_callback(move |request| waker.request_redraw_after(request.delay));
        contents.build(&context, &window)?;
        Ok(Self {
            contents: contents.into(),
            input: RefCell::default(),
            dropped: RefCell::default(),
            clipboard: ClipboardContext::new().ok().into(),
            painter: painter.into(),
            context,
            cursor: Cell::default(),
            repaint,
            opened_at: Instant::now(),
            _poll_timer: window.create_timer(POLL_PERIOD)?,
            window,
        })
    }

    fn obey(&self, output: &mut egui::FullOutput) {
        let commands = output.viewport_output.remove(&ViewportId::ROOT).map(|viewport| viewport.commands);
        for command in commands.into_iter().flatten() {
            match command {
                ViewportCommand::Close => self.window.request_close(),
                // A host may refuse, and the editor then fits the size that it has.
                ViewportCommand::InnerSize(size) => {
                    _ = self.window.resize(LogicalSize::new(f64::from(size.x), f64::from(size.y)))
                }
                _ => {}
            }
        }
        for command in output.platform_output.commands.drain(..) {
            if let (OutputCommand::CopyText(text), Some(clipboard)) =
                (command, &mut *self.clipboard.borrow_mut())
            {
                _ = clipboard.set_contents(text);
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

    fn on_drag(&self, event: &MouseEvent) -> Option<EventStatus> {
        match event {
            MouseEvent::DragDropped { data: DropData::Files(paths), .. } => {
                self.dropped.borrow_mut().extend_from_slice(paths);
                self.window.request_redraw();
            }
            MouseEvent::DragEntered { data: DropData::Files(_), .. }
            | MouseEvent::DragMoved { data: DropData::Files(_), .. } => {}
            _ => return None,
        }
        // A file manager deletes what it thinks was moved.
        Some(EventStatus::AcceptDrop(DropEffect::Copy))
    }
}

impl<C: Contents> WindowHandler for EguiWindow<C> {
    fn draw(&self) -> Result<(), HandlerError> {
        let Ok(mut contents) = self.contents.try_borrow_mut() else { return Ok(()) };
        let dropped = self.dropped.take();
        if !dropped.is_empty() {
            contents.take_dropped(dropped);
        }
        let mut input = self.input.borrow_mut().for_frame(self.window.size());
        input.time = Some(self.opened_at.elapsed().as_secs_f64());
        input.max_texture_side = Some(self.painter.borrow().max_texture_side());
        let mut output = self.context.run_ui(input, |ui| contents.ui(ui, &self.window));
        drop(contents);
        self.obey(&mut output);
        self.painter.borrow_mut().paint(&self.window, &self.context, output)
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        if let Ok(mut contents) = self.contents.try_borrow_mut() {
            contents.resized(size);
        }
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        if let Event::Mouse(mouse) = &event {
            if let Some(status) = self.on_drag(mouse) {
                return status;
            }
            // A window inside a host's does not get the keyboard by being clicked.
            if matches!(mouse, MouseEvent::ButtonPressed { .. }) && !self.window.has_focus() {
                _ = self.window.focus();
            }
        }
        let paste = || self.clipboard.borrow_mut().as_mut()?.get_contents().ok();
        self.input.borrow_mut().add(&event, self.window.scale_factor(), paste);
        self.window.request_redraw();
        let is_ours = match &event {
            Event::Keyboard(key) => crate::editor::focus::KeyUse::of(&self.context).takes(input::key_of(key)),
            Event::Mouse(_) => {
                self.context.egui_is_using_pointer() || self.context.egui_wants_pointer_input()
            }
            _ => true,
        };
        if is_ours { EventStatus::Captured } else { EventStatus::Ignored }
    }

    fn poll(&self) {
        if self.repaint.0.swap(false, Relaxed) {
            self.window.request_redraw();
        }
    }

    fn on_timer(&self, _: &TimerHandle) {
        self.poll();
    }
}
