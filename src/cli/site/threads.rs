//! The threads that work on pages.

use std::sync::{Once, mpsc};

use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::files::limits::STACK_BYTES;

/// Makes the current thread one of rayon's `jobs`. Only the first call has any effect.
pub fn start(jobs: usize) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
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
    let work = move || receiver.recv().map(ThreadBuilder::run).ok();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok().map(|_| sender)
}
