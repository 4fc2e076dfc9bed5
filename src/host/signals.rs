//! What our front objects learn from the host, on its way to the plugin inside nice-plug's wrapper.

use crate::editor::ScreenScale;
use crate::meter::Layout;
use crate::plugin::parameters::Parameters;
use parking_lot::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

#[derive(Default)]
pub struct Signals {
    pub is_offline: AtomicBool,
    /// While this is set, a `reset` stands for the end of processing.
    pub is_stopping: AtomicBool,
    /// Read at activation, never by the audio thread.
    pub speakers: Mutex<Option<Layout>>,
    pub screen: Arc<ScreenScale>,
    /// The one thing that goes the other way.
    pub parameters: OnceLock<Arc<Parameters>>,
}

/// For the plugin that is being made. A wrapper makes its plugin with no arguments.
static OFFERED: Mutex<Option<Arc<Signals>>> = Mutex::new(None);

impl Signals {
    /// Gives what `wrap` makes, and the signals that the plugin inside it reads.
    pub fn with_new<W>(wrap: impl FnOnce() -> W) -> (W, Arc<Self>) {
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = ONE_AT_A_TIME.lock();
        let signals = Arc::new(Self::default());
        *OFFERED.lock() = Some(signals.clone());
        (wrap(), signals)
    }

    pub fn take_offered() -> Arc<Self> {
        OFFERED.lock().take().unwrap_or_default()
    }
}
