//! A wait-free queue from one thread to another, whose memory follows its longest backlog.
//!
//! The queue reserves addresses for a whole bounce, and the system gives it a page only when that is
//! first written. Whenever the queue is empty, writing begins again at the first slot. So play in real
//! time never leaves the first few pages, which are touched in advance to spare the audio thread the faults.

use memmap2::{MmapOptions, MmapRaw};
use std::io;
use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

#[derive(Clone, Copy)]
pub struct Size {
    pub slots: usize,
    /// How many of the slots have their memory from the start.
    pub resident_slots: usize,
}

/// The three counts are of items since the queue was made.
struct Shared<T> {
    memory: MmapRaw,
    slots: u64,
    pushed: AtomicU64,
    popped: AtomicU64,
    /// The number of the item that was put in the first slot when the queue was last empty.
    first: AtomicU64,
    items: PhantomData<fn(T) -> T>,
}

pub struct Producer<T>(Arc<Shared<T>>);

pub struct Consumer<T>(Arc<Shared<T>>);

/// Fails if the system has no addresses to spare.
pub fn queue<T: Copy + Send>(size: Size) -> io::Result<(Producer<T>, Consumer<T>)> {
    let mut memory = MmapOptions::new().len(size.slots * size_of::<T>()).map_anon()?;
    // A huge page would take 2 MB at the first write. Only a kernel without huge pages refuses
    // the advice, and there it is not needed.
    #[cfg(target_os = "linux")]
    let _ = memory.advise(memmap2::Advice::NoHugePage);
    memory[..size.resident_slots * size_of::<T>()].fill(1);
    let shared = Arc::new(Shared {
        memory: memory.into(),
        slots: size.slots as u64,
        pushed: 0.into(),
        popped: 0.into(),
        first: 0.into(),
        items: PhantomData,
    });
    Ok((Producer(shared.clone()), Consumer(shared)))
}

impl<T> Shared<T> {
    fn slot_of(&self, item: u64) -> *mut T {
        let slot = (item - self.first.load(Relaxed)) % self.slots;
        self.memory.as_mut_ptr().cast::<T>().wrapping_add(slot as usize)
    }

    fn waiting(&self) -> u64 {
        self.pushed.load(Acquire) - self.popped.load(Acquire)
    }
}

impl<T: Copy> Producer<T> {
    pub fn free_slots(&self) -> usize {
        (self.0.slots - self.0.waiting()) as usize
    }

    /// Returns false if the queue is full.
    #[must_use]
    pub fn push(&mut self, item: T) -> bool {
        let (number, waiting) = (self.0.pushed.load(Relaxed), self.0.waiting());
        if waiting == self.0.slots {
            return false;
        }
        if waiting == 0 {
            // The consumer reads `first` only while an item waits, so it cannot see this change early.
            self.0.first.store(number, Relaxed);
        }
        // SAFETY: the slot lies in the mapping, which is aligned to a page, and no waiting item is in it.
        unsafe { self.0.slot_of(number).write(item) };
        self.0.pushed.store(number + 1, Release);
        true
    }
}

impl<T: Copy> Consumer<T> {
    pub fn waiting(&self) -> usize {
        self.0.waiting() as usize
    }

    pub fn pop(&mut self) -> Option<T> {
        if self.0.waiting() == 0 {
            return None;
        }
        let number = self.0.popped.load(Relaxed);
        // SAFETY: the producer has written this slot, and leaves it alone until `popped` moves on.
        let item = unsafe { self.0.slot_of(number).read() };
        self.0.popped.store(number + 1, Release);
        Some(item)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_arrive_in_order_while_two_threads_fill_and_empty_the_queue() {
        const ITEMS: u64 = 200_000;
        let (mut producer, mut consumer) = queue::<[u64; 3]>(Size { slots: 7, resident_slots: 2 }).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                for number in 0..ITEMS {
                    while !producer.push([number; 3]) {
                        std::thread::yield_now();
                    }
                }
            });
            let mut expected = 0;
            while expected < ITEMS {
                let Some(item) = consumer.pop() else {
                    std::thread::yield_now();
                    continue;
                };
                assert_eq!(item, [expected; 3]);
                expected += 1;
            }
        });
    }

    #[test]
    fn a_queue_that_is_kept_empty_stays_in_its_first_slots() {
        let (mut producer, mut consumer) = queue::<u64>(Size { slots: 1000, resident_slots: 2 }).unwrap();
        for number in 1..100 {
            assert!(producer.push(number) && producer.push(number));
            assert_eq!([consumer.pop(), consumer.pop(), consumer.pop()], [Some(number), Some(number), None]);
        }
        // SAFETY: the slots lie in the mapping, and no thread is writing.
        let slots = unsafe { std::slice::from_raw_parts(producer.0.memory.as_ptr().cast::<u64>(), 1000) };
        assert!(slots[2..].iter().all(|&slot| slot == 0));
    }
}
