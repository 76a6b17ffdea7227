//! The `compare` command.

mod process;
mod solvers;

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;

use super::load::{Loaded, SetArgs};
use super::options::LimitArgs;
use super::{CommandError, Status, output};
use crate::budget::Budget;
use crate::engine::{Options, Solver};
use crate::files::FileError;
use crate::model::Check;
use crate::report::comparison::{self, Race};
use solvers::Contender;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Debug, clap::Args)]
#[command(mut_arg("timeout", |arg| arg.help("The time that each solver has for each check [default: 10]")))]
#[command(mut_arg("max_memory", |arg| arg.help("The memory that each engine has, such as 2G")))]
#[command(after_help = "Each solver runs as a process of its own on each check, one at a time.
A ratio is a solver's time over that of the first solver with a verdict.

Examples:
  trscheck compare models/tournament.trs --height 3
  trscheck generate choices 8 | trscheck compare - --timeout 60
  trscheck compare models/generated/*.trs --solver auto,moped-bp --format csv")]
pub struct Args {
    /// The models; - is standard input
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,

    /// Run only the checks with this name (repeatable)
    #[arg(long, value_name = "NAME")]
    check: Vec<String>,

    /// Run only these solvers, in this order
    #[arg(long, value_enum, value_name = "NAMES", value_delimiter = ',')]
    solver: Vec<Contender>,

    /// The Moped program [default: moped, on PATH]
    #[arg(long, value_name = "PATH")]
    moped: Option<PathBuf>,

    /// The Z3 program [default: z3, on PATH]
    #[arg(long, value_name = "PATH")]
    z3: Option<PathBuf>,

    /// Make no node deeper than this; the root has depth 0
    #[arg(long, value_name = "K")]
    height: Option<usize>,

    /// Give Moped and Z3 the paper's encoding, unreduced
    #[arg(long)]
    literal: bool,

    #[command(flatten)]
    limits: LimitArgs,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    set: SetArgs,
}

impl Args {
    fn timeout(&self) -> Duration {
        self.limits.timeout.unwrap_or(DEFAULT_TIMEOUT)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// For reading
    #[default]
    #[value(alias = "text")]
    Table,
    /// A row for each run
    Csv,
    /// A line for each model
    Json,
}

pub fn run(args: Args) -> Result<Status, CommandError> {
    let models = load_all(&args)?;
    let scratch = tempfile::tempdir()
        .map_err(|cause| FileError::Write { path: std::env::temp_dir(), cause })?;
    if args.format == Format::Csv {
        output::print(comparison::CSV_HEADER)?;
    }
    let mut status = Status::Success;
    for loaded in &models {
        let races = race_model(&args, loaded, scratch.path())?;
        if args.format == Format::Json {
            output::print(comparison::json(&loaded.name, &races))?;
        }
        status = races.iter().map(|race| judge(&loaded.name, race)).fold(status, Status::max);
    }
    Ok(status)
}

/// Finds all bad input before the first, perhaps long, run.
fn load_all(args: &Args) -> Result<Vec<Loaded>, CommandError> {
    let mut models = Vec::new();
    for path in &args.models {
        let loaded = args.set.model(path, &Budget::default())?;
        Solver::new(&loaded.model, Options::default().with_height(args.height))
            .map_err(|error| CommandError::Usage(format!("{}: {error}", loaded.name)))?;
        if loaded.model.checks.is_empty() {
            output::warning(format!("{} has no checks", loaded.name));
        }
        models.push(loaded);
    }
    let checks = || models.iter().flat_map(|loaded| &loaded.model.checks);
    match args.check.iter().find(|&name| checks().all(|check| check.name != *name)) {
        Some(name) => Err(CommandError::Usage(format!("no model has a check `{name}`"))),
        None => Ok(models),
    }
}

/// Runs the model's checks. A table or CSV is printed as they end.
fn race_model(args: &Args, loaded: &Loaded, scratch: &Path) -> Result<Vec<Race>, CommandError> {
    let solvers = if args.solver.is_empty() { Contender::value_variants() } else { &args.solver };
    let is_chosen = |check: &&Check| args.check.is_empty() || args.check.contains(&check.name);
    let mut single = loaded.model.clone();
    let mut races = Vec::new();
    for check in loaded.model.checks.iter().filter(is_chosen) {
        single.checks = vec![Check { expect: None, ..check.clone() }];
        let runs = solvers.iter().map(|solver| solver.run(args, &single, scratch));
        let runs = runs.collect::<Result<_, _>>()?;
        let race = Race { check: check.name.clone(), expect: check.expect, runs };
        match args.format {
            Format::Table => {
                output::print(comparison::table(&loaded.name, &race, output::stdout_style()))?
            }
            Format::Csv => output::print(comparison::csv(&loaded.name, &race))?,
            Format::Json => {}
        }
        races.push(race);
    }
    Ok(races)
}

fn judge(model: &str, race: &Race) -> Status {
    let (status, fault) = if !race.agrees() {
        (Status::Failed, "the solvers disagree")
    } else if !race.meets_expectation() {
        (Status::Failed, "the `expect` does not hold")
    } else if !race.has_verdict() {
        (Status::Limited, "no solver gave a verdict")
    } else {
        return Status::Success;
    };
    output::error(format!("{model}: check {}: {fault}", race.check));
    status
}
