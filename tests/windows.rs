//! The editor in a real Win32 window, with the system's pointer and keyboard.

#![cfg(windows)]

use loudline_rig::host::{self, FORMATS, Format, Host, gui};
use loudline_rig::signal;
use serde_json::json;
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::{HWND, POINT, RECT};
use windows_sys::Win32::Graphics::Gdi::ClientToScreen;
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::HiDpi::*;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

/// Where they are in the editor at its first size, in points.
const RESET_BUTTON: [f64; 2] = [1000.0, 27.0];
const FIRST_STEMS_NAME: [f64; 2] = [400.0, 481.0];

struct Window {
    handle: HWND,
    scale: f64,
    spaces_pressed: u32,
}

// SAFETY, in each method: the window is this thread's, and every pointer outlives its call.
impl Window {
    fn new() -> Self {
        unsafe {
            // Where Windows is older than 10's version 1803, and in Wine 8, baseview 0.4.2 takes a
            // host that is aware of each monitor for one that is not aware at all.
            SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_SYSTEM_AWARE);
            let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN;
            let class = WNDCLASSW {
                lpfnWndProc: Some(DefWindowProcW),
                lpszClassName: w!("Host"),
                ..Default::default()
            };
            RegisterClassW(&class);
            let handle = CreateWindowExW(
                0,
                w!("Host"),
                w!("Host"),
                style,
                0,
                0,
                200,
                200,
                null_mut(),
                null_mut(),
                null_mut(),
                null(),
            );
            assert!(!handle.is_null());
            SetForegroundWindow(handle);
            Self { handle, scale: f64::from(GetDpiForWindow(handle)) / 96.0, spaces_pressed: 0 }
        }
    }

    fn in_pixels(&self, points: [f64; 2]) -> gui::GuiSize {
        let [width, height] = points.map(|points| (points * self.scale).round() as u32);
        gui::GuiSize { width, height }
    }

    fn resize(&self, size: gui::GuiSize) {
        unsafe {
            SetWindowPos(self.handle, null_mut(), 0, 0, size.width as i32, size.height as i32, SWP_NOZORDER)
        };
    }

    fn editor_size(&self) -> gui::GuiSize {
        let mut rect = RECT::default();
        unsafe { GetClientRect(GetWindow(self.handle, GW_CHILD), &mut rect) };
        gui::GuiSize { width: rect.right as u32, height: rect.bottom as u32 }
    }

    fn open_clap(&self, host: &mut Host) -> gui::GuiSize {
        host.plugin.as_clap().with_gui(|gui, handle| {
            gui.create(
                handle,
                gui::GuiConfiguration { api_type: gui::GuiApiType::WIN32, is_floating: false },
            )
            .unwrap();
            gui.set_scale(handle, self.scale).unwrap();
            let size = gui.get_size(handle).unwrap();
            self.resize(size);
            unsafe { gui.set_parent(handle, gui::Window::from_win32_hwnd(self.handle)) }.unwrap();
            gui.show(handle).unwrap();
            size
        })
    }

    fn serve(&mut self, time: Duration) {
        let (start, mut message) = (Instant::now(), MSG::default());
        while start.elapsed() < time {
            if unsafe { PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) } == 0 {
                std::thread::sleep(Duration::from_millis(2));
                continue;
            }
            let is_space = message.message == WM_KEYDOWN && message.wParam == usize::from(VK_SPACE);
            self.spaces_pressed += u32::from(is_space && message.hwnd == self.handle);
            unsafe {
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
    }

    #[track_caller]
    fn until(&mut self, what: &str, mut holds: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        while !holds(self) {
            assert!(start.elapsed() < Duration::from_secs(60), "{what} never happened");
            self.serve(Duration::from_millis(50));
        }
    }

    fn click(&mut self, points: [f64; 2]) {
        let place = self.in_pixels(points);
        let mut point = POINT { x: place.width as i32, y: place.height as i32 };
        unsafe {
            ClientToScreen(self.handle, &mut point);
            SetCursorPos(point.x, point.y);
        }
        for flags in [MOUSEEVENTF_MOVE, MOUSEEVENTF_LEFTDOWN | MOUSEEVENTF_LEFTUP] {
            unsafe { mouse_event(flags, 0, 0, 0, 0) };
            self.serve(Duration::from_millis(700));
        }
    }

    fn press(&mut self, key: VIRTUAL_KEY) {
        for flags in [0, KEYEVENTF_KEYUP] {
            unsafe { keybd_event(key as u8, MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8, flags, 0) };
            self.serve(Duration::from_millis(200));
        }
    }

    /// Whoever set `LOUDLINE_PICTURES` takes a picture for each file that is put there, and removes it.
    fn pose(&mut self, name: &str) {
        self.serve(Duration::from_secs(1));
        if let Some(folder) = std::env::var_os("LOUDLINE_PICTURES") {
            let request = std::path::Path::new(&folder).join(format!("{name}-{}.wanted", self.scale * 100.0));
            std::fs::write(&request, "").unwrap();
            self.until("the picture", |_| !request.exists());
        }
    }
}

