//! What a host's window and the editor inside it share.

use super::egui_window::RepaintFlag;
use super::keys_from_host::KeysFromHost;
use super::sizing::{NativeSize, Sizing};
use crate::plugin::Instance;
use parking_lot::Mutex;
use std::sync::Arc;

/// What a window asks of the host that holds it.
pub trait WindowHost: Send + Sync {
    /// Has the host's main thread serve the window. Returns false if the window's own thread must do that.
    fn ask_for_main_thread(&self) -> bool;
    /// Tells the host of each instance what was edited there.
    fn notify_of_changes(&self);
    /// Returns false if the host refuses.
    fn request_resize(&self, size: NativeSize) -> bool;
    /// The window has ended without the host's asking.
    fn window_has_closed(&self);
}

/// What lasts from one opening of the window to the next.
pub struct Editor {
    pub(super) instance: Arc<Instance>,
    pub(super) sizing: Mutex<Sizing>,
    pub keys: KeysFromHost,
    pub(super) repaint: RepaintFlag,
}

impl Editor {
    pub fn new(instance: Arc<Instance>) -> Arc<Self> {
        let repaint = RepaintFlag::default();
        Arc::new(Self {
            instance,
            sizing: Mutex::default(),
            keys: KeysFromHost::new(repaint.clone()),
            repaint,
        })
    }

    fn saved_points(&self) -> [f32; 2] {
        self.instance.config.settings().window_of_view().map(|points| points as f32)
    }

    pub fn size(&self) -> NativeSize {
        let points = self.saved_points();
        self.sizing.lock().size(points)
    }

    /// Returns the size nearest to this one that the window can have.
    pub fn nearest_size(&self, size: NativeSize) -> NativeSize {
        self.sizing.lock().nearest(size)
    }

    /// Takes a size that the host has given, with or without a window.
    pub fn set_size(&self, size: NativeSize) {
        let chosen = self.sizing.lock().agree(size);
        if let Some(points) = chosen {
            self.instance.config.change_settings(|settings| settings.set_window(points));
        }
    }

    /// Takes the host's scale, unless no screen could have it. On macOS a host has none to give.
    pub fn set_host_scale(&self, scale: f64) -> bool {
        let is_plausible = (0.25..=8.0).contains(&scale) && !cfg!(target_os = "macos");
        if is_plausible {
            let points = self.saved_points();
            self.sizing.lock().set_host_scale(scale, points);
            self.repaint.request_repaint();
        }
        is_plausible
    }

    pub(super) fn set_system_scale(&self, scale: f64) {
        let points = self.saved_points();
        self.sizing.lock().set_system_scale(scale, points);
    }

    /// Has the host asked for the saved size, once the window is open.
    pub fn want_saved_size(&self) {
        let points = self.saved_points();
        self.sizing.lock().want(points);
    }

    /// Asks the host for the size that the editor wants. Returns it if the host has agreed and has left the
    /// resizing to us, as CLAP allows.
    pub fn request_wanted_size(&self, host: &dyn WindowHost) -> Option<NativeSize> {
        let (wanted, before) = {
            let mut sizing = self.sizing.lock();
            (sizing.take_request()?, sizing.agreed())
        };
        let is_left_to_us = host.request_resize(wanted) && self.sizing.lock().agreed() == before;
        is_left_to_us.then(|| self.set_size(wanted)).and(Some(wanted))
    }

    /// Forgets the size that the host knew, so that the next window begins from the saved one.
    pub fn note_closing(&self) {
        self.sizing.lock().note_closing();
    }
}
