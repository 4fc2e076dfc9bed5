//! What lies behind the pointer that a CLAP host holds.

use crate::host::loudline::Loudline;
use crate::host::signals::Signals;
use clap_sys::plugin::clap_plugin;
use nice_plug::wrapper::clap::Wrapper;
use parking_lot::Mutex;
use std::ffi::CStr;
use std::sync::Arc;

#[repr(C)]
pub struct Front {
    /// The wrapper's own table, with two functions replaced. Its `plugin_data` is still the
    /// wrapper, so nice-plug's functions can be called with a pointer to this.
    pub table: clap_plugin,
    pub wrapper: Arc<Wrapper<Loudline<0>>>,
    pub signals: Arc<Signals>,
    /// The speakers, if the host has named them.
    pub channel_map: Mutex<Option<Vec<u8>>>,
}

impl Front {
    /// # Safety
    /// `plugin` must point to a `Front` that outlives the result.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        unsafe { &*plugin.cast() }
    }

    /// # Safety
    /// `T` must be the table of the extension `id`.
    pub unsafe fn inner_extension<T>(&self, id: &CStr) -> Option<&T> {
        let get_extension = self.wrapper.clap_plugin.borrow().get_extension?;
        unsafe { get_extension(&self.table, id.as_ptr()).cast::<T>().as_ref() }
    }
}