fn host(format: Format) -> Host {
    Host::of(format, &host::built_beside_this_program(), 48_000, 2)
}

#[test]
#[ignore = "needs a desktop with OpenGL to itself"]
fn the_editor_works_and_the_library_stays_loaded() {
    let mut window = Window::new();
    if let Ok(percent) = std::env::var("LOUDLINE_SCALE") {
        assert_eq!((window.scale * 100.0).to_string(), percent);
    }
    pointer_keys_and_size(&mut window);
    for format in FORMATS {
        openings(&mut window, format);
    }
    assert!(!unsafe { GetModuleHandleW(w!("loudline_meter.dll")) }.is_null(), "the library was unloaded");
    // A timer or a hook that outlived its window would crash here.
    window.serve(Duration::from_millis(500));
}

fn pointer_keys_and_size(window: &mut Window) {
    let mut host = host(Format::Clap);
    host.play(&signal::programme(1, 48_000, 40.0));
    assert_eq!(window.open_clap(&mut host), window.in_pixels([1120.0, 700.0]));
    window.pose("history");
    window.click(RESET_BUTTON);
    window.until("the reset", |_| host.plugin.field("measurement").is_null());
    window.press(VK_SPACE);
    window.until("Space in the host", |window| window.spaces_pressed == 1);

    host.configure(json!({"tab": "stems", "name": "A", "is_set_up": true}));
    host.play(&signal::programme(1, 48_000, 5.0));
    window.pose("stems");
    window.click(FIRST_STEMS_NAME);
    for key in [VK_END, VK_SPACE, VK_B, VK_RETURN] {
        window.press(key);
    }
    window.until("typing", |_| host.plugin.field("settings")["name"] == "A b");
    assert_eq!(window.spaces_pressed, 1);

    let size = window.in_pixels([1200.0, 720.0]);
    window.resize(size);
    host.plugin.as_clap().with_gui(|gui, handle| gui.set_size(handle, size)).unwrap();
    window.until("saving the size", |_| host.plugin.field("settings")["window"] == json!([1200, 720]));
    assert_eq!(window.editor_size(), size);
    window.pose("resized");
    host.plugin.as_clap().with_gui(|gui, handle| gui.destroy(handle));
}

fn openings(window: &mut Window, format: Format) {
    let (mut host, size) = (host(format), window.in_pixels([1120.0, 700.0]));
    window.resize(size);
    for opening in 1..=25 {
        let view = (format == Format::Vst3).then(|| host.plugin.as_vst3().view());
        let told = match &view {
            Some(view) => view.size(),
            None => window.open_clap(&mut host),
        };
        if let Some(view) = &view {
            // SAFETY: the window outlives the view.
            unsafe { view.attach(window.handle) };
        }
        window.serve(Duration::from_millis(30));
        assert_eq!([told, window.editor_size()], [size; 2], "{format:?}, opening {opening}");
        if view.is_none() {
            host.plugin.as_clap().with_gui(|gui, handle| gui.destroy(handle));
        }
    }
}
