//! Keys that a host takes for itself and offers to its plugins, as REAPER does.
//!
//! Only those that the focused control needs are accepted, so that the host's shortcuts go on working.

use super::egui_window::RepaintFlag;
use crate::editor::focus::KeyUse;
use egui::{Event, Key, Modifiers, RawInput};
use parking_lot::Mutex;
use std::sync::Arc;

/// A window that is not being drawn takes no more keys than this.
const MAX_WAITING: usize = 1024;

#[derive(Clone, Copy)]
pub enum EditingKey {
    Backspace,
    Delete,
    Tab,
    Enter,
    Escape,
    Home,
    End,
    Left,
    Right,
    Up,
    Down,
}

#[derive(Clone, Copy)]
pub enum Typed {
    Character(char),
    Editing(EditingKey),
}

#[derive(Clone, Copy)]
pub struct KeyPress {
    pub typed: Typed,
    pub has_shift: bool,
    pub has_alt: bool,
    /// This is Command on macOS, and Ctrl elsewhere.
    pub has_command: bool,
}

/// The host's main thread offers the keys, and the window's thread takes them.
#[derive(Clone)]
pub struct KeysFromHost {
    key_use: Arc<Mutex<KeyUse>>,
    waiting: Arc<Mutex<Vec<Event>>>,
    repaint: RepaintFlag,
}

impl KeysFromHost {
    pub(super) fn new(repaint: RepaintFlag) -> Self {
        Self { key_use: Arc::default(), waiting: Arc::default(), repaint }
    }

    pub(super) fn set_use(&self, key_use: KeyUse) {
        *self.key_use.lock() = key_use;
    }

    /// Returns false if the key is left to the host.
    pub fn offer(&self, press: KeyPress, is_down: bool) -> bool {
        let key = if let Typed::Editing(key) = press.typed { Some(key.in_egui()) } else { None };
        let Some(events) = press.events().filter(|_| self.key_use.lock().takes(key)) else { return false };
        let mut waiting = self.waiting.lock();
        if is_down && waiting.len() < MAX_WAITING {
            waiting.extend(events);
            self.repaint.request_repaint();
        }
        true
    }
}

impl egui::Plugin for KeysFromHost {
    fn debug_name(&self) -> &'static str {
        "keys from the host"
    }

    fn input_hook(&mut self, _: &egui::Context, input: &mut RawInput) {
        input.events.append(&mut self.waiting.lock());
    }
}

impl KeyPress {
    /// A key goes down and up at once, since the field may have lost the focus before the host's release.
    fn events(self) -> Option<Vec<Event>> {
        let is_mac = cfg!(target_os = "macos");
        let modifiers = Modifiers {
            alt: self.has_alt,
            shift: self.has_shift,
            command: self.has_command,
            ctrl: self.has_command && !is_mac,
            mac_cmd: self.has_command && is_mac,
        };
        let stroke = |key| {
            [true, false]
                .map(|pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers })
                .to_vec()
        };
        // Windows gives AltGr as Ctrl and Alt together.
        let is_shortcut = self.has_command && !self.has_alt;
        match self.typed {
            Typed::Editing(key) => Some(stroke(key.in_egui())),
            Typed::Character(character) if is_shortcut => match character.to_ascii_lowercase() {
                'a' => Some(stroke(Key::A)),
                'z' => Some(stroke(Key::Z)),
                'c' => Some(vec![Event::Copy]),
                'x' => Some(vec![Event::Cut]),
                _ => None,
            },
            // Some hosts give the key's own letter, whatever Shift makes of it.
            Typed::Character(character) if self.has_shift => {
                Some(vec![Event::Text(character.to_uppercase().collect())])
            }
            Typed::Character(character) => Some(vec![Event::Text(character.into())]),
        }
    }
}

impl EditingKey {
    fn in_egui(self) -> Key {
        match self {
            Self::Backspace => Key::Backspace,
            Self::Delete => Key::Delete,
            Self::Tab => Key::Tab,
            Self::Enter => Key::Enter,
            Self::Escape => Key::Escape,
            Self::Home => Key::Home,
            Self::End => Key::End,
            Self::Left => Key::ArrowLeft,
            Self::Right => Key::ArrowRight,
            Self::Up => Key::ArrowUp,
            Self::Down => Key::ArrowDown,
        }
    }
}
