//! What lies behind the pointer that a CLAP host holds.

use super::host::Host;
use crate::host::main_thread::ListedLink;
use crate::host::plugin::Plugin;
use crate::host::window::WindowSlot;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The fields are dropped in order, from the window.
pub struct ClapPlugin {
    pub table: clap_plugin,
    pub window: WindowSlot,
    /// The host has created the editor, which has no window until it has a parent.
    pub has_gui: AtomicBool,
    /// The host's timer runs for as long as there is an editor.
    pub timer: Mutex<Option<clap_id>>,
    pub host: ListedLink<Host>,
    pub plugin: Plugin,
    /// The speakers, if the host has named them.
    pub channel_map: Mutex<Option<Vec<u8>>>,
    pub is_offline: AtomicBool,
}

// SAFETY: the table's pointers are to a static and to this value, and are never written again.
unsafe impl Send for ClapPlugin {}
// SAFETY: as above, and every other field may be shared.
unsafe impl Sync for ClapPlugin {}

impl ClapPlugin {
    /// # Safety
    /// `plugin` must be null, or one that `create` gave and that outlives the result.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> Option<&'a Self> {
        // SAFETY: `create` put the address of this value in `plugin_data`, and the caller vouches that it is still alive.
        unsafe { plugin.as_ref()?.plugin_data.cast::<Self>().as_ref() }
    }

    /// As [`Self::of`], for a call in which the host is called back, and may destroy the plugin.
    ///
    /// # Safety
    /// `plugin` must be null, or one that `create` gave and that has not been destroyed.
    pub unsafe fn held(plugin: *const clap_plugin) -> Option<Arc<Self>> {
        // SAFETY: `plugin_data` is the host's own reference, from `Arc::into_raw`.
        unsafe {
            let clap = plugin.as_ref()?.plugin_data.cast::<Self>().cast_const();
            Arc::increment_strong_count(clap);
            Some(Arc::from_raw(clap))
        }
    }

    /// Runs a call from the host's main thread, and keeps any panic from it.
    ///
    /// # Safety
    /// As for [`Self::of`].
    pub unsafe fn guarded<T: Default>(
        plugin: *const clap_plugin,
        doing: &str,
        call: impl FnOnce(&Self) -> T,
    ) -> T {
        // SAFETY: the caller vouches for the pointer, as `held` needs.
        let Some(clap) = (unsafe { Self::held(plugin) }) else { return T::default() };
        clap.plugin.instance().guarded(doing, || call(&clap))
    }
}
