//! The `export` command.

mod picture;
mod suite;

use std::path::{Path, PathBuf};

use super::load::{Loaded, SetArgs};
use super::options::LimitArgs;
use super::{CommandError, Status, output};
use crate::spds::{Dialect, Instance, Question, Request};

#[derive(Debug, clap::Args)]
#[command(
    group = clap::ArgGroup::new("question").args(["check", "guard", "node", "all"]),
    after_help = "Examples:
  trscheck export models/tournament.trs --check can_finish --format bp -o instance.bp
  trscheck export models/tournament.trs --guard '[p1 p2]' --format moped --height 3
  trscheck export models/tournament.trs --check nested --format chc | z3 -in
  trscheck export models/permissions.trs --node 3 --class guest --literal
  trscheck export models/tournament.trs --all --out-dir suite
  trscheck export models/permissions.trs --format dot | dot -Tsvg -o permissions.svg
  trscheck export models/tournament.trs --format dot --proof --check nested"
)]
pub struct Args {
    /// The model, or - for standard input
    model: PathBuf,

    /// Ask about this check; not needed if the model has only one
    #[arg(long, value_name = "NAME")]
    check: Option<String>,

    /// Ask about this guard
    #[arg(long, value_name = "G")]
    guard: Option<String>,

    /// Ask whether this node of the initial tree, on its own, can get --class; the root is 0
    #[arg(long, value_name = "N", requires = "class")]
    node: Option<usize>,

    /// The class that --node asks about
    #[arg(long, value_name = "C", requires = "node", conflicts_with_all = ["check", "guard", "all"])]
    class: Option<String>,

    /// Write an instance for every check, and a manifest of their answers
    #[arg(long, requires = "out_dir", conflicts_with = "output")]
    all: bool,

    /// The folder that --all fills
    #[arg(long, value_name = "DIR", requires = "all")]
    #[arg(conflicts_with_all = ["check", "guard", "node", "output"])]
    out_dir: Option<PathBuf>,

    /// What to write [default: by the output's extension, else moped; with --all, moped and bp]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Make no node deeper than this; the root has depth 0
    #[arg(long, value_name = "K")]
    height: Option<usize>,

    /// Write the paper's encoding, with every rule and three variables a class
    #[arg(long)]
    literal: bool,

    /// Draw a proof: of --check or --guard, or else of all that the model can become
    #[arg(long, conflicts_with_all = ["node", "all", "literal", "height"])]
    proof: bool,

    /// Draw the proofs in this certificate, or only that of --check
    #[arg(long, value_name = "FILE", conflicts_with_all = ["guard", "node", "all", "literal", "height"])]
    certificate: Option<PathBuf>,

    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    set: SetArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A pushdown system, in Moped's format
    #[value(alias = "pds")]
    Moped,
    /// A Boolean program
    Bp,
    /// Horn clauses in SMT-LIB, for Z3 and other CHC solvers
    #[value(alias = "smt2")]
    Chc,
    /// A picture for Graphviz: what can grow or, for a check or guard, its witness or --proof
    Dot,
}

impl Format {
    fn of_file(file: &Path) -> Option<Self> {
        clap::ValueEnum::from_str(file.extension()?.to_str()?, true).ok()
    }

    fn dialect(self) -> Option<Dialect> {
        match self {
            Format::Moped => Some(Dialect::Pushdown),
            Format::Bp => Some(Dialect::BooleanProgram),
            Format::Chc => Some(Dialect::Horn),
            Format::Dot => None,
        }
    }
}

/// A question, and the words for it.
struct Subject {
    title: String,
    question: Question,
}

