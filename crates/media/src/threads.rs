//! Work on pieces that do not depend on one another, on as many threads as the caller has allowed.

use std::cell::Cell;
use std::num::NonZero;
use std::sync::Mutex;

/// More threads than this would only wait for the file and the meters.
const MOST: usize = 8;

thread_local! {
    static ALLOWED: Cell<usize> = const { Cell::new(1) };
}

/// Puts back what was allowed before.
struct Restore(usize);

impl Drop for Restore {
    fn drop(&mut self) {
        ALLOWED.set(self.0);
    }
}

/// Runs `work`, and lets it decode and encode on every core if `is_allowed`. The results are the same either way.
pub fn on_every_core<T>(is_allowed: bool, work: impl FnOnce() -> T) -> T {
    let cores = if is_allowed { std::thread::available_parallelism().map_or(1, NonZero::get) } else { 1 };
    let _before = Restore(ALLOWED.replace(cores.min(MOST)));
    work()
}

pub fn allowed() -> usize {
    ALLOWED.get()
}

/// Does `work` on each piece. Each of the `tools` has a thread, and the first has this one.
pub fn share<Tool: Send, Piece: Send>(
    tools: &mut [Tool],
    pieces: &mut [Piece],
    work: impl Fn(&mut Tool, &mut Piece) + Sync,
) {
    let left = Mutex::new(pieces.iter_mut());
    let next = || left.lock().ok()?.next();
    let run = |tool: &mut Tool| std::iter::from_fn(next).for_each(|piece| work(tool, piece));
    let Some((own, others)) = tools.split_first_mut() else { return };
    std::thread::scope(|scope| {
        for tool in others {
            // With no thread to be had, this one does all the work.
            _ = std::thread::Builder::new().spawn_scoped(scope, || run(tool));
        }
        run(own);
    });
}
