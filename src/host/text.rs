//! Text in the forms that hosts use.

use std::ffi::{CStr, c_char};

/// Writes as much of `text` as fits before a terminating zero, in UTF-8.
pub fn write_c_string(out: &mut [c_char], text: &str) {
    let Some(room) = out.len().checked_sub(1) else { return };
    let bytes = text.as_bytes()[..text.floor_char_boundary(room)].iter().chain(&[0]);
    for (out, &byte) in out.iter_mut().zip(bytes) {
        *out = byte as c_char;
    }
}

/// Writes as much of `text` as fits before a terminating zero, in UTF-16.
pub fn write_utf16(out: &mut [u16], text: &str) {
    let Some(room) = out.len().checked_sub(1) else { return };
    for (out, unit) in out.iter_mut().zip(text.encode_utf16().take(room).chain([0])) {
        *out = unit;
    }
}

/// Reads up to the first zero, or all of it if there is none.
pub fn read_c_string(text: &[c_char]) -> String {
    let bytes: Vec<u8> = text.iter().map(|&byte| byte as u8).take_while(|&byte| byte != 0).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn read_utf16(units: impl Iterator<Item = u16>) -> String {
    String::from_utf16_lossy(&units.take_while(|&unit| unit != 0).collect::<Vec<_>>())
}

/// # Safety
/// `text` must be null, or a C string that outlives the result.
pub unsafe fn c_string<'a>(text: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the text is not null, and the caller vouches that it ends with a zero.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}
