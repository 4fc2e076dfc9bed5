//! Notices that a render has ended. A script's host often says nothing until the next one begins.

use parking_lot::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// A render that has sent nothing for this long gets its report. If it goes on after all, that is replaced.
const IDLE: Duration = Duration::from_millis(250);

/// Has the audio side hand over what it holds. It returns false if that side was busy.
type Settle = Box<dyn Fn() -> bool + Send>;

#[derive(Default)]
pub struct RenderEnd {
    offline_blocks: AtomicU64,
    watch: Mutex<Watch>,
}

#[derive(Default)]
struct Watch {
    settle: Option<Settle>,
    seen_blocks: u64,
    /// This is set while there is audio that has not been handed over.
    last_seen: Option<Instant>,
}

impl RenderEnd {
    pub fn settle_by(&self, settle: Settle) {
        self.watch.lock().settle = Some(settle);
    }

    /// This is called on the audio thread.
    pub fn note_offline_block(&self) {
        self.offline_blocks.fetch_add(1, Relaxed);
    }

    pub fn settle_if_idle(&self) {
        let mut watch = self.watch.lock();
        let blocks = self.offline_blocks.load(Relaxed);
        if std::mem::replace(&mut watch.seen_blocks, blocks) != blocks {
            watch.last_seen = Some(Instant::now());
        } else if watch.last_seen.is_some_and(|at| at.elapsed() >= IDLE)
            && watch.settle.as_ref().is_some_and(|settle| settle())
        {
            watch.last_seen = None;
        }
    }
}
