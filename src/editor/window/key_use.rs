//! Which keys the editor has a use for. All others are the host's.

use keyboard_types::{Code, Key, KeyboardEvent, Modifiers, NamedKey};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum KeyUse {
    /// No window is open.
    #[default]
    None,
    /// Nothing has the focus, and Tab would give it.
    Entering,
    /// A button or the graph has the focus.
    Moving,
    Typing,
}

/// Returns true if the key is held with Ctrl or Command. Windows gives AltGr as Ctrl and Alt together.
pub fn is_shortcut(event: &KeyboardEvent) -> bool {
    (event.modifiers.ctrl() || event.modifiers.meta()) && !event.modifiers.alt()
}

/// Returns the letter of a shortcut that a text field knows. On a keyboard that is not Latin, the key's place counts.
pub fn editing_shortcut(event: &KeyboardEvent) -> Option<char> {
    use Code::{KeyA, KeyC, KeyV, KeyX, KeyY, KeyZ};
    let is_named = |letter: char, code: Code| match &event.key {
        Key::Character(text) if text.is_ascii() => text.eq_ignore_ascii_case(&letter.to_string()),
        _ => event.code == code,
    };
    [('a', KeyA), ('c', KeyC), ('v', KeyV), ('x', KeyX), ('y', KeyY), ('z', KeyZ)]
        .into_iter()
        .find_map(|(letter, code)| (is_shortcut(event) && is_named(letter, code)).then_some(letter))
}

impl KeyUse {
    pub fn of(context: &egui::Context) -> Self {
        if context.text_edit_focused() {
            Self::Typing
        } else if context.memory(|memory| memory.focused().is_some()) {
            Self::Moving
        } else {
            Self::Entering
        }
    }

    pub fn takes(self, event: &KeyboardEvent) -> bool {
        use NamedKey::*;
        let is_plain = !event.modifiers.intersects(Modifiers::CONTROL | Modifiers::ALT | Modifiers::META);
        // X11 makes another key of Tab under Shift.
        let is_tab = event.code == Code::Tab || event.key == Key::Named(Tab);
        let moves =
            matches!(event.key, Key::Named(Enter | Escape | ArrowLeft | ArrowRight | ArrowUp | ArrowDown));
        match (self, &event.key) {
            (Self::None, _) => false,
            _ if is_tab => is_plain,
            (Self::Entering, _) => false,
            (Self::Moving, _) => moves && is_plain,
            (Self::Typing, Key::Character(_)) => !is_shortcut(event) || editing_shortcut(event).is_some(),
            (Self::Typing, Key::Named(key)) => moves || matches!(key, Backspace | Delete | Home | End | Dead),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn press(name: &str, modifiers: Modifiers) -> KeyboardEvent {
        KeyboardEvent { key: name.parse().unwrap(), modifiers, ..KeyboardEvent::default() }
    }

    #[test]
    fn a_key_is_taken_only_by_what_can_use_it() {
        let (plain, ctrl) = (Modifiers::empty(), Modifiers::CONTROL);
        // The columns are: with nothing in focus, in the graph, and in a field.
        for (event, expected) in [
            (press("Tab", plain), [true, true, true]),
            (press("Tab", ctrl), [false, false, false]),
            (press("Escape", plain), [false, true, true]),
            (press("ArrowLeft", Modifiers::SHIFT), [false, true, true]),
            (press("ArrowLeft", ctrl), [false, false, true]),
            (press("Home", plain), [false, false, true]),
            (press(" ", plain), [false, false, true]),
            (press("@", ctrl | Modifiers::ALT), [false, false, true]),
            (press("z", ctrl), [false, false, true]),
            (press("v", Modifiers::META), [false, false, true]),
            (KeyboardEvent { code: Code::KeyV, ..press("м", ctrl) }, [false, false, true]),
            (press("s", ctrl), [false, false, false]),
            (press("F5", plain), [false, false, false]),
            (press("MediaPlayPause", plain), [false, false, false]),
        ] {
            let taken =
                [KeyUse::Entering, KeyUse::Moving, KeyUse::Typing].map(|key_use| key_use.takes(&event));
            assert_eq!(taken, expected, "{event:?}");
            assert!(!KeyUse::None.takes(&event));
        }
    }
}
