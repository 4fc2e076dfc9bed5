//! Turns a window's events into egui's.

use super::key_use::{editing_shortcut, is_shortcut};
use baseview::{MouseButton, MouseEvent, ScrollDelta};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, Rect, ViewportId, pos2, vec2};
use keyboard_types::{Code, KeyState, KeyboardEvent};

#[derive(Default)]
pub struct Input {
    raw: RawInput,
    pointer: Option<Pos2>,
    modifiers: Modifiers,
    /// It is opened at the first copy or paste, since on X11 it takes a thread.
    clipboard: Option<ClipboardContext>,
}

/// The two crates give keys the names that browsers do.
fn key_of(event: &KeyboardEvent) -> Option<Key> {
    match (event.code, editing_shortcut(event)) {
        // X11 makes another key of Tab under Shift.
        (Code::Tab, _) => Some(Key::Tab),
        (_, Some(letter)) => Key::from_name(&letter.to_string()),
        (_, None) => Key::from_name(&event.key.to_string()),
    }
}

impl Input {
    /// Events wait in the system's points, and `zoom` of those make one of the editor's.
    pub fn for_frame(&mut self, size_px: [u32; 2], pixels_per_point: f64, zoom: f32) -> RawInput {
        for event in &mut self.raw.events {
            if let egui::Event::PointerMoved(pos) | egui::Event::PointerButton { pos, .. } = event {
                *pos = *pos / zoom;
            }
        }
        let points = size_px.map(|pixels| (f64::from(pixels) / pixels_per_point) as f32 / zoom);
        let screen = Rect::from_min_size(Pos2::ZERO, points.into());
        self.raw.screen_rect = Some(screen);
        let viewport = self.raw.viewports.entry(ViewportId::ROOT).or_default();
        viewport.native_pixels_per_point = Some(pixels_per_point as f32);
        viewport.inner_rect = Some(screen);
        self.raw.take()
    }

    /// Returns true if a click or a key that egui has not seen yet could change whose the next key is.
    pub fn may_move_focus(&self) -> bool {
        self.raw.events.iter().any(|event| {
            matches!(
                event,
                egui::Event::PointerButton { .. }
                    | egui::Event::Key { key: Key::Tab | Key::Enter | Key::Escape, pressed: true, .. }
            )
        })
    }

    fn clipboard(&mut self) -> Option<&mut ClipboardContext> {
        self.clipboard = self.clipboard.take().or_else(|| ClipboardContext::new().ok());
        self.clipboard.as_mut()
    }

    pub fn copy(&mut self, text: String) {
        // Another program may hold the clipboard, and the user will then copy again.
        _ = self.clipboard().map(|clipboard| clipboard.set_contents(text));
    }

    pub fn move_pointer(&mut self, place: Pos2) {
        self.pointer = Some(place);
        self.raw.events.push(egui::Event::PointerMoved(place));
    }

    pub fn hold(&mut self, held: keyboard_types::Modifiers) -> Modifiers {
        let mac_cmd = cfg!(target_os = "macos") && held.meta();
        let command = if cfg!(target_os = "macos") { mac_cmd } else { held.ctrl() };
        let modifiers =
            Modifiers { alt: held.alt(), ctrl: held.ctrl(), shift: held.shift(), mac_cmd, command };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.raw.events.push(egui::Event::ModifiersChanged(modifiers));
        }
        modifiers
    }

    pub fn add_mouse(&mut self, event: &MouseEvent, scale: f64) {
        match *event {
            MouseEvent::CursorMoved { position, modifiers } => {
                self.hold(modifiers);
                self.move_pointer(pos2((position.x / scale) as f32, (position.y / scale) as f32));
            }
            MouseEvent::CursorLeft => {
                self.raw.events.extend(self.pointer.take().map(|_| egui::Event::PointerGone))
            }
            MouseEvent::ButtonPressed { button, modifiers } => self.add_button(button, true, modifiers),
            MouseEvent::ButtonReleased { button, modifiers } => self.add_button(button, false, modifiers),
            MouseEvent::WheelScrolled { delta, modifiers } => {
                let (unit, x, y) = match delta {
                    ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, x, y),
                    ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, x, y),
                };
                let modifiers = self.hold(modifiers);
                let (phase, source) = (egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
                self.raw.events.push(egui::Event::MouseWheel {
                    unit,
                    delta: vec2(x, y),
                    modifiers,
                    phase,
                    source,
                });
            }
            _ => {}
        }
    }

    fn add_button(&mut self, button: MouseButton, pressed: bool, held: keyboard_types::Modifiers) {
        let button = match button {
            MouseButton::Left => PointerButton::Primary,
            MouseButton::Right => PointerButton::Secondary,
            MouseButton::Middle => PointerButton::Middle,
            _ => return,
        };
        let modifiers = self.hold(held);
        self.raw.events.extend(self.pointer.map(|pos| egui::Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        }));
    }

    pub fn add_key(&mut self, event: &KeyboardEvent) {
        let (modifiers, pressed) = (self.hold(event.modifiers), event.state == KeyState::Down);
        let stroke =
            |key| egui::Event::Key { key, physical_key: None, pressed, repeat: event.repeat, modifiers };
        self.raw.events.extend(key_of(event).map(stroke));
        let edit = match (editing_shortcut(event), &event.key) {
            _ if !pressed => None,
            (Some('c'), _) => Some(egui::Event::Copy),
            (Some('x'), _) => Some(egui::Event::Cut),
            (Some('v'), _) => {
                self.clipboard().and_then(|clipboard| clipboard.get_contents().ok()).map(egui::Event::Paste)
            }
            (_, keyboard_types::Key::Character(text)) if !is_shortcut(event) => {
                Some(egui::Event::Text(text.clone()))
            }
            _ => None,
        };
        self.raw.events.extend(edit);
    }
}
