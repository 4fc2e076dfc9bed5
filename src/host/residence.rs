//! Keeps the library loaded on Windows once it has made a plugin. On Linux, `build.rs` does the same.
//!
//! Rust's standard library takes thread-local slots at each loading and never gives them back. A host that
//! unloads a plugin with its last instance would run out of them, and abort.

use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};

static IN_THIS_LIBRARY: u16 = 0;

pub fn keep_library_loaded() {
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    let mut module = std::ptr::null_mut();
    // SAFETY: the address is only looked up. If the call fails, the library can be unloaded as usual.
    unsafe { GetModuleHandleExW(flags, &IN_THIS_LIBRARY, &mut module) };
}
