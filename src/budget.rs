//! Limits on time and memory, and cancellation, which every long loop polls.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Reading the resident size is a system call, so it waits until the limit could be near.
const MEMORY_POLL_MICROS: RangeInclusive<u64> = 2_000..=100_000;

/// Faster than a process grows.
const BYTES_PER_MICRO: usize = 16_384;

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
            let used = memory_stats::memory_stats().map_or(0, |used| used.physical_mem);
            let spare = max_memory.checked_sub(used).ok_or(Limit::Memory)?;
            let (soonest, latest) = MEMORY_POLL_MICROS.into_inner();
            let wait = ((spare / BYTES_PER_MICRO) as u64).clamp(soonest, latest);
            self.next_memory_poll.store(now + wait, Ordering::Relaxed);
        }
        Ok(())
    }
}
