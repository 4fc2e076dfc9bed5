//! The window on a real X display, with contents that fail.

use super::closing::thread_watch;
use super::egui_window::{Contents, EguiWindow, RepaintFlag};
use crate::plugin::{Instance, Notice};
use baseview::dpi::PhysicalSize;
use baseview::gl::GlConfig;
use baseview::{Window, WindowSettings, WindowSize};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// Counts its frames as the painter reaches them. It panics in the first three, and whenever it is resized.
struct Faulty(Arc<AtomicU32>);

impl Contents for Faulty {
    fn ui(&self, ui: &mut egui::Ui) {
        let frames = self.0.clone();
        let paint = move |_, _: &_| assert!(frames.fetch_add(1, Relaxed) >= 3, "on purpose");
        let callback = Arc::new(egui_glow::CallbackFn::new(paint));
        ui.painter().add(egui::PaintCallback { rect: ui.max_rect(), callback });
    }

    fn take_dropped(&self, _: Vec<PathBuf>) {}

    fn resized(&self, _: WindowSize) {
        panic!("on purpose");
    }
}

#[test]
#[ignore = "needs an X display"]
fn a_panic_in_painting_is_told_and_the_window_paints_again_unasked() {
    let (instance, frames) = (Instance::new().0, Arc::new(AtomicU32::new(0)));
    let (contents, of_window) = (Faulty(frames.clone()), instance.clone());
    let settings = WindowSettings::new().with_gl_config(Some(GlConfig::default()));
    // The end is dropped after the window, or else the process could exit while OpenGL is being taken down.
    let (mut mark, _end) = thread_watch();
    let build = move |window| {
        mark.adopt();
        EguiWindow::new(window, contents, of_window, RepaintFlag::default())
    };
    let window = Window::create(settings, build).unwrap();
    window.show().unwrap();
    let wait_for = |count: u32| {
        let start = Instant::now();
        while frames.load(Relaxed) < count {
            assert!(start.elapsed() < Duration::from_secs(60), "frame {count} never came");
            std::thread::sleep(Duration::from_millis(10));
        }
    };
    wait_for(4);
    let told = &instance.notices.all()[&Notice::Fault];
    assert_eq!(told, "Loudline had an internal error while painting the editor.");
    let before = frames.load(Relaxed);
    window.resize(PhysicalSize::new(300, 200)).unwrap();
    wait_for(before + 1);
    assert!(window.is_open());
}
