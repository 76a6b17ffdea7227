//! Ends a run that is well past its limits. Some steps cannot poll them, such as parsing a script.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::progress::Bar;
use crate::budget::Budget;
use crate::cli::options::LimitArgs;
use crate::cli::{Status, output};
use crate::site::Progress;

/// A run that does notice a limit has a quarter more of it, and at least this, to conclude.
const SPARE_TIME: Duration = Duration::from_secs(2);
const SPARE_BYTES: usize = 64 << 20;

const POLL: Duration = Duration::from_millis(20);

/// Shows a run's progress, and watches it until it is about to write its results.
pub struct Watchdog {
    bar: Arc<Bar>,
    is_armed: Arc<Mutex<bool>>,
}

impl Watchdog {
    pub fn start(limits: Option<&LimitArgs>) -> Self {
        let watchdog = Self { bar: Arc::new(Bar::start()), is_armed: Arc::new(Mutex::new(true)) };
        if let Some(limits) = limits {
            let bytes = limits.memory_limit();
            let budget = Budget::new(
                limits.timeout.map(|time| time.saturating_add(SPARE_TIME.max(time / 4))),
                Some(bytes.saturating_add(SPARE_BYTES.max(bytes / 4))),
            );
            let (bar, is_armed) = (Arc::clone(&watchdog.bar), Arc::clone(&watchdog.is_armed));
            // Without this thread, the limits are still polled.
            let _ = std::thread::Builder::new().spawn(move || watch(&budget, &bar, &is_armed));
        }
        watchdog
    }
}

fn watch(budget: &Budget, bar: &Bar, is_armed: &Mutex<bool>) {
    loop {
        std::thread::sleep(POLL);
        // Held until the exit, so that the run cannot start to write meanwhile.
        let is_armed = is_armed.lock().unwrap_or_else(PoisonError::into_inner);
        if !*is_armed {
            return;
        }
        if let Err(limit) = budget.check() {
            bar.erase();
            output::error(format!("stopped early: {limit}; nothing was written"));
            std::process::exit(Status::Limited.exit_code().into());
        }
    }
}

impl Progress for Watchdog {
    fn begin(&self, stage: &'static str, total: usize) {
        self.bar.begin(stage, total);
    }

    fn advance(&self) {
        self.bar.advance();
    }

    fn finish(&self) {
        *self.is_armed.lock().unwrap_or_else(PoisonError::into_inner) = false;
        self.bar.erase();
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.finish();
    }
}
