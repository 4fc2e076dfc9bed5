use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::VK_SPACE;
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, PostMessageW, WM_KEYDOWN, WM_KEYUP};

/// These flags hold a count of one, and Space's scan code.
const PRESSED: u32 = 0x0039_0001;
/// The key was down, and is going up.
const RELEASED: u32 = PRESSED | 0xc000_0000;

/// The key is posted and not sent, because hosts look for their shortcuts in their message loops.
pub fn send_space(editor: HWND) {
    for (message, details) in [(WM_KEYDOWN, PRESSED), (WM_KEYUP, RELEASED)] {
        // SAFETY: neither call touches memory of ours, and each refuses a window that is gone.
        unsafe { PostMessageW(GetParent(editor), message, VK_SPACE.into(), details as isize) };
    }
}
