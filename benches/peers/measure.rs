//! The processor time of whole processes, which a busy machine disturbs little. Needs `bash`.

use std::fmt;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const TRSCHECK: &str = env!("CARGO_BIN_EXE_trscheck");

/// What a solver may spend on all the checks of one model.
pub const LIMIT_SECONDS: f64 = 5.0;

/// The clock counts milliseconds, so a quick solver is run until it has used this much.
const LEAST_SECONDS: f64 = 0.05;

pub struct Solver {
    pub name: &'static str,
    /// The format that it is given, and its words for reachable and redundant.
    export: Option<(&'static str, [&'static str; 2])>,
}

pub const SOLVERS: [Solver; 4] = [
    Solver { name: "trscheck", export: None },
    Solver { name: "Moped, pushdown", export: Some(("moped", ["YES.", "NO."])) },
    Solver { name: "Moped, Boolean program", export: Some(("bp", ["YES.", "NO."])) },
    Solver { name: "Spacer", export: Some(("chc", ["unsat", "sat"])) },
];

#[derive(Clone, Copy)]
pub enum Cost {
    Seconds(f64),
    /// It went past the limit.
    Stopped,
    /// It is not installed, crashed, or gave up.
    NoAnswer,
    NotRun,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Seconds(seconds) if seconds < 0.01 => write!(f, "{:.1} ms", seconds * 1e3),
            Self::Seconds(seconds) if seconds < 1.0 => write!(f, "{:.0} ms", seconds * 1e3),
            Self::Seconds(seconds) => write!(f, "{seconds:.1} s"),
            Self::Stopped => write!(f, "> {LIMIT_SECONDS} s"),
            Self::NoAnswer => write!(f, "no answer"),
            Self::NotRun => Ok(()),
        }
    }
}

/// A folder that holds the model as `model.trs`.
pub fn folder_with(family: &str, size: usize) -> TempDir {
    let folder = tempfile::tempdir().expect("a temporary folder");
    trscheck(&["generate", family, &size.to_string(), "-o", "model.trs"], folder.path());
    folder
}

/// The time for all the model's checks. Panics if the solver gives a wrong answer.
pub fn cost(solver: &Solver, folder: &Path) -> Cost {
    let Some((format, words)) = solver.export else {
        return repeatedly(|| {
            let (seconds, output) = timed(&[TRSCHECK, "check", "model.trs"], LIMIT_SECONDS, folder);
            assert_ne!(output.status.code(), Some(1), "an `expect` failed");
            if output.status.success() { Cost::Seconds(seconds) } else { Cost::Stopped }
        });
    };
    trscheck(&["export", "model.trs", "--all", "--format", format, "--out-dir", "."], folder);
    let manifest = std::fs::read(folder.join("manifest.json")).expect("a manifest");
    let manifest: Value = serde_json::from_slice(&manifest).expect("the manifest is JSON");
    repeatedly(|| {
        let mut total = 0.0;
        for instance in manifest["instances"].as_array().expect("a list") {
            let command: Vec<&str> =
                instance["command"].as_str().expect("text").split(' ').collect();
            let (seconds, output) = timed(&command, LIMIT_SECONDS - total, folder);
            total += seconds;
            let said = String::from_utf8_lossy(&output.stdout);
            match words.iter().position(|&word| word == said.trim()) {
                None if total > LIMIT_SECONDS => return Cost::Stopped,
                None => return Cost::NoAnswer,
                Some(answer) => {
                    assert_eq!(instance["expected"], ["reachable", "redundant"][answer])
                }
            }
        }
        if total > LIMIT_SECONDS { Cost::Stopped } else { Cost::Seconds(total) }
    })
}

/// The mean of enough runs.
fn repeatedly(run: impl Fn() -> Cost) -> Cost {
    let (mut total, mut runs) = (0.0, 0.0);
    while total < LEAST_SECONDS {
        match run() {
            Cost::Seconds(seconds) => (total, runs) = (total + seconds, runs + 1.0),
            failure => return failure,
        }
    }
    Cost::Seconds(total / runs)
}

fn trscheck(args: &[&str], folder: &Path) {
    let output = Command::new(TRSCHECK).args(args).current_dir(folder).output();
    assert!(output.expect("trscheck runs").status.success(), "{args:?} failed");
}

/// Runs the command for a little over `seconds` at most, as the kernel keeps a rough count, and
/// returns its user and system time.
fn timed(command: &[&str], seconds: f64, folder: &Path) -> (f64, Output) {
    let script =
        format!("ulimit -t {}; TIMEFORMAT='%3U %3S'; time \"$@\"", seconds.max(0.0).ceil() + 1.0);
    let mut bash = Command::new("bash");
    bash.args(["-c", &script, "bash"]).args(command).env("LC_ALL", "C").current_dir(folder);
    let output = bash.output().expect("bash runs");
    let errors = String::from_utf8_lossy(&output.stderr);
    let times = errors.lines().last().unwrap_or_default().split(' ');
    (times.map(|time| time.parse::<f64>().expect("bash prints the times")).sum(), output)
}
