//! Turns a window's events into egui's.

use baseview::{Event, MouseButton, MouseEvent, ScrollDelta, WindowEvent, WindowSize};
use egui::{Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, Rect, ViewportId, pos2, vec2};
use keyboard_types::{Code, KeyState, KeyboardEvent};

#[derive(Default)]
pub struct Input {
    raw: RawInput,
    pointer: Option<Pos2>,
    modifiers: Modifiers,
}

/// The two crates give keys the names that browsers do.
pub fn key_of(event: &KeyboardEvent) -> Option<Key> {
    match event.code {
        // X11 makes another key of Tab under Shift.
        Code::Tab => Some(Key::Tab),
        _ => Key::from_name(&event.key.to_string()),
    }
}

impl Input {
    pub fn for_frame(&mut self, size: WindowSize) -> RawInput {
        let screen =
            Rect::from_min_size(Pos2::ZERO, vec2(size.logical.width as f32, size.logical.height as f32));
        self.raw.screen_rect = Some(screen);
        let viewport = self.raw.viewports.entry(ViewportId::ROOT).or_default();
        viewport.native_pixels_per_point = Some(size.scale_factor as f32);
        viewport.inner_rect = Some(screen);
        self.raw.take()
    }

    pub fn add(&mut self, event: &Event, scale: f64, paste: impl FnOnce() -> Option<String>) {
        match event {
            Event::Mouse(mouse) => self.add_mouse(mouse, scale),
            Event::Keyboard(key) => self.add_key(key, paste),
            Event::Window(WindowEvent::Focused) => self.raw.events.push(egui::Event::WindowFocused(true)),
            Event::Window(WindowEvent::Unfocused) => self.raw.events.push(egui::Event::WindowFocused(false)),
            _ => {}
        }
    }

    fn hold(&mut self, held: keyboard_types::Modifiers) -> Modifiers {
        let mac_cmd = cfg!(target_os = "macos") && held.meta();
        let command = if cfg!(target_os = "macos") { mac_cmd } else { held.ctrl() };
        let modifiers =
            Modifiers { alt: held.alt(), ctrl: held.ctrl(), shift: held.shift(), mac_cmd, command };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.raw.events.push(egui::Event::ModifiersChanged(modifiers));
        }
        modifiers
    }

    fn add_mouse(&mut self, event: &MouseEvent, scale: f64) {
        match *event {
            MouseEvent::CursorMoved { position, modifiers } => {
                self.hold(modifiers);
                self.pointer = Some(pos2((position.x / scale) as f32, (position.y / scale) as f32));
                self.raw.events.extend(self.pointer.map(egui::Event::PointerMoved));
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

    fn add_key(&mut self, event: &KeyboardEvent, paste: impl FnOnce() -> Option<String>) {
        let (modifiers, pressed) = (self.hold(event.modifiers), event.state == KeyState::Down);
        let stroke =
            |key| egui::Event::Key { key, physical_key: None, pressed, repeat: event.repeat, modifiers };
        self.raw.events.extend(key_of(event).map(stroke));
        // Windows gives AltGr as Ctrl and Alt together.
        let is_shortcut = (modifiers.command || modifiers.ctrl) && !modifiers.alt;
        self.raw.events.extend(match (event.code, &event.key) {
            _ if !pressed => None,
            (Code::KeyC, _) if is_shortcut => Some(egui::Event::Copy),
            (Code::KeyX, _) if is_shortcut => Some(egui::Event::Cut),
            (Code::KeyV, _) if is_shortcut => paste().map(egui::Event::Paste),
            (_, keyboard_types::Key::Character(text)) if !is_shortcut => {
                Some(egui::Event::Text(text.clone()))
            }
            _ => None,
        });
    }
}
