//! Standard output and standard error. Unlike `println!`, nothing here panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::CommandError;
use crate::files::{self, printable};
use crate::report::style::{Style, Tone};

static PIPE_CLOSED: AtomicBool = AtomicBool::new(false);

/// Writes results as they are. Once the reader has gone they are dropped quietly, so the command
/// still finishes its files and exits with its true code.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), CommandError> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            PIPE_CLOSED.store(true, Ordering::Relaxed);
            Ok(())
        }
        written => written.map_err(CommandError::Output),
    }
}

/// Writes results to a file, atomically, or to standard output for no file or `-`.
pub fn print_to(file: Option<&Path>, text: impl AsRef<[u8]>) -> Result<(), CommandError> {
    match file.filter(|file| file.as_os_str() != "-") {
        Some(file) => Ok(files::write_atomically(file, text.as_ref())?),
        None => print(text),
    }
}

/// Whether both paths lead to one existing file.
pub fn is_same_file(left: &Path, right: &Path) -> bool {
    let real = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    real(left).is_some_and(|file| Some(file) == real(right))
}

/// Whether nobody reads standard output any more, so that an endless command should stop.
pub fn pipe_closed() -> bool {
    PIPE_CLOSED.load(Ordering::Relaxed)
}

/// Writes text to standard error as it is.
pub fn eprint(text: impl AsRef<[u8]>) {
    // There is nowhere left to report a failure of standard error.
    let _ = io::stderr().write_all(text.as_ref());
}

pub fn error(message: impl Display) {
    announce(Tone::Bad, "error", message);
}

pub fn warning(message: impl Display) {
    announce(Tone::Caution, "warning", message);
}

pub fn note(message: impl Display) {
    announce(Tone::Accent, "note", message);
}

fn announce(tone: Tone, kind: &str, message: impl Display) {
    let message = message.to_string();
    let lines: Vec<_> = message.lines().map(printable).collect();
    eprint(format!("{}: {}\n", stderr_style().paint(tone, kind), lines.join("\n  ")));
}

pub fn stdout_style() -> Style {
    style_for(&io::stdout())
}

pub fn stderr_style() -> Style {
    style_for(&io::stderr())
}

fn style_for(stream: &impl IsTerminal) -> Style {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let forced = variable("CLICOLOR_FORCE").is_some_and(|value| value != "0");
    let capable = stream.is_terminal() && variable("TERM").is_none_or(|term| term != "dumb");
    Style { colored: variable("NO_COLOR").is_none() && (forced || capable) }
}
