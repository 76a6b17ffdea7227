//! The `completions` and `man` commands, both generated from the definition of the arguments.

use std::path::PathBuf;

use clap_mangen::Man;

use super::{CommandError, Status, output};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  trscheck completions bash > ~/.local/share/bash-completion/completions/trscheck
  trscheck completions fish > ~/.config/fish/completions/trscheck.fish")]
pub struct CompletionsArgs {
    shell: clap_complete::Shell,
}

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  trscheck man | man -l -
  trscheck man --out-dir ~/.local/share/man/man1")]
pub struct ManArgs {
    /// Write the page, and one for each command, into this folder
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
}

pub fn completions(args: CompletionsArgs, mut root: clap::Command) -> Result<Status, CommandError> {
    let (name, mut script) = (root.get_name().to_owned(), Vec::new());
    clap_complete::generate(args.shell, &mut root, name, &mut script);
    output::print(script)?;
    Ok(Status::Success)
}

pub fn man(args: ManArgs, root: clap::Command) -> Result<Status, CommandError> {
    let mut root = root.disable_help_subcommand(true);
    root.build();
    let Some(folder) = args.out_dir else {
        output::print(page(&Man::new(root))?)?;
        return Ok(Status::Success);
    };
    crate::files::create_folder(&folder)?;
    for command in root.get_subcommands().chain([&root]) {
        let man = Man::new(command.clone());
        output::print_to(Some(&folder.join(man.get_filename())), page(&man)?)?;
    }
    Ok(Status::Success)
}

fn page(man: &Man) -> Result<Vec<u8>, CommandError> {
    let mut roff = Vec::new();
    man.render(&mut roff).map_err(CommandError::Output)?;
    Ok(roff)
}
