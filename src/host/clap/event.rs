//! Reading a CLAP host's events.

use clap_sys::events::*;

/// One of the host's events, which lives until the end of the call that brought it.
#[derive(Clone, Copy)]
pub struct HostEvent(*const clap_event_header);

impl HostEvent {
    /// # Safety
    /// `list` must be null or valid, for as long as the events are used.
    pub unsafe fn all(list: *const clap_input_events) -> impl Iterator<Item = Self> {
        // SAFETY: the caller vouches that the list is null or valid.
        let functions = unsafe { list.as_ref() }.and_then(|list| list.size.zip(list.get));
        let events = functions.into_iter().flat_map(move |(size, get)| {
            // SAFETY: these are the list's own functions, and each index is under its size.
            (0..unsafe { size(list) }).map(move |index| unsafe { get(list, index) })
        });
        events.filter(|header| !header.is_null()).map(Self)
    }

    /// # Safety
    /// `T` must be the structure that CLAP defines for `kind`.
    pub unsafe fn read<T>(self, kind: clap_event_type) -> Option<T> {
        // SAFETY: the host's event begins with a header, and may not be aligned.
        let header = unsafe { self.0.read_unaligned() };
        let is_of_kind = header.space_id == CLAP_CORE_EVENT_SPACE_ID && header.type_ == kind;
        (is_of_kind && header.size as usize >= size_of::<T>())
            // SAFETY: the header has given this type, and a size that holds it.
            .then(|| unsafe { self.0.cast::<T>().read_unaligned() })
    }
}
