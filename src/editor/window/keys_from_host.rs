//! Keys that a host takes for itself and offers to its plugins, as REAPER does.
//!
//! Only those that the focused control needs are accepted, so that the host's shortcuts go on working.

use super::egui_window::RepaintFlag;
use super::key_use::KeyUse;
use keyboard_types::{KeyState, KeyboardEvent};
use parking_lot::Mutex;

/// A window that is not being drawn takes no more keys than this.
const MAX_WAITING: usize = 1024;

/// The host's main thread offers the keys, and the window's thread takes them.
pub struct KeysFromHost {
    key_use: Mutex<KeyUse>,
    waiting: Mutex<Vec<KeyboardEvent>>,
    repaint: RepaintFlag,
}

impl KeysFromHost {
    pub(super) fn new(repaint: RepaintFlag) -> Self {
        Self { key_use: Mutex::default(), waiting: Mutex::default(), repaint }
    }

    pub(super) fn set_use(&self, key_use: KeyUse) {
        *self.key_use.lock() = key_use;
    }

    /// Returns false if the key is left to the host.
    pub fn offer(&self, event: KeyboardEvent) -> bool {
        if !self.key_use.lock().takes(&event) {
            return false;
        }
        let mut waiting = self.waiting.lock();
        if event.state == KeyState::Down && waiting.len() < MAX_WAITING {
            // A key goes down and up at once, since the field may have lost the focus before the host's release.
            waiting.extend([event.clone(), KeyboardEvent { state: KeyState::Up, ..event }]);
            self.repaint.request_repaint();
        }
        true
    }

    pub(super) fn take(&self) -> Vec<KeyboardEvent> {
        std::mem::take(&mut self.waiting.lock())
    }
}
