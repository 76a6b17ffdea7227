//! The commands that work on web sites.

mod css;
mod input;
mod page_model;
mod progress;
mod prune;
mod reporting;
mod threads;
mod translate;
mod watchdog;

pub use page_model::PageModel;

use super::{CommandError, Status};

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Turn pages, with their stylesheets and scripts, into models
    Translate(translate::Args),
    /// Report the CSS selectors of a site that can never match
    Css(css::Args),
    /// Write a site's stylesheets without the selectors that can never match
    Prune(prune::Args),
}

pub fn run(command: Command) -> Result<Status, CommandError> {
    match command {
        Command::Translate(args) => translate::run(args),
        Command::Css(args) => css::run(args),
        Command::Prune(args) => prune::run(args),
    }
}
