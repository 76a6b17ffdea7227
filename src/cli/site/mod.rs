//! The commands that work on web sites.

use super::{CommandError, Status};

#[derive(Debug, clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Result<Status, CommandError> {
    match command {}
}
