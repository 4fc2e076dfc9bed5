//! What the window library leaves undone, once for each system. Each file has the same items.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub use system::{NativeWindow, has_display, system_scale, turn_off_vsync};
