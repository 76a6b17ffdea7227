//! The threads that work on pages.

use std::sync::{Once, mpsc};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::files::limits::STACK_BYTES;

/// Just under the largest block that glibc's allocator will learn to take from a heap.
const HEAP_BYTES: usize = 30 << 20;

/// Makes the current thread one of rayon's `jobs`. Only the first call has any effect.
pub fn start(jobs: usize) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        widen_heap();
        let mut idle: Vec<_> = (1..jobs).map_while(|_| spawn_idle()).collect();
        if idle.len() + 1 < jobs {
            // Stacks have filled a capped address space, so leave some of it for the heap.
            idle.truncate(idle.len() / 4);
        }
        let pool = ThreadPoolBuilder::new().num_threads(idle.len() + 1).use_current_thread();
        let hand_over = |worker| {
            let sent = idle.pop().and_then(|thread| thread.send(worker).ok());
            sent.ok_or_else(|| std::io::Error::other("a thread has ended"))
        };
        // The threads are running, so this fails only if there is a pool already.
        let _ = pool.spawn_handler(hand_over).build_global();
    });
}

/// A thread that waits to become a worker. rayon cannot recover if it fails to spawn one itself.
fn spawn_idle() -> Option<mpsc::Sender<ThreadBuilder>> {
    let (sender, receiver) = mpsc::channel();
    let work = move || {
        widen_heap();
        receiver.recv().map(ThreadBuilder::run).ok()
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok().map(|_| sender)
}

/// glibc grows a thread's heap a page at a time, each with a system call, and hands pages back
/// between one analysis and the next. Freeing a large block stops the latter, and a second one
/// grows the heap at once. Neither is touched, so they use no memory.
fn widen_heap() {
    for _ in 0..2 {
        let mut block = Vec::<u8>::new();
        // Under a cap on address space this may fail, which only costs time.
        let _ = block.try_reserve_exact(HEAP_BYTES);
        std::hint::black_box(block);
    }
}
