//! The `check` command.

mod merge;
mod print;
mod solve;
mod watch;

use std::path::PathBuf;

use super::options::{DenyArgs, EngineArgs, Finding, LimitArgs};
use super::{CommandError, Status, load, output};
use crate::engine::{Engine, Options, Verdict};
use crate::report::style::counted;
use crate::report::verdicts::Answer;
use solve::Solved;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  trscheck check model.trs
  trscheck check model.trs --guard 'team & <up+> team' --witness
  trscheck check model.trs --rules                  Find rules that can never fire
  trscheck check pages/*.trs --merge --format json
  trscheck check model.trs --deny warnings,redundant")]
pub struct Args {
    /// The models to check, or - for standard input
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,

    /// Ask about this guard instead of the model's checks; may be repeated
    #[arg(long = "guard", value_name = "GUARD", allow_hyphen_values = true)]
    guards: Vec<String>,

    /// Ask which rules can fire instead; one that never can is redundant
    #[arg(long)]
    rules: bool,

    #[command(flatten)]
    engine: EngineArgs,

    /// Show a run that leads to each match
    #[arg(long)]
    witness: bool,

    /// Leave out a witness with more steps than this
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_STEPS)]
    max_steps: usize,

    #[command(flatten)]
    limits: LimitArgs,

    /// How to print the verdicts; JSON is one line for each model
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Collate the models by check name: redundant only if redundant in all that have it
    #[arg(long)]
    merge: bool,

    #[command(flatten)]
    deny: DenyArgs,

    /// Show the engine used, the sizes of its tables and BDDs, and the time of each phase
    #[arg(long)]
    stats: bool,

    /// Check again whenever a model, or a file that it includes, is saved
    #[arg(long)]
    watch: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

pub fn run(args: Args) -> Result<Status, CommandError> {
    if args.engine.engine == Engine::Bounded && args.engine.height.is_none() {
        return Err(CommandError::Usage("the bounded engine needs --height".into()));
    }
    if !args.watch {
        return check_all(&args, &mut Vec::new());
    }
    if args.models.iter().any(|path| load::is_standard_input(path)) {
        return Err(CommandError::Usage("--watch needs files, not standard input".into()));
    }
    watch::forever(&args.models, |included| check_all(&args, included))
}

/// Checks every model, and adds the files that they include to `included`.
fn check_all(args: &Args, included: &mut Vec<PathBuf>) -> Result<Status, CommandError> {
    let mut status = Status::Success;
    let mut to_merge = Vec::new();
    let mut warned = false;
    for path in &args.models {
        let solved = match Solved::new(path, args, included) {
            Ok(solved) => solved,
            Err(error) => {
                status = status.max(error.report());
                continue;
            }
        };
        warned |= solved.warned;
        if solved.stopped.is_some() {
            status = status.max(Status::Limited);
        }
        if args.merge {
            to_merge.push(solved);
        } else {
            print::model(&solved, args)?;
            status = status.max(judge(solved.answers.iter(), args));
        }
    }
    // Without one of the models, a check could wrongly seem redundant in all.
    if args.merge && status != Status::BadInput {
        let merged = merge::merge(&to_merge);
        print::merged(&to_merge, &merged, args)?;
        status = status.max(judge(merged.iter().map(|(_, answer)| answer), args));
        status = status.max(merge::judge_expectations(&to_merge));
    }
    if warned && args.deny.denies(Finding::Warnings) {
        output::error("there are warnings, and --deny warnings was given");
        status = status.max(Status::Failed);
    }
    Ok(status)
}

fn judge<'a>(mut answers: impl Iterator<Item = &'a Answer> + Clone, args: &Args) -> Status {
    let redundant = answers.clone().filter(|answer| answer.verdict == Verdict::Redundant).count();
    if redundant > 0 && args.deny.denies(Finding::Redundant) {
        let count = counted(redundant, "redundant verdict");
        output::error(format!("{count}, and --deny redundant was given"));
        Status::Failed
    } else if answers.clone().any(Answer::fails) {
        Status::Failed
    } else if answers.any(Answer::is_limited) {
        Status::Limited
    } else {
        Status::Success
    }
}
