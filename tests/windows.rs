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
const RESET_BUTTON: [f64; 2] = [1000.0, 22.0];
const GRAPH: [f64; 2] = [700.0, 560.0];
const COMPACT_BUTTON: [f64; 2] = [106.0, 63.0];
const FIRST_STEMS_NAME: [f64; 2] = [400.0, 340.0];

struct Window {
    handle: HWND,
    scale: f64,
    /// The keys that have reached the host, each with whether Ctrl was down.
    keys: Vec<(VIRTUAL_KEY, bool)>,
}

impl Window {
    fn new() -> Self {
        // SAFETY: the names are constants, and the class outlives its registration.
        unsafe {
            // Wine 8 refuses the second version of this awareness.
            assert_ne!(SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE), 0);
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
            Self { handle, scale: f64::from(GetDpiForWindow(handle)) / 96.0, keys: Vec::new() }
        }
    }

    fn in_pixels(&self, points: [f64; 2]) -> gui::GuiSize {
        let [width, height] = points.map(|points| (points * self.scale).round() as u32);
        gui::GuiSize { width, height }
    }

    fn resize(&self, size: gui::GuiSize) {
        // SAFETY: the call takes no pointer to memory of ours.
        unsafe {
            SetWindowPos(self.handle, null_mut(), 0, 0, size.width as i32, size.height as i32, SWP_NOZORDER)
        };
    }

    fn editor_size(&self) -> gui::GuiSize {
        let mut rect = RECT::default();
        // SAFETY: the window is this thread's, and the place for the answer outlives the call.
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
            // SAFETY: the window outlives the editor.
            unsafe { gui.set_parent(handle, gui::Window::from_win32_hwnd(self.handle)) }.unwrap();
            gui.show(handle).unwrap();
            size
        })
    }

    fn serve(&mut self, time: Duration) {
        let (start, mut message) = (Instant::now(), MSG::default());
        while start.elapsed() < time {
            // SAFETY: the message outlives the call.
            if unsafe { PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) } == 0 {
                std::thread::sleep(Duration::from_millis(2));
                continue;
            }
            let key = message.wParam as VIRTUAL_KEY;
            if message.message == WM_KEYDOWN && message.hwnd == self.handle && key != VK_CONTROL {
                // SAFETY: the call takes no pointer to memory of ours.
                self.keys.push((key, unsafe { GetKeyState(VK_CONTROL.into()) } < 0));
            }
            // SAFETY: the message outlives the call.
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
        // SAFETY: the window is this thread's, and the place for the answer outlives the call.
        unsafe {
            ClientToScreen(self.handle, &mut point);
            SetCursorPos(point.x, point.y);
        }
        for flags in [MOUSEEVENTF_MOVE, MOUSEEVENTF_LEFTDOWN | MOUSEEVENTF_LEFTUP] {
            // SAFETY: the call takes no pointer to memory of ours.
            unsafe { mouse_event(flags, 0, 0, 0, 0) };
            self.serve(Duration::from_millis(700));
        }
    }

    fn has_lent_keyboard(&self) -> bool {
        // SAFETY: the call takes no pointer to memory of ours.
        unsafe { GetFocus() == GetWindow(self.handle, GW_CHILD) }
    }

    /// Presses the keys, some with Ctrl, and returns those that reach the host.
    fn press(&mut self, keys: &[(VIRTUAL_KEY, bool)]) -> Vec<(VIRTUAL_KEY, bool)> {
        for &(key, has_ctrl) in keys {
            let steps = [(VK_CONTROL, 0), (key, 0), (key, KEYEVENTF_KEYUP), (VK_CONTROL, KEYEVENTF_KEYUP)];
            for (key, flags) in steps.into_iter().filter(|&(key, _)| has_ctrl || key != VK_CONTROL) {
                // SAFETY: the call takes no pointer to memory of ours.
                unsafe {
                    keybd_event(key as u8, MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8, flags, 0)
                };
                self.serve(Duration::from_millis(100));
            }
        }
        self.serve(Duration::from_millis(300));
        std::mem::take(&mut self.keys)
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
        change_of_scale(&mut window, format);
    }
    // SAFETY: the name is a constant.
    assert!(!unsafe { GetModuleHandleW(w!("loudline_meter.dll")) }.is_null(), "the library was unloaded");
    // A timer or a hook that outlived its window would crash here.
    window.serve(Duration::from_millis(500));
}

