//! Runs a solver as a process, so that it can be timed whole, stopped, and survived.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use wait_timeout::ChildExt;

use crate::report::comparison::Outcome;

/// More than any verdict needs.
const MOST_OUTPUT_BYTES: u64 = 1 << 20;
const MOST_DETAIL_CHARACTERS: usize = 200;

/// A process that ended by itself.
pub struct Exit {
    pub status: ExitStatus,
    pub stdout: String,
    stderr: String,
}

impl Exit {
    /// The outcome of a process that gave no verdict.
    pub fn crash(&self) -> Outcome {
        let lines = self.stderr.lines().chain(self.stdout.lines());
        let said = lines.map(str::trim).find(|line| !line.is_empty()).unwrap_or("no output");
        let said: String = said.chars().take(MOST_DETAIL_CHARACTERS).collect();
        Outcome::Crashed(format!("{said} ({})", self.status))
    }
}

/// Runs the command for at most `timeout`. `read` makes an outcome of what it printed.
pub fn run(
    command: &mut Command,
    timeout: Duration,
    read: impl FnOnce(Exit) -> Outcome,
) -> (Outcome, Duration) {
    match run_to_exit(command, timeout) {
        Ok(Some((exit, time))) => (read(exit), time),
        Ok(None) => (Outcome::Timeout, timeout),
        Err(error) if error.kind() == ErrorKind::NotFound => (Outcome::Missing, Duration::ZERO),
        Err(error) => (Outcome::Crashed(format!("cannot be run: {error}")), Duration::ZERO),
    }
}

fn run_to_exit(command: &mut Command, timeout: Duration) -> io::Result<Option<(Exit, Duration)>> {
    // Files never fill up as pipes do, and a grandchild that keeps one open blocks nobody.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let start = Instant::now();
    let mut child = command.spawn()?;
    let Some(status) = child.wait_timeout(timeout)? else {
        child.kill()?;
        child.wait()?;
        return Ok(None);
    };
    let time = start.elapsed();
    Ok(Some((Exit { status, stdout: text_of(stdout)?, stderr: text_of(stderr)? }, time)))
}

fn text_of(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(MOST_OUTPUT_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
