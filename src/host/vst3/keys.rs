//! Keys as a host passes them to a view, as REAPER does.

use keyboard_types::{Key, KeyState, KeyboardEvent, Modifiers, NamedKey};
use vst3::Steinberg::KeyModifier_::{kAlternateKey, kCommandKey, kControlKey, kShiftKey};
use vst3::Steinberg::VirtualKeyCodes;
use vst3::Steinberg::VirtualKeyCodes_::*;

/// Returns `None` for a key that no text field uses.
pub fn keyboard_event(character: u16, code: i16, held: i16, state: KeyState) -> Option<KeyboardEvent> {
    let code = code as VirtualKeyCodes;
    let editing = match code {
        KEY_BACK => Some(NamedKey::Backspace),
        KEY_DELETE => Some(NamedKey::Delete),
        KEY_TAB => Some(NamedKey::Tab),
        KEY_RETURN | KEY_ENTER => Some(NamedKey::Enter),
        KEY_ESCAPE => Some(NamedKey::Escape),
        KEY_HOME => Some(NamedKey::Home),
        KEY_END => Some(NamedKey::End),
        KEY_LEFT => Some(NamedKey::ArrowLeft),
        KEY_RIGHT => Some(NamedKey::ArrowRight),
        KEY_UP => Some(NamedKey::ArrowUp),
        KEY_DOWN => Some(NamedKey::ArrowDown),
        _ => None,
    };
    let of_code = match code {
        KEY_SPACE => Some(' '),
        KEY_NUMPAD0..=KEY_NUMPAD9 => char::from_digit((code - KEY_NUMPAD0) as u32, 10),
        KEY_MULTIPLY => Some('*'),
        KEY_ADD => Some('+'),
        KEY_SUBTRACT => Some('-'),
        KEY_DECIMAL => Some('.'),
        KEY_DIVIDE => Some('/'),
        KEY_EQUALS => Some('='),
        _ => None,
    };
    let character = char::from_u32(character.into()).filter(|character| !character.is_control()).or(of_code);
    let [command, control] = if cfg!(target_os = "macos") {
        [Modifiers::META, Modifiers::CONTROL]
    } else {
        [Modifiers::CONTROL, Modifiers::META]
    };
    let modifiers: Modifiers = [
        (kShiftKey, Modifiers::SHIFT),
        (kAlternateKey, Modifiers::ALT),
        (kCommandKey, command),
        (kControlKey, control),
    ]
    .into_iter()
    .filter_map(|(bit, modifier)| (held & bit as i16 != 0).then_some(modifier))
    .collect();
    // Some hosts give the key's own letter, whatever Shift makes of it.
    let text = |letter: char| if modifiers.shift() { letter.to_uppercase().collect() } else { letter.into() };
    let key = editing.map(Key::Named).or(character.map(text).map(Key::Character))?;
    Some(KeyboardEvent { state, key, modifiers, ..KeyboardEvent::default() })
}
