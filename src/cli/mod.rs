//! The command line: a file a command, and what they share.

mod compare;
mod export;
mod generate;
mod load;
mod options;
mod output;
#[cfg(feature = "web")]
mod site;
mod status;

use std::process::ExitCode;

use clap::Parser;

use crate::files::limits::STACK_BYTES;
use status::{CommandError, Status};

/// The exit code of a Rust program that panicked.
const PANIC_EXIT_CODE: u8 = 101;

/// A model checker for monotonic tree rewriting, and a CSS pruner that proves selectors dead
#[derive(Debug, Parser)]
#[command(name = "trscheck", version, max_term_width = 100)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Write a check as an instance for another solver, or draw a model
    Export(export::Args),
    /// Run every engine, and Moped when it is found, side by side
    Compare(compare::Args),
    /// Print a benchmark model with known answers
    Generate(generate::Args),
    #[cfg(feature = "web")]
    #[command(flatten)]
    Site(site::Command),
}

/// Runs the command that the process's arguments name.
pub fn run_command_line() -> ExitCode {
    let command = CommandLine::parse().command;
    let work = move || run(command).unwrap_or_else(|error| error.report());
    ExitCode::from(match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        Ok(worker) => worker.join().map_or(PANIC_EXIT_CODE, Status::exit_code),
        Err(cause) => {
            output::error(format!("cannot reserve a stack of {} MiB: {cause}", STACK_BYTES >> 20));
            Status::Limited.exit_code()
        }
    })
}

fn run(command: Command) -> Result<Status, CommandError> {
    match command {
        Command::Export(args) => export::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Generate(args) => generate::run(args),
        #[cfg(feature = "web")]
        Command::Site(command) => site::run(command),
    }
}
