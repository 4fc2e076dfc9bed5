//! Keys as a host passes them to a view, as REAPER does.

use crate::editor::{EditingKey, KeyPress, Typed};
use vst3::Steinberg::KeyModifier_::{kAlternateKey, kCommandKey, kShiftKey};
use vst3::Steinberg::VirtualKeyCodes;
use vst3::Steinberg::VirtualKeyCodes_::*;

/// Returns `None` for a key that no text field uses.
pub fn key_press(character: u16, code: i16, modifiers: i16) -> Option<KeyPress> {
    let code = code as VirtualKeyCodes;
    let editing = match code {
        KEY_BACK => Some(EditingKey::Backspace),
        KEY_DELETE => Some(EditingKey::Delete),
        KEY_TAB => Some(EditingKey::Tab),
        KEY_RETURN | KEY_ENTER => Some(EditingKey::Enter),
        KEY_ESCAPE => Some(EditingKey::Escape),
        KEY_HOME => Some(EditingKey::Home),
        KEY_END => Some(EditingKey::End),
        KEY_LEFT => Some(EditingKey::Left),
        KEY_RIGHT => Some(EditingKey::Right),
        KEY_UP => Some(EditingKey::Up),
        KEY_DOWN => Some(EditingKey::Down),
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
    let is_held = |modifier| modifiers & modifier as i16 != 0;
    Some(KeyPress {
        typed: editing.map(Typed::Editing).or(character.map(Typed::Character))?,
        has_shift: is_held(kShiftKey),
        has_alt: is_held(kAlternateKey),
        has_command: is_held(kCommandKey),
    })
}
