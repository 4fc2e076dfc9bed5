//! Surviving a fork of the host, as Python's `multiprocessing` makes.
//!
//! The child has a copy of every lock, and none of our threads. So a fork waits until no thread of ours is at
//! work, and the child never joins a thread of its parent's.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::thread::JoinHandle;
use std::time::Duration;

const POLL_PERIOD: Duration = Duration::from_micros(200);

/// Counts the forks that led to this process.
static ANCESTORS: AtomicU32 = AtomicU32::new(0);
static THREADS_AT_WORK: AtomicU32 = AtomicU32::new(0);
static FORKS_UNDER_WAY: AtomicU32 = AtomicU32::new(0);

thread_local! {
    static IS_AT_WORK: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Remembers the process that something was last done in.
pub struct ProcessMark(AtomicU32);

impl Default for ProcessMark {
    fn default() -> Self {
        Self(ANCESTORS.load(Relaxed).into())
    }
}

impl ProcessMark {
    pub fn renew(&self) {
        self.0.store(ANCESTORS.load(Relaxed), Relaxed);
    }

    pub fn is_inherited(&self) -> bool {
        self.0.load(Relaxed) != ANCESTORS.load(Relaxed)
    }
}

/// A thread that may have been left behind in the parent.
pub struct OwnThread {
    pub handle: JoinHandle<()>,
    pub started: ProcessMark,
}

impl OwnThread {
    pub fn spawn(name: &str, run: impl FnOnce() + Send + 'static) -> std::io::Result<Self> {
        #[cfg(unix)]
        handlers::install();
        let handle = std::thread::Builder::new().name(format!("loudline-{name}")).spawn(run)?;
        Ok(Self { handle, started: ProcessMark::default() })
    }

    pub fn join(self) {
        if self.started.is_inherited() {
            std::mem::forget(self.handle);
        } else {
            self.handle.thread().unpark();
            // Each job catches and reports its own panics.
            _ = self.handle.join();
        }
    }
}

/// Marks this thread as at work or not, and restores what it was when it goes.
struct AtWork(bool);

impl AtWork {
    fn set(is_at_work: bool) -> bool {
        let was_at_work = IS_AT_WORK.replace(is_at_work);
        if was_at_work && !is_at_work {
            THREADS_AT_WORK.fetch_sub(1, SeqCst);
        } else if is_at_work && !was_at_work {
            THREADS_AT_WORK.fetch_add(1, SeqCst);
            while FORKS_UNDER_WAY.load(SeqCst) > 0 {
                THREADS_AT_WORK.fetch_sub(1, SeqCst);
                std::thread::sleep(POLL_PERIOD);
                THREADS_AT_WORK.fetch_add(1, SeqCst);
            }
        }
        was_at_work
    }
}

impl Drop for AtWork {
    fn drop(&mut self) {
        Self::set(self.0);
    }
}

/// Runs work that takes locks. A fork waits for it.
pub fn between_forks<T>(work: impl FnOnce() -> T) -> T {
    let _before = AtWork(AtWork::set(true));
    work()
}

/// Runs a part of such work that is too long to wait for.
pub fn allowing_forks<T>(work: impl FnOnce() -> T) -> T {
    let _before = AtWork(AtWork::set(false));
    work()
}

#[cfg(unix)]
mod handlers {
    use super::*;
    use std::time::Instant;

    /// A stalled disk must not hang a host that only wants to start a program.
    const LONGEST_WAIT: Duration = Duration::from_secs(2);

    pub fn install() {
        static INSTALLED: std::sync::Once = std::sync::Once::new();
        // SAFETY: the library is never unloaded, and the child's handler only stores to atomics.
        INSTALLED
            // SAFETY: the three handlers are plain functions, and the library is never unloaded.
            .call_once(|| _ = unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) });
    }

    extern "C" fn before() {
        FORKS_UNDER_WAY.fetch_add(1, SeqCst);
        let start = Instant::now();
        while THREADS_AT_WORK.load(SeqCst) > 0 && start.elapsed() < LONGEST_WAIT {
            std::thread::sleep(POLL_PERIOD);
        }
    }

    extern "C" fn in_parent() {
        FORKS_UNDER_WAY.fetch_sub(1, SeqCst);
    }

    extern "C" fn in_child() {
        FORKS_UNDER_WAY.store(0, SeqCst);
        THREADS_AT_WORK.store(0, SeqCst);
        ANCESTORS.fetch_add(1, Relaxed);
    }
}
