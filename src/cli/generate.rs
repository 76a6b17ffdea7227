//! The `generate` command.

use std::path::PathBuf;

use super::{CommandError, Status, output};
use crate::generate::{Family, Recipe};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  trscheck generate counter 8 | trscheck check -
  trscheck generate random 12 --seed 7 -o random.trs
  trscheck generate alternating 4 --input 0101")]
pub struct Args {
    /// The kind of model
    #[arg(value_enum)]
    family: Family,

    /// Its size
    #[arg(value_name = "N")]
    size: usize,

    /// Draws a random model, or a Turing machine's input
    #[arg(long, default_value_t)]
    seed: u64,

    /// A Turing machine's input: N digits, each 0 or 1
    #[arg(long, value_name = "WORD", conflicts_with = "seed")]
    input: Option<String>,

    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<Status, CommandError> {
    let Args { family, size, seed, input, output } = args;
    let text = Recipe { family, size, seed, input }.generate().map_err(CommandError::input)?;
    output::print_to(output.as_deref(), text)?;
    Ok(Status::Success)
}
