//! Tells hosts what was changed in an editor. They may be told only on their main thread.
//!
//! One editor can change every instance, so whichever has the main thread serves them all.

use parking_lot::Mutex;
use std::sync::{Arc, Weak};

pub trait HostLink: Send + Sync {
    /// Notifies this instance's host of its edited parameters and its unsaved settings, if it has any.
    fn notify_of_changes(&self);
}

static LINKS: Mutex<Vec<Weak<dyn HostLink>>> = Mutex::new(Vec::new());

/// Keeps a link on the list.
pub struct ListedLink<L: HostLink>(pub Arc<L>);

impl<L: HostLink + 'static> ListedLink<L> {
    pub fn new(link: L) -> Self {
        let link = Arc::new(link);
        LINKS.lock().push(Arc::<L>::downgrade(&link));
        Self(link)
    }
}

impl<L: HostLink> Drop for ListedLink<L> {
    fn drop(&mut self) {
        let mut links = LINKS.lock();
        links.retain(|link| !std::ptr::addr_eq(link.as_ptr(), Arc::as_ptr(&self.0)));
        // The library may be unloaded after the last one.
        links.shrink_to_fit();
    }
}

pub fn notify_hosts_of_changes() {
    // A host may make or remove an instance from inside the call, so the list is not held meanwhile.
    let links = LINKS.lock().clone();
    for link in links.iter().filter_map(Weak::upgrade) {
        link.notify_of_changes();
    }
}
