//! The `check` command.

mod args;
mod merge;
mod print;
mod solve;
mod watch;

use std::path::PathBuf;

use super::options::Finding;
use super::status::{CommandError, Status};
use super::verify::Destination;
use super::{load, output};
use crate::engine::{Engine, Verdict};
use crate::report::style::counted;
use crate::report::verdicts::Answer;
pub use args::Args;
use solve::Solved;

pub fn run(args: Args) -> Result<Status, CommandError> {
    if args.engine.engine == Engine::Bounded && args.engine.height.is_none() {
        return Err(CommandError::Usage("the bounded engine needs --height".into()));
    }
    if args.certificate.is_some() && args.models.len() > 1 {
        return Err(CommandError::Usage("--certificate is for one model at a time".into()));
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
    let mut constants = Vec::new();
    for path in &args.models {
        let solved = match Solved::new(path, args, included) {
            Ok(solved) => solved,
            Err(error) => {
                status = status.max(error.report());
                continue;
            }
        };
        warned |= solved.warned;
        constants.extend(solved.document.outline.constants.keys().cloned());
        if solved.stopped.is_some() {
            status = status.max(Status::Limited);
        }
        if args.merge {
            to_merge.push(solved);
        } else {
            let Solved { document, answers, .. } = &solved;
            let certificate = args.certificate.as_ref();
            let certificate =
                certificate.map(|file| Destination::new(file, path, document)).transpose()?;
            print::model(&solved, args)?;
            if let Some(file) = certificate.filter(|_| solved.stopped.is_none()) {
                let (height, budget) = (args.engine.height, args.limits.budget());
                status = status.max(file.write(document, answers, height, &budget)?);
            }
            status = status.max(judge(solved.answers.iter(), args));
        }
    }
    // Of several models, one is enough to have each constant.
    if args.models.len() > 1 && status != Status::BadInput {
        args.set.require_among(constants.iter())?;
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