pub fn run(args: Args) -> Result<Status, CommandError> {
    let format = args.format.or_else(|| Format::of_file(args.output.as_deref()?));
    if format == Some(Format::Dot) && (args.all || args.literal || args.node.is_some()) {
        return Err(usage("--format dot cannot be used with --all, --literal or --node"));
    }
    let draws_proof = args.proof || args.certificate.is_some();
    if draws_proof && format.is_some_and(|format| format != Format::Dot) {
        return Err(usage("--proof and --certificate are for --format dot"));
    }
    for (input, name) in [(Some(&args.model), "model"), (args.certificate.as_ref(), "certificate")]
    {
        if args.output.as_ref().zip(input).is_some_and(|(to, from)| output::is_same_file(to, from))
        {
            return Err(usage(format!("the output would overwrite the {name}")));
        }
    }
    let budget = args.limits.budget();
    let mut loaded = args.set.model(&args.model, &budget)?;
    if let Some(folder) = &args.out_dir {
        let dialects =
            format.and_then(Format::dialect).map_or(Dialect::MOPED.into(), |it| vec![it]);
        return suite::write(&args, &loaded, folder, &dialects, &budget);
    }

    let subject = subject(&args, &mut loaded)?;
    let text = match format.unwrap_or(Format::Moped).dialect() {
        _ if draws_proof => picture::draw_proofs(&args, &loaded, subject, &budget)?,
        Some(dialect) => {
            let subject = subject.map_or_else(|| only_check(&loaded), Ok)?;
            let instance = encode(&args, &loaded, &subject)?;
            instance.caveat(dialect).into_iter().for_each(|lines| output::note(lines.join("\n")));
            instance.write(dialect)
        }
        None => match picture::draw(&loaded, subject, args.height, &budget)? {
            Some(picture) => picture,
            None => return Ok(Status::Limited),
        },
    };
    output::print_to(args.output.as_deref(), text)?;
    Ok(Status::Success)
}

fn usage(message: impl Into<String>) -> CommandError {
    CommandError::Usage(message.into())
}

fn encode<'a>(
    args: &Args,
    loaded: &'a Loaded,
    subject: &'a Subject,
) -> Result<Instance<'a>, CommandError> {
    let Subject { ref title, question } = *subject;
    let request = Request { title, question, height: args.height, literal: args.literal };
    Instance::encode(&loaded.model, request).map_err(CommandError::input)
}

fn subject(args: &Args, loaded: &mut Loaded) -> Result<Option<Subject>, CommandError> {
    if let Some(name) = &args.check {
        return Ok(Some(check_subject(loaded, find_check(loaded, name)?)));
    }
    if let Some(text) = &args.guard {
        let question = Question::Match(loaded.guard(text)?);
        return Ok(Some(Subject { title: format!("{}: guard {text}", loaded.name), question }));
    }
    let (Some(node), Some(name)) = (args.node, &args.class) else { return Ok(None) };
    let classes = &loaded.model.classes;
    let class = classes.find(name).ok_or_else(|| {
        unknown("class", name, &loaded.name, classes.ids().map(|class| classes.name(class)))
    })?;
    let title = format!("{}: adding class {name:?} to node {node}", loaded.name);
    Ok(Some(Subject { title, question: Question::AddClass { node, class } }))
}

fn check_subject(loaded: &Loaded, index: usize) -> Subject {
    let check = &loaded.model.checks[index];
    let title = format!("{}: check {}", loaded.name, check.name);
    Subject { title, question: Question::Match(check.guard) }
}

fn only_check(loaded: &Loaded) -> Result<Subject, CommandError> {
    match loaded.model.checks.len() {
        1 => Ok(check_subject(loaded, 0)),
        count => Err(usage(format!(
            "{} has {count} checks, so say what to export: \
             --check NAME, --guard G, --node N --class C, or --all --out-dir DIR",
            loaded.name
        ))),
    }
}

/// The position of the check with this name.
fn find_check(loaded: &Loaded, name: &str) -> Result<usize, CommandError> {
    let names = || loaded.model.checks.iter().map(|check| check.name.as_str());
    let position = names().position(|other| other == name);
    position.ok_or_else(|| unknown("check", name, &loaded.name, names()))
}

fn unknown<'a>(
    kind: &str,
    name: &str,
    model: &str,
    known: impl Iterator<Item = &'a str>,
) -> CommandError {
    let nearest = known.min_by_key(|other| strsim::damerau_levenshtein(name, other));
    let hint = nearest.map(|nearest| format!("; the nearest is `{nearest}`")).unwrap_or_default();
    usage(format!("{model} has no {kind} `{name}`{hint}"))
}
