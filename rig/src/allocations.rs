//! An allocator that counts, for a test to install with `#[global_allocator]`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::AtomicIsize;
use std::sync::atomic::Ordering::Relaxed;

pub struct Counting;

thread_local!(static CALLS: Cell<u64> = const { Cell::new(0) });
static BYTES: AtomicIsize = AtomicIsize::new(0);

// SAFETY: every call goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        BYTES.fetch_add(layout.size() as isize, Relaxed);
        // SAFETY: the caller's layout goes on as it came.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        CALLS.set(CALLS.get() + 1);
        BYTES.fetch_sub(layout.size() as isize, Relaxed);
        // SAFETY: the pointer came from the system's allocator, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// How often `work` allocated or freed on this thread.
pub fn during(work: impl FnOnce()) -> u64 {
    let before = CALLS.get();
    work();
    CALLS.get() - before
}

/// The bytes that the whole process holds.
pub fn bytes_held() -> isize {
    BYTES.load(Relaxed)
}

/// The bytes of this process that are in memory, whoever allocated or mapped them.
#[cfg(target_os = "linux")]
pub fn resident_bytes() -> isize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
    1024 * line.trim_end_matches("kB").trim().parse::<isize>().unwrap()
}
