//! A progress bar on standard error, for long runs in a terminal.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Shorter runs show nothing.
const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

const LOADING: &str = "loading the pages, {elapsed}";
const COUNTING: &str = "{msg} [{bar:30}] {pos}/{len} pages, {elapsed}";

/// The thread that draws a bar, which stops when the sender is dropped.
type Ticker = (Sender<()>, JoinHandle<()>);

pub struct Bar {
    bar: Option<ProgressBar>,
    ticker: Mutex<Option<Ticker>>,
}

impl Bar {
    pub fn start() -> Self {
        let (bar, ticker) = std::io::stderr().is_terminal().then(spawn).flatten().unzip();
        Self { bar, ticker: Mutex::new(ticker) }
    }

    pub fn begin(&self, stage: &'static str, total: usize) {
        if let (Some(bar), Ok(style)) = (&self.bar, ProgressStyle::with_template(COUNTING)) {
            bar.set_style(style.progress_chars("=> "));
            bar.set_message(stage);
            bar.set_position(0);
            bar.set_length(total as u64);
        }
    }

    pub fn advance(&self) {
        if let Some(bar) = &self.bar {
            bar.inc(1);
        }
    }

    pub fn erase(&self) {
        if let Some((stop, ticker)) = self.ticker.lock().ok().and_then(|mut ticker| ticker.take()) {
            drop(stop);
            // A ticker that panicked has nothing more to erase.
            let _ = ticker.join();
        }
    }
}

fn spawn() -> Option<(ProgressBar, Ticker)> {
    let bar = ProgressBar::hidden().with_style(ProgressStyle::with_template(LOADING).ok()?);
    let (stop, stopped) = mpsc::channel();
    let ticked = bar.clone();
    let ticker = std::thread::Builder::new().spawn(move || {
        if stopped.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
            ticked.set_draw_target(ProgressDrawTarget::stderr());
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                ticked.tick();
            }
            ticked.finish_and_clear();
        }
    });
    Some((bar, (stop, ticker.ok()?)))
}
