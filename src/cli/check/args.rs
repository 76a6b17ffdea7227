//! The arguments of `check`.

use std::path::PathBuf;

use crate::cli::load::SetArgs;
use crate::cli::options::{DenyArgs, EngineArgs, LimitArgs};
use crate::engine::Options;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  trscheck check model.trs
  trscheck check model.trs --guard 'team & <up+> team' --witness
  trscheck check model.trs --rules                  Find rules that can never fire
  trscheck check model.trs --set N=8                Replace a `const`
  trscheck check pages/*.trs --merge --format json
  trscheck check model.trs --deny warnings,redundant")]
pub struct Args {
    /// The models to check, or - for standard input
    #[arg(value_name = "MODEL", required = true)]
    pub models: Vec<PathBuf>,

    /// Ask about this guard instead of the model's checks; may be repeated
    #[arg(long = "guard", value_name = "GUARD", allow_hyphen_values = true)]
    pub guards: Vec<String>,

    /// Ask which rules can fire instead; one that never can is redundant
    #[arg(long)]
    pub rules: bool,

    #[command(flatten)]
    pub set: SetArgs,

    #[command(flatten)]
    pub engine: EngineArgs,

    /// Show a run that leads to each match, and any invariants that rule one out
    #[arg(long)]
    pub witness: bool,

    /// Leave out a witness with more steps than this
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_STEPS)]
    pub max_steps: usize,

    #[command(flatten)]
    pub limits: LimitArgs,

    /// How to print the verdicts; JSON is one line for each model
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,

    /// Collate the models by check name: redundant only if redundant in all that have it
    #[arg(long)]
    pub merge: bool,

    #[command(flatten)]
    pub deny: DenyArgs,

    /// Write proofs of the redundant checks to this file, for `trscheck verify`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["guards", "rules", "merge"])]
    pub certificate: Option<PathBuf>,

    /// Show the engine used, the sizes of its tables and BDDs, and the time of each phase
    #[arg(long)]
    pub stats: bool,

    /// Check again whenever a model, or a file that it includes, is saved
    #[arg(long)]
    pub watch: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}
