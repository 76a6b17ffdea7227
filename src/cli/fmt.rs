//! The `fmt` command.

use std::path::{Path, PathBuf};

use super::load::{Input, SetArgs};
use super::output;
use super::status::{CommandError, Status};
use crate::budget::Budget;
use crate::files::{StagedFile, printable};
use crate::syntax::{Document, format_file, print_model};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  trscheck fmt models/*.trs            Format in place
  trscheck fmt --check models/*.trs    List the files that would change, for CI
  trscheck fmt - < model.trs           Format for an editor
  trscheck fmt --expand model.trs      Print the model without constants and loops")]
pub struct Args {
    /// The files to format, or - to format standard input to standard output
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,

    /// Change nothing; list the files that are not formatted, and exit with code 1 if any
    #[arg(long)]
    check: bool,

    /// Change nothing; print the plain model that the constants and loops stand for
    #[arg(long, conflicts_with = "check")]
    expand: bool,

    #[command(flatten)]
    set: SetArgs,
}

/// No file is written unless all can be.
pub fn run(args: Args) -> Result<Status, CommandError> {
    let mut status = Status::Success;
    let mut staged = Vec::new();
    for path in &args.models {
        let outcome =
            if args.expand { expand(path, &args) } else { format(path, &args, &mut staged) };
        status = status.max(outcome.unwrap_or_else(|error| error.report()));
    }
    if status != Status::BadInput {
        staged.into_iter().try_for_each(StagedFile::commit)?;
    } else if !staged.is_empty() {
        output::note("no file was changed");
    }
    Ok(status)
}

fn expand(path: &Path, args: &Args) -> Result<Status, CommandError> {
    let loaded = args.set.model(path, &Budget::default())?;
    let header = (args.models.len() > 1).then_some(loaded.name.as_str());
    output::print(print_model(&loaded.model, header))?;
    Ok(Status::Success)
}

fn format(path: &Path, args: &Args, staged: &mut Vec<StagedFile>) -> Result<Status, CommandError> {
    let Input { name, file, bytes } = Input::read(path)?;
    let budget = Budget::default();
    let formatted = format_file(&name, file, &bytes, args.set.reading(&budget))?;
    if args.models.len() == 1 && !args.set.settings.is_empty() {
        let (document, _) =
            Document::read_leniently(&name, file, bytes.clone(), args.set.reading(&budget));
        args.set.require_among(document.outline.constants.keys())?;
    }
    let changed = formatted != bytes;
    match file {
        _ if args.check && changed => {
            output::print(format!("{}\n", printable(&name)))?;
            return Ok(Status::Failed);
        }
        None if !args.check => output::print(formatted)?,
        Some(file) if changed => staged.push(StagedFile::new(file, &formatted)?),
        _ => {}
    }
    Ok(Status::Success)
}