fn pointer_keys_and_size(window: &mut Window) {
    let mut host = host(Format::Clap);
    host.play(&signal::programme(1, 48_000, 40.0));
    assert_eq!(window.open_clap(&mut host), window.in_pixels([1120.0, 700.0]));
    window.pose("history");
    let shortcuts = [(VK_S, true), (VK_Z, true), (VK_SPACE, false)];
    window.click(GRAPH);
    window.until("taking the keyboard", Window::has_lent_keyboard);
    assert_eq!(window.press(&[(VK_TAB, false)]), []);
    assert_eq!(window.press(&shortcuts), shortcuts);
    assert_eq!(window.press(&[(VK_ESCAPE, false)]), []);
    window.until("giving the keyboard back", |window| !window.has_lent_keyboard());

    window.click(RESET_BUTTON);
    window.until("the reset", |_| host.plugin.field("measurement").is_null());
    assert!(!window.has_lent_keyboard());
    assert_eq!(window.press(&shortcuts), shortcuts);

    host.configure(json!({"tab": "stems", "name": "A", "is_set_up": true}));
    host.play(&signal::programme(1, 48_000, 5.0));
    window.pose("stems");
    window.click(FIRST_STEMS_NAME);
    window.until("taking the keyboard", Window::has_lent_keyboard);
    let typed = [(VK_END, false), (VK_SPACE, false), (VK_B, false), (VK_S, true), (VK_RETURN, false)];
    assert_eq!(window.press(&typed), [(VK_S, true)]);
    window.until("typing", |_| host.plugin.field("settings")["name"] == "A b");
    window.until("giving the keyboard back", |window| !window.has_lent_keyboard());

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

/// The host moves its window to a monitor of another scale, and later opens it there again.
fn change_of_scale(window: &mut Window, format: Format) {
    let (mut host, first_scale) = (host(format), window.scale);
    for is_moved_while_open in [true, false] {
        let view = (format == Format::Vst3).then(|| host.plugin.as_vst3().view());
        window.scale = if is_moved_while_open { first_scale } else { 1.25 };
        match &view {
            Some(view) => {
                view.set_scale(window.scale);
                window.resize(view.size());
                // SAFETY: the window outlives the view.
                unsafe { view.attach(window.handle) };
            }
            None => _ = window.open_clap(&mut host),
        }
        window.scale = 1.25;
        match &view {
            Some(view) => view.set_scale(window.scale),
            None => host.plugin.as_clap().with_gui(|gui, handle| gui.set_scale(handle, 1.25)).unwrap(),
        }
        let mut serve = || view.as_ref().map_or_else(|| host.plugin.as_clap().serve(), host::View::serve);
        let size = window.in_pixels([1120.0, 700.0]);
        assert_eq!(serve(), is_moved_while_open.then_some(size), "{format:?}");
        assert_eq!(window.editor_size(), size, "{format:?}");
        window.resize(size);
        if !is_moved_while_open {
            // The button is there only if the editor is drawn at this scale too.
            window.click(COMPACT_BUTTON);
            let compact = window.in_pixels([260.0, 320.0]);
            window.until("shrinking", |window| serve().is_none() && window.editor_size() == compact);
        }
        if view.is_none() {
            host.plugin.as_clap().with_gui(|gui, handle| gui.destroy(handle));
        }
    }
    window.scale = first_scale;
}
