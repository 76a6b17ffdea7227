//! How each solver is given a check, and how its answer is read.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use clap::ValueEnum;

use super::Args;
use super::process::{self, Exit};
use crate::cli::{CommandError, Status};
use crate::files::write_atomically;
use crate::model::{Expectation, Model};
use crate::report::comparison::{Outcome, Run};
use crate::spds::{Answers, Dialect, Instance, Question, Request};
use crate::syntax::print_model;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Contender {
    Auto,
    Explicit,
    Symbolic,
    Bounded,
    /// Moped, on the pushdown system
    MopedPds,
    /// Moped, on the Boolean program
    MopedBp,
    /// Z3's Spacer, on the Horn clauses
    #[value(alias = "spacer")]
    Z3,
}

impl Contender {
    /// Solves a model that has one check. `scratch` is a folder for its input.
    pub fn run(self, args: &Args, model: &Model, scratch: &Path) -> Result<Run, CommandError> {
        let solver = self.to_possible_value().map_or(String::new(), |it| it.get_name().into());
        let (outcome, time) = match self {
            Self::MopedPds => run_peer(Dialect::Pushdown, args, model, scratch)?,
            Self::MopedBp => run_peer(Dialect::BooleanProgram, args, model, scratch)?,
            Self::Z3 => run_peer(Dialect::Horn, args, model, scratch)?,
            Self::Bounded if args.height.is_none() => {
                (Outcome::Skipped("needs --height"), Duration::ZERO)
            }
            _ => run_engine(&solver, args, model, scratch)?,
        };
        Ok(Run { solver, outcome, time })
    }
}

fn run_engine(
    engine: &str,
    args: &Args,
    model: &Model,
    scratch: &Path,
) -> Result<(Outcome, Duration), CommandError> {
    let file = scratch.join("instance.trs");
    write_atomically(&file, print_model(model, None).as_bytes())?;
    let mut command = Command::new(std::env::current_exe().map_err(CommandError::input)?);
    command.arg("check").arg(file).args(["--format", "json", "--engine", engine]);
    command.args(args.height.map(|height| format!("--height={height}")));
    command.args(args.limits.max_memory.map(|bytes| format!("--max-memory={bytes}b")));
    Ok(process::run(&mut command, args.timeout(), read_engine))
}

fn read_engine(exit: Exit) -> Outcome {
    if exit.status.code() == Some(Status::Limited.exit_code().into()) {
        return Outcome::Limited;
    }
    let report: serde_json::Value = serde_json::from_str(&exit.stdout).unwrap_or_default();
    match report["checks"][0]["verdict"].as_str().filter(|_| exit.status.success()) {
        Some("reachable") => Outcome::Decided(Expectation::Reachable),
        Some("redundant") => Outcome::Decided(Expectation::Redundant),
        Some("unknown") => Outcome::Unknown,
        _ => exit.crash(),
    }
}

fn run_peer(
    dialect: Dialect,
    args: &Args,
    model: &Model,
    scratch: &Path,
) -> Result<(Outcome, Duration), CommandError> {
    let given = if dialect == Dialect::Horn { &args.z3 } else { &args.moped };
    let Some(program) = given.clone().or_else(|| on_path(dialect.solver())) else {
        return Ok((Outcome::Missing, Duration::ZERO));
    };
    let check = &model.checks[0];
    let question = Question::Match(check.guard);
    let request =
        Request { title: &check.name, question, height: args.height, literal: args.literal };
    let instance = Instance::encode(model, request).map_err(CommandError::input)?;
    let file = scratch.join("instance").with_extension(dialect.extension());
    write_atomically(&file, instance.write(dialect).as_bytes())?;
    let mut command = Command::new(program);
    command.args(dialect.arguments(&file.to_string_lossy()));
    let read = |exit| read_peer(&exit, dialect.answers(), instance.is_approximate());
    Ok(process::run(&mut command, args.timeout(), read))
}

/// Looked for first, so that no instance is written for a solver that is not there.
fn on_path(program: &str) -> Option<PathBuf> {
    let name = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(&name)).find(|file| file.is_file())
}

fn read_peer(exit: &Exit, answers: Answers, approximate: bool) -> Outcome {
    match exit.stdout.trim() {
        _ if !exit.status.success() => exit.crash(),
        said if said == answers.reached && approximate => Outcome::Unknown,
        said if said == answers.reached => Outcome::Decided(Expectation::Reachable),
        said if said == answers.unreached => Outcome::Decided(Expectation::Redundant),
        "unknown" | "timeout" => Outcome::GaveUp,
        _ => exit.crash(),
    }
}
