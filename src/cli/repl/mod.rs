//! The `repl` command.

mod argument;
mod commands;
mod completion;
mod editing;
mod entries;
mod execute;
mod exploring;
mod input;
mod listing;
mod page;
mod question;
mod run;
mod saving;
mod script;
mod selectors;
mod session;
mod terminal;
mod whynot;

use std::io::IsTerminal;
use std::path::PathBuf;

use super::load::{self, SetArgs};
use super::options::{EngineArgs, LimitArgs};
use super::status::{CommandError, Status};
use session::Session;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  trscheck repl                 Start with an empty model; type :help
  trscheck repl model.trs
  trscheck repl index.html      Ask about a page with CSS selectors
  echo 'team & <up+> team' | trscheck repl model.trs")]
pub struct Args {
    /// The model to start from, or a web page to ask about with CSS selectors
    #[arg(value_name = "MODEL")]
    model: Option<PathBuf>,

    #[command(flatten)]
    set: SetArgs,

    #[command(flatten)]
    engine: EngineArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: Args) -> Result<Status, CommandError> {
    let mut session = Session::new(args.engine.options(), args.limits, args.set);
    if let Some(path) = &args.model {
        if load::is_standard_input(path) {
            // A model's text is also a script that builds it, and standard input cannot be both.
            return script::run(&mut session, std::io::stdin().lock());
        }
        saving::start_from(&mut session, path)?;
    }
    if std::io::stdin().is_terminal() {
        terminal::run(&mut session)
    } else {
        script::run(&mut session, std::io::stdin().lock())
    }
}
