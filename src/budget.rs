//! Limits on time and memory, and cancellation, which every long loop polls.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Reading the resident size is a system call, so it is done at most this often.
const MEMORY_POLL_MICROS: u64 = 2_000;

/// What stopped a computation before it finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    #[error("the time limit was reached")]
    Time,
    /// The process grew past the memory limit.
    #[error("the memory limit was reached")]
    Memory,
    /// The user interrupted the work.
    #[error("it was interrupted")]
    Interrupted,
}

/// What a computation may spend. Clones share one deadline and one interrupt flag.
#[derive(Clone, Debug)]
pub struct Budget {
    start: Instant,
    timeout: Option<Duration>,
    max_memory: Option<usize>,
    interrupt: Arc<AtomicBool>,
    next_memory_poll: Arc<AtomicU64>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(None, None)
    }
}

impl Budget {
    /// A budget whose clock starts now. `max_memory` is the process's resident size in bytes.
    pub fn new(timeout: Option<Duration>, max_memory: Option<usize>) -> Self {
        Self {
            start: Instant::now(),
            timeout,
            max_memory,
            interrupt: Arc::default(),
            next_memory_poll: Arc::default(),
        }
    }

    /// The same budget, which also ends while `flag` is set.
    pub fn interrupted_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: flag, ..self }
    }

    /// The memory limit in bytes.
    pub fn max_memory(&self) -> Option<usize> {
        self.max_memory
    }

    /// Fails once the budget is spent. Reads the clock, so hot loops call it every so many turns.
    pub fn check(&self) -> Result<(), Limit> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Limit::Interrupted);
        }
        if self.timeout.is_none() && self.max_memory.is_none() {
            return Ok(());
        }
        let elapsed = self.start.elapsed();
        if self.timeout.is_some_and(|timeout| elapsed >= timeout) {
            return Err(Limit::Time);
        }
        let now = elapsed.as_micros() as u64;
        if let Some(max_memory) = self.max_memory
            && now >= self.next_memory_poll.load(Ordering::Relaxed)
        {
            if memory_stats::memory_stats().is_some_and(|used| used.physical_mem > max_memory) {
                return Err(Limit::Memory);
            }
            self.next_memory_poll.store(now + MEMORY_POLL_MICROS, Ordering::Relaxed);
        }
        Ok(())
    }
}
