//! The `fmt` command.

use std::path::{Path, PathBuf};

use super::load::Input;
use super::{CommandError, Status, output};
use crate::files::{StagedFile, printable};
use crate::syntax::format_file;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  trscheck fmt models/*.trs            Format in place
  trscheck fmt --check models/*.trs    List the files that would change, for CI
  trscheck fmt - < model.trs           Format for an editor")]
pub struct Args {
    /// The files to format, or - to format standard input to standard output
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,

    /// Change nothing; list the files that are not formatted, and exit with code 1 if any
    #[arg(long)]
    check: bool,
}

/// No file is written unless all can be.
pub fn run(args: Args) -> Result<Status, CommandError> {
    let mut status = Status::Success;
    let mut staged = Vec::new();
    for path in &args.models {
        let outcome = format(path, args.check, &mut staged);
        status = status.max(outcome.unwrap_or_else(|error| error.report()));
    }
    if status != Status::BadInput {
        staged.into_iter().try_for_each(StagedFile::commit)?;
    } else if !staged.is_empty() {
        output::note("no file was changed");
    }
    Ok(status)
}

fn format(path: &Path, check: bool, staged: &mut Vec<StagedFile>) -> Result<Status, CommandError> {
    let Input { name, file, bytes } = Input::read(path)?;
    let formatted = format_file(&name, file, &bytes)?;
    let changed = formatted != bytes;
    match file {
        _ if check && changed => {
            output::print(format!("{}\n", printable(&name)))?;
            return Ok(Status::Failed);
        }
        None if !check => output::print(formatted)?,
        Some(file) if changed => staged.push(StagedFile::new(file, &formatted)?),
        _ => {}
    }
    Ok(Status::Success)
}
