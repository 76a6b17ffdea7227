//! The command line: a file a command, and what they share.

mod check;
mod compare;
mod export;
mod fmt;
mod generate;
mod load;
mod lsp;
mod manual;
mod memory;
mod options;
mod output;
mod repl;
#[cfg(feature = "web")]
mod site;
mod status;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::files::limits::STACK_BYTES;
use status::{CommandError, Status};

/// The exit code of a Rust program that panicked.
const PANIC_EXIT_CODE: u8 = 101;

const AFTER_HELP: &str = "\
Examples:
  trscheck check model.trs --witness    Give verdicts, and show how each match comes about
  trscheck repl model.trs               Explore a model

Exit codes:
  0  Ran, and every `expect` held
  1  An `expect` failed, --deny matched, a file is not formatted, solvers disagreed,
     or a certificate was rejected
  2  Bad usage or bad input
  3  A time or memory limit left a verdict unknown";

/// A model checker for monotonic tree rewriting, and a CSS pruner that proves selectors dead
#[derive(Debug, Parser)]
#[command(name = "trscheck", version, max_term_width = 100, after_help = AFTER_HELP)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Give a verdict for every check of a model
    Check(check::Args),
    /// Ask about guards and try rules, in a terminal or from a piped script
    Repl(repl::Args),
    /// Format models in place, keeping their comments
    Fmt(fmt::Args),
    /// Serve an editor over the Language Server Protocol, on standard input and output
    Lsp(lsp::Args),
    /// Write a check as an instance for another solver, or draw a model
    Export(export::Args),
    /// Run every engine, and Moped and Z3 when they are found, side by side
    Compare(compare::Args),
    /// Check a certificate of redundancy against a model
    Verify(verify::Args),
    /// Print a benchmark model with known answers
    Generate(generate::Args),
    #[cfg(feature = "web")]
    #[command(flatten)]
    Site(site::Command),
    /// Print a script that completes trscheck's arguments in a shell
    Completions(manual::CompletionsArgs),
    /// Print the man page
    Man(manual::ManArgs),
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
        Command::Check(args) => check::run(args),
        Command::Repl(args) => repl::run(args),
        Command::Fmt(args) => fmt::run(args),
        Command::Lsp(args) => lsp::run(args),
        Command::Export(args) => export::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Generate(args) => generate::run(args),
        #[cfg(feature = "web")]
        Command::Site(command) => site::run(command),
        Command::Completions(args) => manual::completions(args, CommandLine::command()),
        Command::Man(args) => manual::man(args, CommandLine::command()),
    }
}
