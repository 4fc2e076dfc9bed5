//! Messages for the user. Any thread but the audio thread may post one.

use parking_lot::Mutex;
use std::collections::BTreeMap;

/// Where a message for the user comes from. Each source has one at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Notice {
    Bus,
    Fault,
    #[cfg(feature = "live")]
    Input,
    Report,
    Log,
    State,
    Spec,
    Script,
    File,
    Export,
    Exported,
    Defaults,
}

#[derive(Default)]
pub struct Notices(Mutex<BTreeMap<Notice, String>>);

impl Notices {
    /// Posts a message. `None` takes the source's message down.
    pub fn post(&self, source: Notice, message: Option<String>) {
        let mut notices = self.0.lock();
        match message {
            Some(message) => notices.insert(source, message),
            None => notices.remove(&source),
        };
    }

    pub fn post_fault(&self, doing: &str) {
        self.post(Notice::Fault, Some(format!("Loudline had an internal error while {doing}.")));
    }

    pub fn all(&self) -> BTreeMap<Notice, String> {
        self.0.lock().clone()
    }
}
